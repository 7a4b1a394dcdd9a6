package line

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
)

func walk(random *rand.Rand, n int, step float64) (points []geom.Vec) {
	var at geom.Vec
	for range n {
		points = append(points, at)
		at = at.Add(geom.Vec{X: random.NormFloat64(), Y: random.NormFloat64()}.Scale(step))
	}
	return points
}

func densely(l *Line, step float64) (points []geom.Vec) {
	for place := 0.0; place < l.Length()+step; place += step {
		points = append(points, l.At(place))
	}
	return points
}

func TestNearestAndFirstAgreeWithDenseSamples(t *testing.T) {
	const step = 1e-3
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		l, p := New(walk(random, 200, 0.05), 0.01), walk(random, 2, 0.5)[1]
		from, to := random.Float64()*l.Length()/2, (1+random.Float64())*l.Length()/2
		distances := func(of *Line) (all []float64) {
			for _, at := range densely(of, step) {
				all = append(all, at.Sub(p).Norm())
			}
			return all
		}
		if foot, want := l.Nearest(p, from, to), slices.Min(distances(l.Section(from, to))); math.Abs(foot.Distance-want) > step || foot.Sub(l.At(foot.Place)).Norm() > 1e-9 {
			t.Fatalf("the foot is %+v, want one %g away", foot, want)
		}
		first := slices.IndexFunc(distances(l), func(d float64) bool { return d <= 0.3 })
		if place, ok := l.First(p, 0.3); first >= 0 && (!ok || place > float64(first)*step) || ok && l.At(place).Sub(p).Norm() > 0.3+1e-9 {
			t.Fatalf("the first place is %g, %t, want %g", place, ok, float64(first)*step)
		}
	}
}

// discreteFrechet couples the points alone, by dynamic programming.
func discreteFrechet(a, b []geom.Vec) float64 {
	row := slices.Repeat([]float64{math.Inf(1)}, len(b))
	for i, p := range a {
		diagonal, left := math.Inf(1), math.Inf(1)
		if i == 0 {
			diagonal = 0
		}
		for j, q := range b {
			left = max(min(diagonal, left, row[j]), p.Sub(q).Norm())
			diagonal, row[j] = row[j], left
		}
	}
	return row[len(b)-1]
}

func TestALeashDecidesTheFrechetDistance(t *testing.T) {
	const step = 0.02
	random := rand.New(rand.NewPCG(2, 2))
	for trial := range 300 {
		points := walk(random, 6, 1)
		track := points[:1:1]
		for _, p := range points[1:] { // it wavers, and now and then skips a point or goes back to one
			for range random.IntN(3) {
				track = append(track, p.Add(walk(random, 2, 0.3)[1]))
			}
			if random.IntN(10) == 0 {
				track = append(track, points[random.IntN(len(points))])
			}
		}
		track = append(track, points[len(points)-1])
		l := New(points, 0.01)
		follows := func(radius float64) bool {
			var leash Leash
			ok := leash.Attach(l, track[0], radius)
			for _, p := range track[1:] {
				ok = ok && leash.Move(p, radius)
			}
			return ok && leash.Farthest() > l.Length()-1e-6
		}
		if want := discreteFrechet(densely(l, step), densely(New(track, 1), step)); !follows(want+step) || want > step && follows(want-step) {
			t.Fatalf("trial %d: at %g ± %g it follows: %t and %t", trial, want, step, follows(want+step), follows(want-step))
		}
	}
}

func TestCornersAreSharpTurnsButNotNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	var noisy []geom.Vec
	for i := range 2000 {
		noisy = append(noisy, geom.Vec{X: float64(i) / 100, Y: 0.02 * random.Float64()})
	}
	for name, c := range map[string]struct {
		points []geom.Vec
		want   []float64
	}{
		"a right angle, with a point given twice": {[]geom.Vec{{}, {X: 2}, {X: 2}, {X: 2, Y: 1}}, []float64{2}},
		"back along itself":                       {[]geom.Vec{{}, {X: 5}, {X: 2}, {X: 9}}, []float64{5, 8}},
		"a gentle bend":                           {[]geom.Vec{{}, {X: 5}, {X: 10, Y: 1}}, nil},
		"noise":                                   {noisy, nil},
	} {
		if got := New(c.points, 0.05).Corners; !slices.Equal(got, c.want) {
			t.Errorf("%s has the corners %v, want %v", name, got, c.want)
		}
	}
}

func TestATraceKeepsItsOrderAtACrossing(t *testing.T) {
	l := New([]geom.Vec{{}, {X: 10}, {X: 10, Y: 5}, {X: 5, Y: 5}, {X: 5, Y: -5}}, 0.01)
	for i, foot := range l.Trace(Foot{}, densely(l, 0.25)) {
		if math.Abs(foot.Place-min(float64(i)*0.25, l.Length())) > 1e-9 {
			t.Fatalf("point %d has the place %g", i, foot.Place)
		}
	}
}
