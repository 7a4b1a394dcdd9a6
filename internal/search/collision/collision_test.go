package collision

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func checkerFor(t *testing.T, s *scenario.Scenario) *Checker {
	t.Helper()
	s.Bounds = nil
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	c := &Checker{Resolution: 0.005 * w.Bodies[0].Reach}
	c.Reset(w, w.Margin)
	return c
}

// eachPose visits poses among the obstacles of some random scenes, in the plane and in space.
func eachPose(t *testing.T, visit func(c *Checker, at motion.Pose, random *rand.Rand)) {
	for seed := range uint64(12) {
		s := scenegen.Solvable([]string{"car", "diffdrive"}[seed%2], seed, true)
		if seed%6 == 5 {
			s = scenegen.Clutter(seed)
		}
		c, random := checkerFor(t, s), rand.New(rand.NewPCG(seed, 0))
		for range 60 {
			part := c.world.Obstacles.All[random.IntN(len(c.world.Obstacles.All))]
			offset := geom.Vec{X: random.NormFloat64(), Y: random.NormFloat64()}.Scale(c.world.Bodies[0].Reach)
			visit(c, motion.Pose{Vec: part.Lo.Add(part.Hi).Scale(0.5).Add(offset), Yaw: 7 * random.Float64()}, random)
		}
	}
}

// distance measures a shape against every part that stands still, or with a time against every one that moves.
func distance(c *Checker, shape geom.Convex, at motion.Pose, time ...float64) float64 {
	least, f := math.Inf(1), frameOf(at)
	for _, part := range c.world.Obstacles.All {
		if (part.Motion != nil) == (len(time) > 0) {
			least = min(least, geom.SignedDistance(shape, f.pose(), part.Shape, part.Pose(append(time, 0)[0])).Distance)
		}
	}
	return least
}

func TestClearanceIsTheDistance(t *testing.T) {
	eachPose(t, func(c *Checker, at motion.Pose, _ *rand.Rand) {
		limit := c.world.Bodies[0].Reach
		if got, want := c.Clearance(0, at, limit), min(distance(c, c.world.Bodies[0].Parts[0], at), limit); math.Abs(got-want) > 1e-3*limit {
			t.Errorf("at %v it is %g, want %g", at, got, want)
		}
	})
}

func TestSweepEndsAtTheFirstContact(t *testing.T) {
	cut := 0
	eachPose(t, func(c *Checker, at motion.Pose, random *rand.Rand) {
		body := c.world.Bodies[0]
		if distance(c, body.Parts[0], at) < c.Margin {
			return
		}
		m := motion.Move{Length: 3 * body.Reach * random.NormFloat64(), Turn: random.NormFloat64()}
		if random.IntN(3) == 0 {
			m.Length, m.Shift = 0, geom.Vec{X: m.Length, Y: body.Reach}
		}
		free := c.Sweep(0, at, m, false)
		for share := 0.0; share < 1; share += 0.01 {
			if gap := distance(c, body.Parts[0], at.After(m.Part(share*free))); gap < c.Margin-c.Resolution {
				t.Fatalf("%v from %v is free for %g, but has only %g m on the way", m, at, free, gap)
			}
		}
		if free < 1 {
			if cut++; distance(c, body.Parts[0], at.After(m.Part(free))) > c.Margin+2*c.Resolution {
				t.Errorf("%v from %v ends early, at %g", m, at, free)
			}
		}
	})
	if cut < 20 {
		t.Errorf("only %d moves were cut short", cut)
	}
}

func TestSeesMatchesACapsule(t *testing.T) {
	eachPose(t, func(c *Checker, at motion.Pose, random *rand.Rand) {
		reach := c.world.Bodies[0].Reach
		to, radius := at.Add(at.Heading().Scale(4*reach*random.Float64())), reach*random.Float64()/4
		capsule, err := geom.NewPolytope(c.world.Dim, []geom.Vec{at.Vec, to}, radius)
		if err != nil {
			t.Fatal(err)
		}
		if gap := distance(c, capsule, motion.Pose{}); math.Abs(gap) > 1e-3*reach && c.Sees(at.Vec, to, radius) != (gap > 0) {
			t.Errorf("from %v to %v it is wrong about a gap of %g", at.Vec, to, gap)
		}
	})
}

func TestUnsafeIntervalsMatchSampling(t *testing.T) {
	met := 0
	eachPose(t, func(c *Checker, at motion.Pose, _ *rand.Rand) {
		var traffic Traffic
		traffic.Reset(c)
		unsafe, body := Merge(traffic.Unsafe(nil, []motion.Pose{at}, c.Margin)), c.world.Bodies[0]
		for time := -1.0; time < 60; time += 0.37 {
			gap := distance(c, body.Parts[0], at, time) - c.Margin
			listed := slices.ContainsFunc(unsafe, func(u Interval) bool { return u.From <= time && time <= u.To })
			if _, safe := SafeAround(unsafe, time); safe == listed || math.Abs(gap) > 1e-2*body.Reach && listed != (gap < 0) {
				t.Fatalf("at %g s the gap is %g, and the unsafe intervals are %v", time, gap, unsafe)
			}
			if listed {
				met++
			}
		}
	})
	if met < 100 {
		t.Errorf("only %d samples were unsafe", met)
	}
}

func TestUnsafeIntervalsOfManyPartsAndWaypointsMatchSampling(t *testing.T) {
	s, random := scenegen.Solvable("car", 0, false), rand.New(rand.NewPCG(1, 1))
	var fence scenario.Polyline
	var track []scenario.Waypoint
	for i := range 100 {
		fence = append(fence, []float64{0.1 * float64(i), random.Float64()})
	}
	for time := 0.0; time < 30; time += 0.01 {
		track = append(track, scenario.Waypoint{T: time, X: 8 * math.Cos(time/3), Y: time - 15, Yaw: time / 10})
	}
	s.Obstacles = []scenario.Obstacle{{Shape: fence, Motion: track}}
	c, met := checkerFor(t, s), 0
	var traffic Traffic
	traffic.Reset(c)
	for range 40 {
		at, body := motion.Pose{Vec: geom.Vec{X: 5 * random.NormFloat64(), Y: 5 * random.NormFloat64()}.Sub(c.world.Origin), Yaw: 6 * random.Float64()}, c.world.Bodies[0]
		unsafe := Merge(traffic.Unsafe(nil, []motion.Pose{at}, c.Margin))
		for time := -1.0; time < 32; time += 0.37 {
			gap := distance(c, body.Parts[0], at, time) - c.Margin
			_, safe := SafeAround(unsafe, time)
			if !safe {
				met++
			}
			if rounding := 10 * turnPerLeg; gap < -1e-2 && safe || gap > rounding && !safe {
				t.Fatalf("at %g s the gap is %g, and the unsafe intervals are %v", time, gap, unsafe)
			}
		}
	}
	if met < 100 {
		t.Errorf("only %d samples were unsafe", met)
	}
}

func TestAPointsDistanceFromABoxInSpace(t *testing.T) {
	s, err := scenario.Example("quadcopter-window")
	if err != nil {
		t.Fatal(err)
	}
	c, random := checkerFor(t, s), rand.New(rand.NewPCG(1, 0))
	for range 500 {
		at, part := geom.Identity(), random.Int32N(int32(len(c.world.Obstacles.All)))
		at.T = geom.Vec{X: 6 * random.NormFloat64(), Y: 6 * random.NormFloat64(), Z: 6 * random.NormFloat64()}
		want := geom.SignedDistance(c.dot, at, c.world.Obstacles.All[part].Shape, geom.Identity())
		if gap, away := c.Distance(at.T, part); !c.obstacle(part).aligned || math.Abs(gap-want.Distance)+away.Sub(want.Normal).Norm() > 1e-9 {
			t.Fatalf("at %v it is %g along %v, want %+v", at.T, gap, away, want)
		}
	}
}
