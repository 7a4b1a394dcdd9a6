package obca_test

import (
	"math"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// example is for one vehicle: of a fleet, it is the first member alone.
func example(t testing.TB, name string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Example(name)
	if err != nil {
		t.Fatal(err)
	}
	if len(s.Fleet) > 0 {
		return s.Alone(0)
	}
	return s
}

// openGround is the paper's car at the origin of an unbounded plane.
func openGround(t testing.TB, goal scenario.State, obstacles ...scenario.Obstacle) *scenario.Scenario {
	s := example(t, "reverse-parking")
	s.Start, s.Goal, s.Obstacles, s.Bounds = scenario.State{"x": 0, "y": 0}, goal, obstacles, nil
	return s
}

// box takes the low corner's coordinates, then the high one's.
func box(name string, corners ...float64) scenario.Obstacle {
	return scenario.Obstacle{Name: name, Shape: scenario.Box{Min: corners[:len(corners)/2], Max: corners[len(corners)/2:]}}
}

// plan plans, and has the oracle judge whatever trajectory comes back.
func plan(t testing.TB, s *scenario.Scenario, o obca.Options) *obca.Result {
	t.Helper()
	r, err := obca.Plan(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	judge(t, s, r)
	return r
}

func planOK(t testing.TB, s *scenario.Scenario, o obca.Options) *obca.Result {
	t.Helper()
	r := plan(t, s, o)
	if r.Status != obca.OK {
		t.Fatalf("%s: %s", r.Status, r.Message)
	}
	return r
}

// judge holds a result to what its status promises, by brute force.
func judge(t testing.TB, s *scenario.Scenario, r *obca.Result) {
	t.Helper()
	if r.Status == obca.Failed {
		if r.Message == "" || len(r.T)+len(r.States)+len(r.Inputs) > 0 {
			t.Errorf("a failed plan has the message %q and %d states", r.Message, len(r.States))
		}
		return
	}
	if gap, time := sampledSelfGap(t, s, r.Trajectory, 16); gap <= 0 {
		t.Errorf("UNSAFE: the vehicle overlaps itself by %g m at %.2f s", -gap, time)
	}
	margin, clearance := sampledClearance(t, s, r.Trajectory)
	switch {
	case r.MinClearance != nil && *r.MinClearance > clearance+1e-6:
		t.Errorf("UNSAFE: the result claims %g m of clearance, and has %g", *r.MinClearance, clearance)
	case r.Status == obca.OK && clearance < margin-1e-3, r.Status != obca.Colliding && clearance < 0:
		t.Errorf("UNSAFE: the status is %s with %g m of clearance and a margin of %g", r.Status, clearance, margin)
	}
}

// sampledClearance integrates each interval in small steps, checks that it reaches the next knot,
// and measures the distance between every pair of parts at every step.
func sampledClearance(t testing.TB, s *scenario.Scenario, given obca.Trajectory) (margin, least float64) {
	t.Helper()
	const steps, longestStep = 16, 0.01 // s, of the integration: short enough for equations with a lag
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	path, e := w.ToLocal(traj.Trajectory{T: given.T, X: given.States, U: given.Inputs}), w.System.Evaluator()
	poses, least := make([]geom.Pose, len(w.Bodies)), math.Inf(1)
	var solids []world.Part
	for _, part := range w.Exact.All {
		if part.Cluster == nil {
			solids = append(solids, part)
		}
		for i := 0; part.Cluster != nil && i < len(part.Cluster.Centres); i++ {
			solids = append(solids, part.Member(i))
		}
	}
	measure := func(x []float64, time float64) {
		e.Poses(x, poses)
		for b, body := range w.Bodies {
			for i, shape := range body.Parts {
				for _, part := range solids {
					if level(body.Heights[i], part.Height) {
						least = min(least, geom.SignedDistance(shape, poses[b], part.Shape, part.Pose(time)).Distance)
					}
				}
			}
		}
	}
	measure(path.X[0], 0)
	for k, u := range path.U {
		x, step := append([]float64(nil), path.X[k]...), (path.T[k+1]-path.T[k])/steps
		for i := 1.0; i <= steps; i++ {
			e.Advance(x, u, step, 2+int(step/longestStep), x)
			measure(x, path.T[k]+i*step)
		}
		for i, knot := range path.X[k+1] {
			if !(math.Abs(x[i]-knot) <= 1e-3) {
				t.Fatalf("UNSAFE: state %d reaches %g at knot %d, not %g", i, x[i], k+1, knot)
			}
		}
	}
	return w.Margin, least
}
