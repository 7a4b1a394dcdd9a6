package simulate

import (
	"cmp"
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
	// Arrived means that the driver said so, and that the vehicle did stand within the tolerance, and kept to a line that is a rule.
	Arrived bool `json:"arrived"`
	Contact bool `json:"contact"`
	// Message says why it has not arrived.
	Message  string  `json:"message,omitempty"`
	Duration float64 `json:"duration"`
	// MinClearance is the least signed distance at any of the simulation's steps, or nil with no obstacles.
	MinClearance *float64 `json:"min_clearance"`
	GearChanges  int      `json:"gear_changes"`
	Plans        int      `json:"plans"`
	// Speeding is the most by which it exceeded a zone's max_speed, and WrongWay the metres that it drove against a zone's other rules.
	Speeding float64 `json:"speeding,omitempty"`
	WrongWay float64 `json:"wrong_way,omitempty"`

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

// Loop is a driver and a simulated vehicle. The driver is in lockstep, so a seed always gives the same run.
type Loop struct {
	Run
	*vehicle
	options     Options
	driver      *obca.Driver
	poses       []geom.Pose
	steps       int
	now         float64
	gear        float64
	backtracked []float64 // for each zone
	following   following
	// inputs are those on their way, the first being in force.
	inputs []delayedInput
}

type delayedInput struct {
	from  float64
	input []float64
}

// Drive simulates one run, which ends at the goal, at a contact or when its patience is up.
func Drive(ctx context.Context, s *scenario.Scenario, o Options, seed uint64) (Run, error) {
	l, err := NewLoop(s, o, seed)
	if err != nil {
		return Run{}, err
	}
	defer l.Close()
	for deadline := o.Patience; ctx.Err() == nil; {
		c, err := l.Step(ctx, nil)
		if err != nil {
			return Run{}, err
		}
		l.Track.T, l.Track.States = append(l.Track.T, l.now), append(l.Track.States, l.inScenario())
		if c.Plan != nil && l.Plans <= mostPlans {
			deadline = l.now + 2*c.Plan.Duration + o.Patience
		}
		switch l.Duration = l.now; {
		case l.Contact:
			return l.Run, nil
		case c.Status == obca.Arrived:
			l.judgeArrival(ctx)
			l.judgeLine()
			return l.Run, nil
		case l.now >= deadline:
			if l.Message = "it is still " + string(c.Status); c.Message != "" {
				l.Message += ": " + c.Message
			}
			return l.Run, nil
		}
	}
	return Run{}, ctx.Err()
}

// NewLoop puts the vehicle at the scenario's start. Close the loop after use.
func NewLoop(s *scenario.Scenario, o Options, seed uint64) (*Loop, error) {
	o.Lockstep = true
	driver, err := obca.NewDriver(s, o.DriverOptions)
	if err != nil {
		return nil, err
	}
	w, err := world.New(s)
	if err != nil {
		return nil, err
	}
	roles, err := drive.NewVehicle(w)
	if err != nil {
		return nil, err
	}
	l := &Loop{
		Run: Run{Seed: seed, Reserves: driver.Reserves()}, vehicle: newVehicle(w, roles, o.ModelError, seed), options: o, driver: driver,
		poses: make([]geom.Pose, len(w.Bodies)), inputs: []delayedInput{{input: roles.Rest}},
	}
	l.watch()
	return l, nil
}

// Close closes the driver.
func (l *Loop) Close() { l.driver.Close() }

// Step moves on to the next measurement, asks the driver, and sends its input on its way. A scene, if
// given, goes to the driver alone: the true obstacles stay.
func (l *Loop) Step(ctx context.Context, scene *scenario.Scenario) (obca.Command, error) {
	o := &l.options
	if l.moveUntil(float64(l.steps) * o.Period); l.Contact {
		return obca.Command{}, nil
	}
	l.steps++
	m := obca.Measurement{T: l.now, State: l.measure(o.Noise), Scene: scene}
	if o.Observe != nil {
		o.Observe(&m)
	}
	began := time.Now()
	c, err := l.driver.Step(ctx, m)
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

func (l *Loop) moveUntil(end float64) {
	for l.now < end && !l.Contact {
		for len(l.inputs) > 1 && l.inputs[1].from <= l.now {
			l.inputs = l.inputs[1:]
		}
		until := min(end, l.now+longestStep)
		if len(l.inputs) > 1 {
			until = min(until, l.inputs[1].from)
		}
		seconds := until - l.now
		l.move(l.inputs[0].input, seconds)
		l.now = until
		l.watch()
		l.watchZones(seconds)
	}
}

// watch notes the clearance and the gear.
func (l *Loop) watch() {
	least := math.Inf(1)
	if l.MinClearance != nil {
		least = *l.MinClearance
	}
	l.evaluator.Poses(l.state, l.poses)
	l.watchLine()
	if nearest, found := l.world.Exact.Nearest(l.world.Bodies, l.poses, l.now, least); found {
		if l.MinClearance, l.Contact = &nearest.Distance, nearest.Distance <= 0; l.Contact {
			l.Message = "it touches " + l.world.Exact.All[nearest.Part].Name
		}
	}
	for _, pair := range l.world.Pairs {
		if l.world.Separation(pair, l.poses, 0).Distance < 0 {
			l.Contact, l.Message = true, l.world.NameOf(pair)+" touch"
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
func (l *Loop) judgeArrival(ctx context.Context) {
	q := drive.AtGoal(l.world, l.state)
	t, least := &q.Goal.Tolerance, cmp.Or(l.Reserves.Position, 2*l.Reserves.Margin) // a rectangle has no radius
	q.Start, t.Yaw = slices.Clone(l.state), cmp.Or(t.Yaw, l.Reserves.Yaw)
	if q.Goal.IsRectangle() {
		t.Along, t.Across = cmp.Or(t.Along, least), cmp.Or(t.Across, least)
	} else {
		t.Position = cmp.Or(t.Position, least)
	}
	for i, internal := range l.Internal {
		if l.Moving[i] && math.Abs(l.state[i]) > rollingShare*l.Scale[i] {
			l.Message = "the driver says that it has arrived, but it is still moving"
			return
		}
		if internal && !q.Goal.Free[i] {
			q.Start[i] = q.Goal.State[i]
		}
	}
	report, _ := verify.New().Check(context.WithoutCancel(ctx), l.world.Asking(q), traj.Trajectory{T: []float64{0}, X: [][]float64{q.Start}}, verify.Options{})
	missed := slices.IndexFunc(report.Faults, func(f verify.Fault) bool { return f.Kind == verify.Goal })
	if l.Arrived = missed < 0; !l.Arrived {
		l.Message = "the driver says that it has arrived, but " + report.Faults[missed].Text
	}
}
