package index

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
)

// randomBox has whole coordinates, so that equal centres and touching faces are common.
func randomBox(r *rand.Rand) Box {
	whole := func(n int) geom.Vec {
		return geom.Vec{X: float64(r.IntN(n)), Y: float64(r.IntN(n)), Z: float64(r.IntN(n/4 + 1))}
	}
	lo := whole(40)
	return Box{lo, lo.Add(whole(5))}
}

func TestQueriesMatchBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, 2, 3, 17, 1000} {
		boxes := make([]Box, n)
		for i := range boxes {
			boxes[i] = randomBox(r)
		}
		tree := Build(boxes)
		for range 200 {
			query, nearest := randomBox(r), math.Inf(1)
			var meeting, within, visited []int32
			for i := range boxes {
				if boxes[i].Meets(&query) {
					meeting = append(meeting, int32(i))
				}
				if boxes[i].Gap(&query) < 3 {
					within = append(within, int32(i))
				}
				nearest = min(nearest, boxes[i].Gap(&query))
			}
			if got := slices.Sorted(slices.Values(tree.Meeting(query, nil))); !slices.Equal(got, meeting) {
				t.Fatalf("%d boxes: Meeting gives %v, want %v", n, got, meeting)
			}
			tree.Within(query, 3, func(i int32) float64 { visited = append(visited, i); return 3 })
			if slices.Sort(visited); !slices.Equal(visited, within) {
				t.Fatalf("%d boxes: Within visits %v, want %v", n, visited, within)
			}
			limit := math.Inf(1)
			tree.Within(query, limit, func(i int32) float64 { limit = min(limit, boxes[i].Gap(&query)); return limit })
			if limit != nearest {
				t.Fatalf("%d boxes: the nearest is at %v, want %v", n, limit, nearest)
			}
		}
	}
}

func TestGap(t *testing.T) {
	unit := Box{Hi: geom.Vec{X: 1, Y: 1}}
	if got := unit.Gap(&Box{geom.Vec{X: 4, Y: -5}, geom.Vec{X: 6, Y: -4}}); got != 5 {
		t.Errorf("corner to corner: %v, want 5", got)
	}
	if got := unit.Gap(&unit); !math.IsInf(got, -1) {
		t.Errorf("boxes that meet: %v, want -Inf", got)
	}
}

func TestNearestVisitsFewBoxes(t *testing.T) {
	boxes := make([]Box, 10000)
	for i := range boxes {
		at := geom.Vec{X: float64(i % 100), Y: float64(i / 100)}
		boxes[i] = Box{at, at}
	}
	at := geom.Vec{X: 41.3, Y: 77.4}
	query, limit, visits := Box{at, at}, math.Inf(1), 0
	Build(boxes).Within(query, limit, func(i int32) float64 {
		limit, visits = min(limit, boxes[i].Gap(&query)), visits+1
		return limit
	})
	if visits > 10 {
		t.Errorf("it visited %d boxes", visits)
	}
}

func TestAlongMissesNoBoxNearTheSegment(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	point := func() geom.Vec { return geom.Vec{X: 20 * r.Float64(), Y: 20 * r.Float64(), Z: 5 * r.Float64()} }
	boxes := make([]Box, 300)
	for i := range boxes {
		lo := point()
		boxes[i] = Box{lo, lo.Add(point().Scale(0.05))}
	}
	tree := Build(boxes)
	for range 100 {
		from, to, radius := point(), point(), r.Float64()
		found := tree.Along(from, to, radius, nil)
		for i, b := range boxes {
			nearest := math.Inf(1)
			for u := 0.0; u <= 1; u += 0.005 {
				p := from.Add(to.Sub(from).Scale(u))
				nearest = min(nearest, b.Gap(&Box{p, p}))
			}
			listed := slices.Contains(found, int32(i))
			if nearest < radius && !listed || listed && to.Sub(from).Norm() > 2*radius && nearest > 2*radius+0.2 {
				t.Fatalf("box %d is %g away, the radius is %g, listed: %v", i, nearest, radius, listed)
			}
		}
	}
}
