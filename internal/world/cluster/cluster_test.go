package cluster

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
)

func scatter(r *rand.Rand, dim int, size float64) geom.Vec {
	return geom.Vec{X: r.NormFloat64(), Y: r.NormFloat64(), Z: r.NormFloat64() * float64(dim-2)}.Scale(size)
}

func TestSplitKeepsEverySolid(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	ball, _ := NewKind(3, geom.Identity().R, geom.Vec{}, 0.1)
	for _, count := range []int{0, 1, MaxSize, MaxSize + 1, 20000} {
		centres, want := make([]geom.Vec, count), map[geom.Vec]bool{}
		for i := range centres { // repeats, dense heaps and strays
			centres[i] = scatter(r, 3, []float64{0, 5e-324, 1e-9, 1, 1, 1e11}[r.IntN(6)])
			want[centres[i]] = true
		}
		clusters, _ := Split(t.Context(), centres, nil, []Kind{ball})
		got := map[geom.Vec]bool{}
		for _, c := range clusters {
			for i, centre := range c.Centres {
				if got[centre] = true; i >= MaxSize || c.Box.Union(c.BoxOf(i)) != c.Box {
					t.Fatalf("member %d at %v is not in its cluster's box %v", i, centre, c.Box)
				}
			}
		}
		if !maps.Equal(got, want) {
			t.Errorf("%d solids became %d", len(want), len(got))
		}
	}
}

func TestQueriesAgainstEachMembersShape(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 400 {
		dim, axes := 2+trial%2, geom.PlanarPose(0, 0, float64(trial%3)).R
		ball, _ := NewKind(dim, axes, geom.Vec{}, 0.2)
		kinds, centres, kindOf := []Kind{ball}, make([]geom.Vec, 30), make([]int32, 30)
		for i := range centres {
			box, _ := NewKind(dim, axes, geom.Vec{X: r.Float64(), Y: r.Float64(), Z: r.Float64() * float64(dim-2)}, 0)
			centres[i], kindOf[i], kinds = scatter(r, dim, 2), int32(i+1), append(kinds, box)
		}
		if trial%4 < 2 {
			kindOf = nil
		}
		clusters, _ := Split(t.Context(), slices.Clone(centres), kindOf, kinds)
		c, from, to := &clusters[0], scatter(r, dim, 2), scatter(r, dim, 2)
		point, _ := geom.NewPolytope(dim, []geom.Vec{from}, 0)
		segment, _ := geom.NewPolytope(dim, []geom.Vec{from, to}, 0)
		want, along := math.Inf(1), c.Along(from, to, 0.5)
		for i, centre := range c.Centres {
			at, n := geom.Pose{R: geom.Identity().R, T: centre}, to.Unit()
			want = min(want, geom.SignedDistance(point, geom.Identity(), c.Kind(i).Shape(), at).Distance)
			if geom.SignedDistance(segment, geom.Identity(), c.Kind(i).Shape(), at).Distance < 0.5 && along>>i&1 == 0 {
				t.Errorf("trial %d: member %d is not along the segment", trial, i)
			}
			if got := c.Kind(i).Height(n); math.Abs(got-c.Kind(i).Shape().Support(n).Dot(n)) > 1e-9 {
				t.Errorf("trial %d: member %d has the height %v", trial, i, got)
			}
		}
		got, away := c.Distance(from)
		if next, _ := c.Distance(from.Add(away.Scale(1e-6))); math.Abs(got-want) > 1e-9 || math.Abs(next-got-1e-6) > 1e-9 {
			t.Errorf("trial %d: the distance is %v and then %v, not %v", trial, got, next, want)
		}
	}
}
