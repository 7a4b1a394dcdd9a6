package decompose

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	outlines "github.com/obca/obca/internal/format/ring"
)

const testNoise = 1e-11

func outline(xy ...float64) ring {
	var r ring
	for p := range slices.Chunk(xy, 2) {
		r = append(r, geom.Vec{X: p[0], Y: p[1]})
	}
	return r
}

// encloses is the even-odd rule.
func (r ring) encloses(p geom.Vec) bool {
	inside := false
	for i, a := range r {
		if b := r.at(i + 1); (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			inside = !inside
		}
	}
	return inside
}

// mustTile checks that the parts are convex and that each point near the polygon is in as many parts as polygons.
func mustTile(t *testing.T, polygon ring, random *rand.Rand) int {
	t.Helper()
	parts, err := Polygon(t.Context(), polygon, testNoise)
	if err != nil {
		t.Fatalf("%v: %v", polygon, err)
	}
	area := 0.0
	for _, part := range parts {
		if area += ring(part).area(); len(ring(part).reflexVertices()) > 0 && ring(part).area() > 1e-8 {
			t.Fatalf("%v has the concave part %v", polygon, part)
		}
	}
	if want := math.Abs(polygon.area()); math.Abs(area-want) > 1e-8 {
		t.Fatalf("%v: the parts' area is %v, want %v", polygon, area, want)
	}
	for range 100 {
		p := polygon[random.IntN(len(polygon))].Add(geom.Vec{X: random.NormFloat64(), Y: random.NormFloat64()})
		if got := slices.ContainsFunc(parts, func(part []geom.Vec) bool { return ring(part).encloses(p) }); got != polygon.encloses(p) {
			t.Fatalf("%v: the parts are wrong at %v", polygon, p)
		}
	}
	return len(parts)
}

func TestKnownPolygons(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		name    string
		polygon ring
		parts   int
	}{
		{"closed square with repeats and flat corners", outline(0, 0, 0, 0, 1, 0, 2, 0, 2, 2, 2, 2, 0, 2, 0, 1, 0, 0), 1},
		{"L", outline(0, 0, 3, 0, 3, 1, 1, 1, 1, 3, 0, 3), 2},
		{"T", outline(1, 0, 2, 0, 2, 2, 3, 2, 3, 3, 0, 3, 0, 2, 1, 2), 2},
		{"bay", outline(0, 0, 9, 0, 9, 5, 6, 5, 6, 2, 3, 2, 3, 5, 0, 5), 3},
		{"hourglass", outline(0, 0, 4, 0, 2.5, 2, 4, 4, 0, 4, 1.5, 2), 2},
		{"yard with a keyhole", outline(0, 0, 6, 0, 6, 6, 0, 6, 0, 0, 2, 2, 2, 4, 4, 4, 4, 2, 2, 2), 5},
		{"squares that share a corner", outline(0, 0, 1, 0, 1, 1, 2, 1, 2, 2, 1, 2, 1, 1, 0, 1), 3},
		{"square with a spike", outline(0, 0, 2, 0, 2, 1, 5, 1, 2, 1, 2, 2, 0, 2), 2},
	} {
		for range 2 {
			for shift := range c.polygon {
				if got := mustTile(t, slices.Concat(c.polygon[shift:], c.polygon[:shift]), random); got > c.parts {
					t.Errorf("%s from vertex %d: %d parts, want at most %d", c.name, shift, got, c.parts)
				}
			}
			slices.Reverse(c.polygon)
		}
	}
}

func TestSpikeIsKept(t *testing.T) {
	parts, _ := Polygon(t.Context(), outline(0, 0, 2, 0, 2, 1, 5, 1, 2, 1, 2, 2, 0, 2), testNoise)
	if !slices.Contains(slices.Concat(parts...), geom.Vec{X: 5, Y: 1}) {
		t.Errorf("the spike's tip is missing from %v", parts)
	}
}

func star(random *rand.Rand) ring {
	r := make(ring, 4+random.IntN(40))
	for i := range r {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.9*random.Float64()) / float64(len(r)))
		r[i] = geom.Vec{X: cos, Y: sin}.Scale(1 + 9*random.Float64())
	}
	return r
}

// comb has whole coordinates, so many of its vertices repeat or lie in line.
func comb(random *rand.Rand) ring {
	var bottom, top ring
	for x := range 2 + random.IntN(15) {
		low, high := float64(-random.IntN(3)), float64(1+random.IntN(3))
		bottom = append(bottom, outline(float64(x), low, float64(x+1), low)...)
		top = append(top, outline(float64(x), high, float64(x+1), high)...)
	}
	slices.Reverse(top)
	return append(bottom, top...)
}

func TestRandomPolygonsNeedAtMostOnePartForEachDent(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for i := range 3000 {
		polygon := []func(*rand.Rand) ring{star, comb, comb}[i%3](random)
		tidy, _ := slices.Clone(polygon).tidy(testNoise)
		dents := 0
		for k := range tidy {
			if tidy.isReflex(k) {
				dents++
			}
		}
		if i%3 == 2 { // in line only to within rounding
			turn := geom.PlanarPose(3, -7, 7*random.Float64())
			for k := range polygon {
				polygon[k] = turn.Apply(polygon[k])
			}
		}
		if got := mustTile(t, polygon, random); got > dents+1 {
			t.Fatalf("%v: %d parts for %d reflex vertices", polygon, got, dents)
		}
	}
}

// On a small grid most outlines that do not cross themselves touch themselves, in every way.
func TestEveryOutlineThatAScenarioAcceptsIsTiled(t *testing.T) {
	random, accepted := rand.New(rand.NewPCG(3, 3)), 0
	mustTile(t, outline(2, 14, 1, 13, 2, 11, 2, 14, 3, 11, 3, 13), random)
	for range 40000 {
		r, rows := make(ring, 3+random.IntN(9)), [][]float64{}
		for i := range r {
			r[i] = geom.Vec{X: float64(random.IntN(4)), Y: float64(random.IntN(4))}
			rows = append(rows, []float64{r[i].X, r[i].Y})
		}
		parts, err := Polygon(t.Context(), r, testNoise)
		if err != nil || len(parts) == 0 {
			t.Fatalf("%v gives %d parts and %v", r, len(parts), err)
		}
		if new(outlines.Checker).Check(rows) != nil {
			continue
		}
		accepted++
		mustTile(t, r, random)
		for i, a := range r { // a wall of no width counts too
			p := a.Add(r.at(i + 1).Sub(a).Scale(random.Float64()))
			if !slices.ContainsFunc(parts, func(part []geom.Vec) bool { return touches(part, p) }) {
				t.Fatalf("%v: %v is on the outline, but in no part of %v", r, p, parts)
			}
		}
	}
	if accepted < 5000 {
		t.Errorf("only %d outlines were accepted", accepted)
	}
}

func touches(part []geom.Vec, p geom.Vec) bool {
	hull, _ := geom.NewPolytope(2, part, 0)
	point, _ := geom.NewPolytope(2, []geom.Vec{p}, 0)
	return geom.Distance(hull, geom.Identity(), point, geom.Identity()) < 1e-9
}

func TestLongComb(t *testing.T) {
	r := outline(10000, -1, 0, -1)
	for x := 0.0; x < 10000; x += 2 {
		r = append(r, outline(x, 5, x+1, 5, x+1, 0, x+2, 0)...)
	}
	if got := mustTile(t, r, rand.New(rand.NewPCG(5, 5))); got > 5200 {
		t.Errorf("%d parts for 5000 teeth", got)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Polygon(ctx, r, testNoise); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestLongCurvedKerb(t *testing.T) {
	var inner, outer ring
	for i := range 10000 {
		sin, cos := math.Sincos(float64(i) / 2000)
		inner, outer = append(inner, geom.Vec{X: 45 * cos, Y: 45 * sin}), append(outer, geom.Vec{X: 47 * cos, Y: 47 * sin})
	}
	slices.Reverse(inner)
	if got := mustTile(t, append(outer, inner...), rand.New(rand.NewPCG(4, 4))); got >= len(inner) {
		t.Errorf("%d parts", got)
	}
}

func TestPolyline(t *testing.T) {
	got := Polyline(outline(0, 0, 1, 0, 1, 0, 3, 0, 2, 0, 2, 5))
	if want := [][]geom.Vec{outline(0, 0, 3, 0), outline(3, 0, 2, 0), outline(2, 0, 2, 5)}; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := Polyline(outline(1, 1, 1, 1)); len(got) != 1 || len(got[0]) != 1 {
		t.Errorf("a line of no length gives %v, want its point", got)
	}
}
