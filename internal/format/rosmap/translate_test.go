package rosmap

import (
	"math/rand/v2"
	"testing"
)

func TestTranslateLooksUpEveryCell(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var table [256]int8
	for i := range table {
		table[i] = int8(random.IntN(256))
	}
	for length := range 200 {
		from, to, value := make([]uint8, length), make([]int8, length), uint8(0)
		for i := range from {
			if random.IntN(20) == 0 {
				value = uint8(random.IntN(256))
			}
			from[i] = value
		}
		Translate(to, from, &table)
		for i, v := range from {
			if to[i] != table[v] {
				t.Fatalf("cell %d of %d is %d, not %d", i, length, to[i], table[v])
			}
		}
	}
}
