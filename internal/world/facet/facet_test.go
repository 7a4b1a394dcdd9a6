package facet

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

func randomPoint(r *rand.Rand, dim int) geom.Vec {
	return geom.Vec{X: r.NormFloat64(), Y: r.NormFloat64(), Z: r.NormFloat64() * float64(dim-2)}
}

// randomTriangle may have no area.
func randomTriangle(r *rand.Rand, dim int) Facet {
	a, b, c := randomPoint(r, dim), randomPoint(r, dim), randomPoint(r, dim)
	return []Facet{{a, b, c}, {a, b, c}, {a, b, a.Add(b).Scale(0.5)}, {a, a, b}, {a, a, a}}[r.IntN(5)]
}

func distance(t *testing.T, dim int, p geom.Vec, shape geom.Convex) float64 {
	dot, err := geom.NewPolytope(dim, []geom.Vec{p}, 0)
	if err != nil {
		t.Fatal(err)
	}
	return geom.SignedDistance(dot, geom.Identity(), shape, geom.Identity()).Distance
}

func TestDistancesAreThoseOfTheHullAndOfThePieces(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		dim := 2 + trial%2
		f, p := randomTriangle(r, dim), randomPoint(r, dim).Scale(0.5)
		hull, _ := geom.NewPolytope(dim, f, 0)
		got, away := f.Distance(p, dim)
		if want := distance(t, dim, p, hull); math.Abs(got-want) > 1e-7 {
			t.Fatalf("%v is %g from %v, not %g", p, want, f, got)
		}
		if farther, _ := f.Distance(p.Add(away.Scale(1e-5)), dim); math.Abs(farther-got-1e-5) > 1e-7 {
			t.Fatalf("the distance from %v to %v does not grow along %v", p, f, away)
		}
		least := math.Inf(1)
		f.Dice(0.7, index.Everywhere(), func(piece Facet) {
			own, _ := piece.Distance(p, dim)
			if length, _ := Length(piece.Box()); length > 0.7 {
				t.Fatalf("a piece is %g long", length)
			}
			least = min(least, own)
		})
		if math.Abs(max(least, 0)-max(got, 0)) > 1e-9 {
			t.Fatalf("%v is %g from %v, but %g from its pieces", p, got, f, least)
		}
	}
}

func TestACoverHoldsItsFacets(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 12 {
		dim, facets := 2+trial%2, make([]Facet, 300)
		for i := range facets {
			for _, corner := range randomTriangle(r, dim) { // on a sphere, so that its hull has many corners
				facets[i] = append(facets[i], corner.Unit())
			}
		}
		parts, err := Cover(dim, facets, 1+trial/2, 0)
		if err != nil || len(parts) != 1+trial/2 {
			t.Fatal(len(parts), err)
		}
		for _, f := range facets {
			for _, p := range []geom.Vec{f[0], f[0].Add(f[1]).Add(f[2]).Scale(1.0 / 3)} {
				if !slices.ContainsFunc(parts, func(part Piece) bool { return distance(t, dim, p, part.Hull) < 1e-7 }) {
					t.Fatalf("trial %d leaves %v out", trial, p)
				}
			}
		}
		for _, part := range parts {
			if corners := part.Hull.Vertices(); len(corners) > MostCorners(dim) || slices.ContainsFunc(corners, func(p geom.Vec) bool { return p.Norm() > 1.3 }) {
				t.Errorf("trial %d has a part with the corners %v", trial, corners)
			}
		}
	}
}
