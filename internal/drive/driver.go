package drive

import (
	"context"
	"errors"
	"math"
	"reflect"
	"time"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Options describe the loop. They are valid.
type Options struct {
	Period, Delay float64
	Noise         []float64 // the standard deviation of each state's measurement
	// Lockstep makes a step wait for the planner.
	Lockstep bool
}

// Status is what the vehicle is doing.
type Status int

// The statuses.
const (
	Driving Status = iota
	Stopping
	Waiting
	Arrived
)

// Cause is why the vehicle is not following a manoeuvre.
type Cause struct {
	// Reason is set if that is a failed plan.
	Reason  failure.Reason
	Message string
}

// Command is the outcome of a step.
type Command struct {
	Status Status
	Input  []float64
	// Estimate is the filtered state, in the scenario's frame.
	Estimate []float64
	Cause
	// Warnings say what was wrong with the measurement.
	Warnings []string
	// Manoeuvre is set in the step that takes it up.
	Manoeuvre *Manoeuvre
}

// Driver drives one vehicle. It serves one goroutine.
type Driver struct {
	*weights
	options  Options
	reserve  Reserve
	observer observer
	tracker  *tracker
	verifier *verify.Verifier
	scene    *scene

	reference *reference
	manoeuvre *Manoeuvre // of the reference; nil while that is a stop
	why       Cause      // there is none
	idleSince float64
	firstAt   float64 // when the first input took effect
	arrived   bool
	passed    int // via points
	gears     gearLog
	followed  progress
	standing  bool // as last reported

	backtracked backtracking

	// The manoeuvre has been checked against the scene up to checkedUntil, and is blocked at conflict.
	checkedUntil, conflict float64
	planning
}

// New returns a driver for a valid scenario, which it keeps, and its world.
func New(s *scenario.Scenario, w *world.World, inner *plan.Planner, o Options) (*Driver, error) {
	v, err := NewVehicle(w)
	if err != nil {
		return nil, err
	}
	k := v.kinematics()
	d := &Driver{options: o, reserve: newReserve(k, o), verifier: verify.New(), scene: &scene{scenario: s, world: w}}
	length := max(d.reserve.Margin/2, leastTrackingUnit*v.Size)
	d.weights = newWeights(k, length)
	d.observer = observer{filter: newFilter(k, o.Noise, w.Start), period: o.Period, delay: o.Delay}
	d.tracker = newTracker(d.weights, d.observer.filter, o.Period)
	d.tracker.reserve = d.reserve
	d.planning = planning{retryAt: math.Inf(-1), lead: o.Period, planner: &planner{
		weights: newWeights(v.kinematics(), length), inner: inner, reserve: d.reserve, derated: d.reserve.derated(s.Vehicle, v), world: w,
	}}
	return d, nil
}

// leastTrackingUnit, a share of the vehicle's size, keeps the feedback gentle when the sensors are very good.
const leastTrackingUnit = 0.008

// Reserve returns what the plans leave unused.
func (d *Driver) Reserve() Reserve { return d.reserve }

// Step takes the state measured at the time t, in the scenario's frame and with NaN for what is missing,
// and a valid scene that it keeps, or nil if that is unchanged. After an error nothing has changed.
func (d *Driver) Step(ctx context.Context, t float64, measured []float64, changed *scenario.Scenario) (Command, error) {
	began := time.Now()
	next, err := d.compile(ctx, changed)
	if err != nil {
		return Command{}, err
	}
	if next != nil {
		d.moveFrame(next)
	}
	first, w := !d.observer.begun, d.scene.world
	if next != nil {
		w = next
	}
	c := Command{Warnings: d.observer.observe(t, w.ToLocal(single(measured)).X[0])}
	x, now := d.observer.ahead(), d.observer.effect()
	if first {
		d.scene.time, d.idleSince, d.reference = d.observer.now, now, nil
		d.firstAt = now
	}
	if d.manoeuvre == nil && now < d.firstAt+firstReadings*d.options.Period {
		d.zeroInsignificantSpeeds(x)
	}
	d.gears = d.gearsBy(now)
	if next != nil {
		d.changeScene(&scene{changed, next, d.observer.now}, x)
	}

	before := d.manoeuvre
	d.decide(ctx, x)
	// An answer is due whatever has become of ctx, and only the clock may cut the tracker short.
	tracking := context.WithoutCancel(ctx)
	if !d.options.Lockstep {
		var cancel context.CancelFunc
		tracking, cancel = context.WithDeadline(tracking, began.Add(time.Duration(trackingShare*d.options.Period*float64(time.Second))))
		defer cancel()
	}
	var kept float64
	if c.Input, kept = d.tracker.track(tracking, d.reference, d.scene, x, now); kept < leastKept && d.manoeuvre != nil &&
		d.brakeIfSafer(x, Cause{Message: "the vehicle was about to come too close to an obstacle"}) {
		c.Input, _ = d.tracker.track(tracking, d.reference, d.scene, x, now)
	}
	d.steerOnlyWhileRolling(x, c.Input)
	d.observer.send(c.Input)

	c.Estimate = w.ToScenario(single(d.observer.estimate())).X[0]
	c.Status, c.Cause = d.status(x)
	if d.manoeuvre != before {
		c.Manoeuvre = d.manoeuvre
	}
	return c, nil
}

const (
	trackingShare = 0.7 // of the period
	// Until so many readings are averaged, to brake against them would only set a standing vehicle rolling.
	firstReadings = 10
	// The vehicle brakes if the tracker cannot keep this share of its clearance.
	leastKept = 0.4
	// A manoeuvre goes on for this many seconds after its last knot, for a vehicle that lags.
	settlingSeconds = 0.2
	// The vehicle has lost its manoeuvre when it is so many units of length and standard deviations off.
	lostUnits, lostDeviations = 10, 4
)

func single(x []float64) traj.Trajectory { return traj.Trajectory{T: []float64{0}, X: [][]float64{x}} }

// decide settles what to track.
func (d *Driver) decide(ctx context.Context, x []float64) {
	now, blind := d.observer.effect(), d.observer.blind(d.reserve.keptClearance(d.scene)/2)
	d.passed = d.passedBy(now)
	d.backtracked = backtracking{d.backtrackedBy(now), now}
	finished := d.trackLine(x)
	switch {
	case d.reference == nil:
		d.brake(x, Cause{})
	case d.manoeuvre == nil:
	case now >= d.reference.end()+settlingSeconds:
		d.brake(x, Cause{})
	case blind:
		d.brake(x, Cause{})
	case !d.follows(d.reference, x):
		d.brake(x, Cause{Message: "the vehicle has strayed from its manoeuvre"})
	}
	if d.manoeuvre == nil && now >= d.reference.end() {
		d.reference = d.stopFrom(x) // from wherever it is by now: a standing vehicle does not chase its estimate
	}
	if blind {
		d.why = Cause{Message: "too little has been measured"}
		return
	}
	if finished && d.manoeuvre == nil && d.passed == len(d.scene.world.Via) && d.judgeArrival(ctx, x) {
		d.why = Cause{Message: "making sure that this is the goal"}
		return
	}
	d.checkAhead(ctx)
	d.replan(ctx, x)
	if d.manoeuvre != nil && d.conflict-now < d.stoppingTime(x)/brakingShare+standOffSeconds {
		d.brakeIfSafer(x, d.why)
	}
}

// follows tells whether a vehicle at x is near enough to a reference to track it.
func (d *Driver) follows(r *reference, x []float64) bool {
	return d.apart(x, r.stateAt(d.observer.effect())) < lostUnits*d.length+lostDeviations*d.startSpread
}

// brake gives up the manoeuvre.
func (d *Driver) brake(x []float64, why Cause) {
	d.reference = d.stopFrom(x)
	d.manoeuvre, d.why, d.idleSince = nil, why, d.observer.effect()
}

// brakeIfSafer brakes, unless the vehicle would then be hit sooner than if it went on.
func (d *Driver) brakeIfSafer(x []float64, why Cause) (brakes bool) {
	now, going := d.observer.effect(), d.reference
	until := min(d.contactTime(going, now, going.end()+holdSeconds), now+lookAhead)
	if brakes = len(d.scene.world.Exact.Moving) == 0 || d.contactTime(d.stopFrom(x), now, until) >= until; brakes {
		d.brake(x, why)
	}
	return brakes
}

// contactTime is the first of some samples at which a vehicle on the reference touches something, or until.
func (d *Driver) contactTime(r *reference, from, until float64) float64 {
	for t := from; t < min(until, max(r.end(), d.scene.stillFrom())+referenceStep); t += referenceStep / 2 {
		if d.scene.clearance(d.posesAt(r.stateAt(t)), t, d.length) < 0 {
			return t
		}
	}
	return until
}

// stopFrom returns a stop: along the manoeuvre if the vehicle is on it, and else straight on.
func (d *Driver) stopFrom(x []float64) *reference {
	now, path := d.observer.effect(), d.reference
	if d.manoeuvre == nil || now >= path.end() || !d.follows(path, x) {
		path = d.coasting(x, now)
	}
	return d.newReference(d.stopAlong(path, x, now), now, d.scene, d.reserve.keptClearance(d.scene))
}

// compile returns the world of a changed scene, or nil if there is none.
func (d *Driver) compile(ctx context.Context, s *scenario.Scenario) (*world.World, error) {
	if s == nil {
		return nil, nil
	}
	w, err := d.scene.world.Rebuild(context.WithoutCancel(ctx), s) // a scene that is dropped would be a danger
	if err != nil {
		return nil, err
	}
	if w.System != d.scene.world.System {
		return nil, errors.New("the scene has another vehicle: a driver keeps to the model and the limits that it was made with")
	}
	return w, d.checkGoal(w)
}

// moveFrame carries the estimate and the reference over to a world whose origin has moved with its goal.
func (d *Driver) moveFrame(to *world.World) {
	from := d.scene.world
	if from.Origin == to.Origin {
		return
	}
	copy(d.observer.estimate(), to.ToLocal(from.ToScenario(single(d.observer.estimate()))).X[0])
	if d.reference != nil {
		d.reference.Trajectory = to.ToLocal(from.ToScenario(d.reference.Trajectory))
	}
}

func (d *Driver) changeScene(s *scene, x []float64) {
	old := d.scene
	d.backtracked.carry(old.world, s.world)
	d.scene, d.checkedUntil, d.conflict = s, math.Inf(-1), math.Inf(1)
	d.retryAt = min(d.retryAt, d.askedAt+firstRetry)
	if sameGoal(old.world, s.world) {
		if stricterGears(s.world, old.world) && d.manoeuvre != nil {
			d.brake(x, Cause{Message: "the limits on the gears have changed"})
		}
		return
	}
	d.arrived, d.retryAt, d.failures = false, math.Inf(-1), 0
	d.gears.changes, d.gears.reversed = 0, 0
	if d.pending != nil {
		d.cancel()
	}
	if d.manoeuvre != nil {
		d.brake(x, Cause{Message: "the goal has changed"})
	}
	if !reflect.DeepEqual(old.scenario.Via, s.scenario.Via) {
		d.passed = 0
	}
	if !sameLine(old, s) {
		d.followed = progress{}
	}
}

func sameGoal(a, b *world.World) bool {
	return a.Origin == b.Origin && reflect.DeepEqual(a.Targets(), b.Targets()) && reflect.DeepEqual(a.Via, b.Via) &&
		reflect.DeepEqual(a.Follow, b.Follow)
}
