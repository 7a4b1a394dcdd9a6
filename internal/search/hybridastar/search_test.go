package hybridastar

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// slalom returns the search of an example's vehicle past posts, through via points between them. There is no roadmap.
func slalom(t *testing.T, example string, seed uint64, change func(legs []Leg)) *Search {
	t.Helper()
	const gates, spacing = 3, 25.0
	scene, err := scenario.Example(example)
	if err != nil {
		t.Fatal(err)
	}
	scene.Start, scene.Goal, scene.Bounds, scene.Obstacles = scenario.State{"x": 0, "y": 0}, scenario.State{"x": (gates + 1) * spacing, "y": 0}, nil, nil
	for i := range gates {
		scene.Obstacles = append(scene.Obstacles, scenario.Obstacle{Shape: scenario.Ball{Radius: 1.5, Center: []float64{(float64(i) + 0.5) * spacing, 0}}})
	}
	w, err := world.New(scene)
	if err != nil {
		t.Fatal(err)
	}
	v, checker, traffic, random := path.NewVehicle(w, w.Kinematics()), new(collision.Checker), new(collision.Traffic), rand.New(rand.NewPCG(seed, 0))
	checker.Reset(w, w.Margin)
	checker.Resolution = 0.02
	traffic.Reset(checker)
	legs := make([]Leg, gates+1)
	for i := range legs {
		legs[i].Projection = v.Project(w.Goal.State)
		if i < gates {
			legs[i].Vec, legs[i].Position, legs[i].Heading = geom.Vec{X: float64(i+1) * spacing, Y: 8*random.Float64() - 4}, 1, math.Pi
		}
		legs[i].Roots = []motion.Config{legs[i].Config}
		legs[i].Joints = slices.Repeat([]float64{math.NaN()}, len(legs[i].Joints))
	}
	change(legs)
	s := new(Search)
	s.Reset(Problem{Vehicle: v, Checker: checker, Traffic: traffic, Start: v.Project(w.Start), Legs: legs, Margin: w.Margin, Leniency: 1, Spread: 1.1}, seed)
	if outcome := s.Run(t.Context(), 5_000_000); outcome != FirstPath {
		t.Fatalf("%s, seed %d: the outcome is %d", example, seed, outcome)
	}
	return s
}

// replay drives a path's moves in small pieces, and wants them clear, and each leg to end in its target.
func replay(t *testing.T, s *Search, p Path) {
	t.Helper()
	const pieces, rounding = 20, 1e-5
	w, at := s.Checker.World(), s.Start.Pose
	for i, step := range p.Steps {
		for range pieces {
			at = at.After(step.Part(1.0 / pieces))
			if contact, near := w.Obstacles.Nearest(w.Bodies[:1], []geom.Pose{geom.PlanarPose(at.X, at.Y, at.Yaw)}, 0, w.Margin-s.Checker.Resolution); near {
				t.Fatalf("step %d comes within %g m of an obstacle", i, contact.Distance)
			}
		}
		next := len(s.Legs)
		if i+1 < len(p.Steps) {
			next = p.Steps[i+1].Leg
		}
		if at.Sub(step.To.Vec).Norm() > rounding || next < step.Leg {
			t.Fatalf("step %d of leg %d leads to %v, and says %v", i, step.Leg, at, step.To.Pose)
		}
		for leg := step.Leg; leg < min(next, len(s.Legs)-1); leg++ {
			if miss := s.Legs[leg].Sub(at.Vec).Norm(); miss > s.Legs[leg].Position+rounding {
				t.Fatalf("leg %d ends %g m from its via point", leg, miss)
			}
		}
	}
	if miss := s.lastLeg().Sub(at.Vec).Norm(); miss > rounding || p.Steps[0].Leg != 0 {
		t.Fatalf("it begins on leg %d, and ends %g m from the goal", p.Steps[0].Leg, miss)
	}
}

func TestAPathPassesItsViaPointsInOrderAndStaysSoWhenShortened(t *testing.T) {
	for _, example := range []string{"reverse-parking", "trailer-dock"} {
		for seed := range uint64(6) {
			s := slalom(t, example, seed, func([]Leg) {})
			found := s.Paths()[0]
			short := s.Shorten(t.Context(), found, 3)
			replay(t, s, found)
			replay(t, s, short)
			if bound := s.LowerBound(); bound > short.Cost || short.Cost > 1.01*found.Cost {
				t.Errorf("%s, seed %d: the bound is %g, and the path costs %g, or shortened %g", example, seed, bound, found.Cost, short.Cost)
			}
		}
	}
}

func TestAViaPointsVelocityIsKept(t *testing.T) {
	for _, speed := range []float64{0, -0.5} {
		s := slalom(t, "reverse-parking", 1, func(legs []Leg) { legs[1].Paced, legs[1].Velocity = true, motion.Move{Length: speed} })
		p := s.Shorten(t.Context(), s.Paths()[0], 3)
		replay(t, s, p)
		i := slices.IndexFunc(p.Steps, func(step path.Step) bool { return step.Leg == 2 })
		if before, after := p.Steps[i-1], p.Steps[i]; speed == 0 && !after.Stop || speed < 0 && (before.Length >= 0 || after.Length >= 0) {
			t.Errorf("at %g m/s, it arrives by %+v and leaves by %+v", speed, before, after)
		}
	}
}

func TestTheApproachEndsEveryPath(t *testing.T) {
	for _, approach := range []float64{4, -4} {
		s := slalom(t, "reverse-parking", 2, func(legs []Leg) { legs[len(legs)-1].Approach = approach })
		p, driven := s.Shorten(t.Context(), s.Paths()[0], 3), motion.Move{}
		replay(t, s, p)
		for _, step := range p.Steps {
			if step.Leg == len(s.Legs) {
				driven = driven.Plus(step.Move)
			}
		}
		if math.Abs(driven.Length-approach) > 1e-9 || driven.Turn != 0 {
			t.Errorf("an approach of %g m is driven as %+v", approach, driven)
		}
	}
}
