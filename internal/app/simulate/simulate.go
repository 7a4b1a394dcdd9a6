package simulate

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/drive"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Options describe the loop and the simulated vehicle.
type Options struct {
	obca.DriverOptions
	// ModelError is the largest share by which the vehicle differs from its model.
	ModelError float64
	// Patience is how many seconds a run may go on beyond twice the length of its latest plan.
	Patience float64
	// Observe, if set, may change each measurement before the driver gets it.
	Observe func(m *obca.Measurement)
	// Stepped, if set, is told each command, and the wall time that it took.
	Stepped func(c *obca.Command, took time.Duration)
}

// Run is what truly happened in one drive.
type Run struct {
	Seed uint64 `json:"seed"`
	// Arrived means that the driver said so, and that the vehicle did stand within the tolerance.
	Arrived bool `json:"arrived"`
	Contact bool `json:"contact"`
	// Message says why it has not arrived.
	Message  string  `json:"message,omitempty"`
	Duration float64 `json:"duration"`
	// MinClearance is the least signed distance at any of the simulation's steps, or nil with no obstacles.
	MinClearance *float64 `json:"min_clearance"`
	GearChanges  int      `json:"gear_changes"`
	Plans        int      `json:"plans"`

	Reserves  obca.Reserves `json:"-"`
	FirstPlan *obca.Result  `json:"-"`
	// Track has the true state at each period, and no inputs.
	Track obca.Trajectory `json:"-"`
}

const (
	longestStep = 0.02 // s, of the simulation
	// A speed counts as a gear from this share of its scale, and as motion at the goal from the next.
	gearShare, rollingShare = 0.01, 0.05
	// A run that has needed so many plans is going round in circles.
	mostPlans = 50
)

// loop is one run in progress.
type loop struct {
	Run
	*vehicle
	poses []geom.Pose
	now   float64
	gear  float64
	// inputs are those on their way, the first being in force.
	inputs []delayedInput
}

type delayedInput struct {
	from  float64
	input []float64
}

// Drive simulates one run, which ends at the goal, at a contact or when its patience is up. The driver
// is in lockstep, so a seed always gives the same run.
func Drive(ctx context.Context, s *scenario.Scenario, o Options, seed uint64) (Run, error) {
	o.Lockstep = true
	driver, err := obca.NewDriver(s, o.DriverOptions)
	if err != nil {
		return Run{}, err
	}
	defer driver.Close()
	l, err := newLoop(s, o.ModelError, seed)
	if err != nil {
		return Run{}, err
	}
	l.Reserves = driver.Reserves()
	for step, deadline := 1, o.Patience; ctx.Err() == nil; step++ {
		c, err := l.step(ctx, driver, &o)
		if err != nil {
			return Run{}, err
		}
		if c.Plan != nil && l.Plans <= mostPlans {
			deadline = l.now + 2*c.Plan.Duration + o.Patience
		}
		switch l.Duration = l.now; {
		case l.Contact:
			return l.Run, nil
		case c.Status == obca.Arrived:
			l.judgeArrival(ctx)
			return l.Run, nil
		case l.now >= deadline:
			if l.Message = "it is still " + string(c.Status); c.Message != "" {
				l.Message += ": " + c.Message
			}
			return l.Run, nil
		}
		l.moveUntil(float64(step) * o.Period)
	}
	return Run{}, ctx.Err()
}

func newLoop(s *scenario.Scenario, modelError float64, seed uint64) (*loop, error) {
	w, err := world.New(s)
	if err != nil {
		return nil, err
	}
	roles, err := drive.NewVehicle(w)
	if err != nil {
		return nil, err
	}
	l := &loop{Run: Run{Seed: seed}, vehicle: newVehicle(w, roles, modelError, seed), poses: make([]geom.Pose, len(w.Bodies))}
	l.inputs = []delayedInput{{input: roles.Rest}}
	l.watch()
	return l, nil
}

// step measures, asks the driver, and sends its input on its way.
func (l *loop) step(ctx context.Context, driver *obca.Driver, o *Options) (obca.Command, error) {
	l.Track.T, l.Track.States = append(l.Track.T, l.now), append(l.Track.States, l.inScenario())
	m := obca.Measurement{T: l.now, State: l.measure(o.Noise)}
	if o.Observe != nil {
		o.Observe(&m)
	}
	began := time.Now()
	c, err := driver.Step(ctx, m)
	if err != nil {
		return c, err
	}
	if o.Stepped != nil {
		o.Stepped(&c, time.Since(began))
	}
	if c.Plan != nil {
		if l.Plans++; l.FirstPlan == nil {
			l.FirstPlan = c.Plan
		}
	}
	sent := delayedInput{from: l.now + o.Delay}
	for _, input := range l.world.Model.Inputs {
		sent.input = append(sent.input, c.Input[input.Name])
	}
	l.inputs = append(l.inputs, sent)
	return c, nil
}

func (l *loop) moveUntil(end float64) {
	for l.now < end && !l.Contact {
		for len(l.inputs) > 1 && l.inputs[1].from <= l.now {
			l.inputs = l.inputs[1:]
		}
		until := min(end, l.now+longestStep)
		if len(l.inputs) > 1 {
			until = min(until, l.inputs[1].from)
		}
		l.move(l.inputs[0].input, until-l.now)
		l.now = until
		l.watch()
	}
}

// watch notes the clearance and the gear.
func (l *loop) watch() {
	least := math.Inf(1)
	if l.MinClearance != nil {
		least = *l.MinClearance
	}
	l.evaluator.Poses(l.state, l.poses)
	if nearest, found := l.world.Exact.Nearest(l.world.Bodies, l.poses, l.now, least); found {
		if l.MinClearance, l.Contact = &nearest.Distance, nearest.Distance <= 0; l.Contact {
			l.Message = "it touches " + l.world.Exact.All[nearest.Part].Name
		}
	}
	if i := l.Gear; i >= 0 && math.Abs(l.state[i]) > gearShare*l.Scale[i] {
		if l.state[i]*l.gear < 0 {
			l.GearChanges++
		}
		l.gear = l.state[i]
	}
}

// judgeArrival has the verifier compare the true place with the goal.
func (l *loop) judgeArrival(ctx context.Context) {
	w := *l.world
	w.Start, w.Tolerance.Position, w.Tolerance.Yaw = slices.Clone(l.state), l.Reserves.Position, l.Reserves.Yaw
	for i, internal := range l.Internal {
		if l.Moving[i] && math.Abs(l.state[i]) > rollingShare*l.Scale[i] {
			l.Message = "the driver says that it has arrived, but it is still moving"
			return
		}
		if internal && !w.GoalFree[i] {
			w.Start[i] = w.Goal[i]
		}
	}
	report, _ := verify.New().Check(context.WithoutCancel(ctx), &w, traj.Trajectory{T: []float64{0}, X: [][]float64{w.Start}}, verify.Options{})
	missed := slices.IndexFunc(report.Faults, func(f verify.Fault) bool { return f.Kind == verify.Goal })
	if l.Arrived = missed < 0; !l.Arrived {
		l.Message = "the driver says that it has arrived, but " + report.Faults[missed].Text
	}
}
