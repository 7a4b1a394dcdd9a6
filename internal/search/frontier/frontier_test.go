package frontier

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQueuePopsInOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var q Queue
	var held []int32
	for range 5000 {
		if len(held) == 0 || r.IntN(5) < 3 {
			id := r.Int32N(1000)
			q.Push(id, float64(id))
			held = append(held, id)
			continue
		}
		slices.Sort(held)
		if id := q.Pop(); id != held[0] || q.Len() != len(held)-1 {
			t.Fatalf("popped %d, want %d", id, held[0])
		}
		held = held[1:]
	}
}

func TestTableActsLikeAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	var table Table
	for range 3 {
		table.Reset()
		oracle := map[[2]int]int32{}
		for i := range int32(20000) {
			cell := [2]int{r.IntN(120) - 60, r.IntN(120) - 60}
			key := Key(0).With(cell[0]).WithFloor(float64(cell[1]) + r.Float64())
			want, known := oracle[cell]
			if !known {
				want = None
			}
			if got := table.Get(key); got != want || *table.At(key) != want {
				t.Fatalf("cell %v holds %d, want %d", cell, got, want)
			}
			*table.At(key), oracle[cell] = i, i
		}
	}
}
