package fleet

import (
	"context"
	"math"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func newPlanner(workers int) *Planner {
	return New(plan.Options{
		Formulations: []avoid.Formulation{avoid.Planes}, Effort: plan.Balanced, Workers: workers,
		NewSolver: func() nlp.Solver { return new(ipm.Solver) },
	})
}

func membersOf(t *testing.T, s *scenario.Scenario) (members []Member) {
	t.Helper()
	worlds, err := world.Each(s)
	if err != nil {
		t.Fatal(err)
	}
	for i, w := range worlds {
		members = append(members, Member{Name: s.Fleet[i].Name, World: w})
	}
	return members
}

// robots are discs of 0.3 m, with the rest of a scenario.
func robots(t *testing.T, rest string) []Member {
	t.Helper()
	s, err := scenario.Parse([]byte("vehicle: {model: diffdrive, robot_radius: 0.3, limits: {speed: 1, accel: 1, yaw_rate: 2, yaw_accel: 3}}\n"+rest), "")
	if err != nil {
		t.Fatal(err)
	}
	return membersOf(t, s)
}

const crossing = `fleet:
- {name: east, start: {x: 0, y: 0}, goal: {x: 6, y: 0}}
- {name: north, start: {x: 3, y: -3, yaw: 1.57}, goal: {x: 3, y: 3, yaw: 1.57}}
- {name: aside, start: {x: 0, y: 9}, goal: {x: 2, y: 9}}
`

func trajectoriesOf(o Outcome) (all []traj.Trajectory) {
	for _, own := range o.Plans {
		all = append(all, own.Trajectory)
	}
	return all
}

func TestThePlanDependsNeitherOnTheWorkersNorOnEarlierPlans(t *testing.T) {
	reused := newPlanner(3)
	scenes := []*scenario.Scenario{scenegen.Cars(6, 24, 16, 1), scenegen.Cars(6, 24, 16, 2), scenegen.Mixed(1), scenegen.Mixed(2)}
	if s, err := scenario.Example("warehouse-fleet"); err == nil {
		scenes = append(scenes, s)
	}
	for _, s := range scenes {
		members := membersOf(t, s)
		want := newPlanner(1).Plan(t.Context(), members)
		for _, p := range []*Planner{newPlanner(len(members)), reused, reused} {
			if got := p.Plan(t.Context(), members); got.Message != want.Message || !reflect.DeepEqual(trajectoriesOf(got), trajectoriesOf(want)) {
				t.Errorf("%s differs with %d workers", s.Name, p.options.Workers)
			}
		}
	}
}

func TestOnlyThoseThatMeetGiveWay(t *testing.T) {
	members := robots(t, crossing)
	o := newPlanner(2).Plan(t.Context(), members)
	if o.Plans == nil || o.Verdict() != verify.Clear || o.Reason != "" {
		t.Fatalf("%+v", o)
	}
	changed := 0
	for i, m := range members {
		if alone := newPlanner(1).Plan(t.Context(), members[i:i+1]); !reflect.DeepEqual(alone.Plans[0].Trajectory, o.Plans[i].Trajectory) {
			changed++
			if m.Name == "aside" {
				t.Error("a vehicle that meets no other has left its own best plan")
			}
		}
	}
	if changed != 1 {
		t.Errorf("%d vehicles have given way", changed)
	}
}

func TestTwoThatCannotPassAreUndecidedAndNamed(t *testing.T) {
	f := newFleet(t.Context(), newPlanner(1), robots(t, `obstacles: [{polyline: [[-1, -0.45], [4, -0.45], [4, 0.45], [-1, 0.45], [-1, -0.45]]}]
fleet: [{name: a, start: {x: 0, y: 0}, goal: {x: 3, y: 0}}, {name: b, start: {x: 3, y: 0}, goal: {x: 0, y: 0}}]`))
	if why := f.planAlone(false); why != nil {
		t.Fatal(why.message)
	}
	f.budget = budgets[0] / 100 // the later rounds only take longer to say the same
	o := f.settleAll().outcome(t.Context())
	if o.Plans != nil || o.Reason != failure.Undecided || !strings.Contains(o.Message, "to pass") || len(o.Contacts) == 0 {
		t.Errorf("%+v", o)
	}
}

// countdown is cancelled once it has been asked so many times.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func endingAfter(t *testing.T, calls int64) *countdown {
	c := new(countdown)
	c.Context, c.cancel = context.WithCancel(t.Context())
	c.left.Store(calls)
	return c
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestWheneverItIsCancelledItSaysSoAndStops(t *testing.T) {
	members, whole := robots(t, crossing), endingAfter(t, math.MaxInt64)
	newPlanner(1).Plan(whole, members)
	calls := math.MaxInt64 - whole.left.Load()
	for after := int64(0); after < calls; after += calls/150 + 1 {
		o := newPlanner(1).Plan(endingAfter(t, after), members)
		if o.Plans != nil && o.Verdict() != verify.Clear || o.Plans == nil && (o.Reason != failure.Cancelled || strings.HasSuffix(o.Message, ": ")) {
			t.Fatalf("after %d of %d calls: %s, %q", after, calls, o.Reason, o.Message)
		}
	}
}

func TestNoVehicleIsPlannedOnceTheContextHasEnded(t *testing.T) {
	solvers, p := 0, newPlanner(1)
	p.options.NewSolver = func() nlp.Solver {
		solvers++
		return new(ipm.Solver)
	}
	if o := p.Plan(endingAfter(t, 0), robots(t, crossing)); o.Reason != failure.Cancelled || solvers > 0 {
		t.Errorf("%d planners were made for %+v", solvers, o)
	}
}

func TestLearntPrioritiesStayFreeOfCycles(t *testing.T) {
	a, b, c := new(vehicle), new(vehicle), new(vehicle)
	b.yieldTo(a)
	c.yieldTo(b)
	if !c.follows(a) || a.follows(c) {
		t.Error("a priority does not carry over")
	}
	a.yieldTo(c)
	for _, v := range []*vehicle{a, b, c} {
		if v.follows(v) || !a.follows(c) {
			t.Error("a vehicle must be settled before itself, or the newest priority is lost")
		}
	}
}

// The oracle is the course itself, sampled far more finely.
func TestAMoverStaysWithinItsStrayOfTheTrueMotion(t *testing.T) {
	members := membersOf(t, scenegen.Mixed(3))
	for _, m := range members {
		o := newPlanner(1).Plan(t.Context(), []Member{m})
		if o.Plans == nil {
			t.Fatal(o.Message)
		}
		course := verify.New().Follow(t.Context(), m.World, o.Plans[0].Trajectory)
		movers := moversOf(m.World, course)
		course.Sample(1e-5, func(time float64, poses []geom.Pose) {
			for b, pose := range poses {
				corner := m.World.Bodies[b].Parts[0].Support(geom.Vec{X: 1, Y: 1})
				if world.Lever(m.World.Bodies[b].Parts[0]) == 0 {
					corner = geom.Vec{}
				}
				if off := movers[b].motion.Pose(time).Apply(corner).Sub(pose.Apply(corner)).Norm(); off > movers[b].stray {
					t.Fatalf("%s is %g off at %g s, more than %g", m.Name, off, time, movers[b].stray)
				}
			}
		})
	}
}
