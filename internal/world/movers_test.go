package world

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// wandering is a random walk from t = 0, at about a waypoint in each second.
func wandering(random *rand.Rand, count int, turn float64) []scenario.Waypoint {
	waypoints := make([]scenario.Waypoint, count)
	for i := 1; i < count; i++ {
		w := waypoints[i-1]
		waypoints[i] = scenario.Waypoint{T: w.T + 0.5 + random.Float64(), X: w.X + 0.1*random.NormFloat64(), Y: w.Y + 0.1*random.NormFloat64(), Yaw: w.Yaw + turn*random.NormFloat64()}
	}
	return waypoints
}

func TestAStretchMatchesAWalkThroughItsLegs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		m := &Motion{Waypoints: wandering(random, 1+random.IntN(200), 0.1)}
		from := float64(len(m.Waypoints)) * (1.2*random.Float64() - 0.1)
		to := from + 100*random.Float64()*random.Float64()
		var want Stretch
		for i := m.After(from); ; i++ {
			velocity, spin := m.ratesBefore(i)
			want.Speed, want.Spin = max(want.Speed, velocity.Norm()), max(want.Spin, math.Abs(spin))
			if i == len(m.Waypoints) || m.Waypoints[i].T >= to {
				break
			}
			next, nextSpin := m.ratesBefore(i + 1)
			want.SpeedJumps, want.SpinJumps = want.SpeedJumps+next.Sub(velocity).Norm(), want.SpinJumps+math.Abs(nextSpin-spin)
		}
		if got := m.Over(from, to); got.Speed != want.Speed || got.Spin != want.Spin || math.Abs(got.SpeedJumps-want.SpeedJumps)+math.Abs(got.SpinJumps-want.SpinJumps) > 1e-9 {
			t.Fatalf("from %g to %g: %+v, want %+v", from, to, got, want)
		}
	}
}

// The oracle measures every part at many times.
func TestPassingFindsEachPartThatComesNearAndFewOthers(t *testing.T) {
	const points, limit = 200, 0.2
	random, near, visits := rand.New(rand.NewPCG(2, 2)), 0, 0
	for trial := range 60 {
		s, _ := scenario.Example("robot-in-a-room")
		var line scenario.Polyline
		for i := range points {
			line = append(line, []float64{8*float64(i)/points - 3, 0.3 * random.Float64()})
		}
		s.Map, s.Obstacles = nil, []scenario.Obstacle{{Shape: line, Motion: wandering(random, 100, 0.1*float64(trial%3)), Margin: new(0.3 * random.Float64())}}
		w, err := New(s)
		if err != nil {
			t.Fatal(err)
		}
		from, body := 100*random.Float64(), w.Bodies[0].Parts[0]
		to := from + 30*math.Pow(random.Float64(), 3)
		at := w.Exact.All[0].Pose(to)
		at.T = at.Apply(w.Exact.All[random.IntN(points/2)].Shape.Support(geom.Vec{Y: 1})).Add(geom.Vec{X: random.NormFloat64() / 2, Y: random.NormFloat64() / 2})
		box, found := boxAround(body, at), map[int32]bool{}
		w.Exact.Passing(EveryHeight, box, from, to, limit, func(part int32) float64 {
			found[part] = true
			return limit
		})
		visits += len(found)
		for _, i := range w.Exact.Moving {
			part, least := &w.Exact.All[i], math.Inf(1)
			for k := range 21 {
				least = min(least, part.Separation(body, at, from+(to-from)*float64(k)/20, math.Inf(1)).Distance)
			}
			if gap := part.GapOver(box, from, to); gap > least {
				t.Fatalf("trial %d: part %d is said to stay %g away, but comes within %g", trial, i, gap, least)
			}
			if least < limit+part.Extra {
				near++
				if !found[i] {
					t.Fatalf("trial %d: part %d comes within %g, but is not visited", trial, i, least)
				}
			}
		}
		pieces := w.Exact.Pieces(w.Exact.Rigids[0])
		whole := index.Empty()
		for _, piece := range pieces {
			whole = whole.Union(piece)
		}
		if len(pieces) > fewParts || whole.Hi.X-whole.Lo.X < 7.9 {
			t.Fatalf("%d pieces span %v", len(pieces), whole)
		}
	}
	if near < 500 || visits > 3*near {
		t.Errorf("%d parts came near, and %d were visited", near, visits)
	}
}
