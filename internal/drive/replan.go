package drive

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/spawn"
	"github.com/obca/obca/internal/verify"
)

// planning is the driver's side of its exchange with the planner.
type planning struct {
	planner *planner
	// While the planner works, pending owns the answer. That then waits in ready for its start.
	pending *spawn.Task
	answer  answer
	cancel  context.CancelFunc
	ready   *answer

	askedAt     float64
	askedIn     *scene
	startSpread float64 // the uncertainty of the state that was last planned from
	lead        float64 // how far ahead a plan starts in real time: what the last one took, and more
	retryAt     float64
	failures    int       // in a row
	failedFrom  []float64 // the state of the last
}

// Times, in seconds.
const (
	// A changed scene is checked this far ahead, and again when half of that has been driven.
	lookAhead = 30
	// The vehicle stops this long before the place where its manoeuvre is blocked.
	standOffSeconds = 1.5
	// After a failure, the planner is asked again after a time that doubles up to the last.
	firstRetry, lastRetry = 0.5, 8
	// A scene that keeps changing is searched for a better manoeuvre this often.
	reviewEvery = 3
	// A standing vehicle with little room measures for at most this long before it plans.
	surveySeconds = 2
	longestLead   = 2
	// The vehicle does not set out for a goal at which it would be hit within this time, if it is safe where it is.
	holdSeconds = 3
)

// threatenedTimeout is how long a vehicle that would be hit waits, in real time, for a manoeuvre with reserves.
const threatenedTimeout = 200 * time.Millisecond

// blockedShare is the share of the tracker's clearance below which a manoeuvre is blocked. What is between
// that and the plan's margin absorbs the jitter of sensed obstacles.
const blockedShare = 0.8

// checkAhead has the verifier look for the first time at which the manoeuvre is blocked.
func (d *Driver) checkAhead(ctx context.Context) {
	now, r := d.observer.effect(), d.reference
	if d.manoeuvre == nil || now+lookAhead/2 < d.checkedUntil || now >= r.end() {
		return
	}
	w, ahead := d.scene.worldFrom(now), d.remainder(now-r.start)
	q := w.From(ahead.X[0])
	q.Margin = blockedShare * slices.Min(r.clearance[r.knot(now):r.knot(now+lookAhead)+1])
	q.Backtracked = d.backtracked.metres
	report, _ := d.verifier.Check(context.WithoutCancel(ctx), w.Asking(q), ahead, verify.Options{IgnoreGoal: true, Recover: true})
	d.checkedUntil, d.conflict = now+lookAhead, math.Inf(1)
	d.noteBreaches(ahead, &report)
	for _, e := range report.Thin {
		// The encounter is the worst instant of its interval, so the trouble may begin with the interval.
		if at := now + d.firstContact(ahead, e, q.Margin); at < d.conflict {
			d.conflict, d.why = at, cmp.Or(d.failure(), Cause{Message: fmt.Sprintf("%s is in the way", e.Name)})
		}
	}
}

// failure is the planner's cause while it keeps failing.
func (d *Driver) failure() Cause {
	if d.failures > 0 {
		return d.why
	}
	return Cause{}
}

// firstContact goes back from an encounter to the last knot of the reference that keeps the margin.
func (d *Driver) firstContact(ahead traj.Trajectory, e verify.Encounter, margin float64) float64 {
	now, at := d.observer.effect(), e.Time
	for at > ahead.T[e.Interval] && d.scene.clearance(d.posesAt(d.reference.stateAt(now+at)), now+at, margin) < margin {
		at -= referenceStep
	}
	return at
}

// remainder returns the manoeuvre from the elapsed time to the look-ahead, with its own knots.
func (d *Driver) remainder(elapsed float64) traj.Trajectory {
	t := d.manoeuvre.Trajectory
	first, last := t.Interval(elapsed), t.Interval(elapsed+lookAhead)+1
	left := traj.Trajectory{T: t.T[first : last+1], X: t.X[first : last+1], U: t.U[first:last]}.Clone()
	d.advance(left.X[0], left.U[0], max(elapsed-left.T[0], 0))
	for k := range left.T {
		left.T[k] = max(left.T[k]-elapsed, float64(k)*negligible)
	}
	left.T[0] = 0
	return left
}

// replan asks for a manoeuvre if one is needed, and takes up an answer that is due.
func (d *Driver) replan(ctx context.Context, x []float64) {
	d.collect(ctx, x)
	if d.pending == nil && d.ready == nil && d.wantsPlan(x) {
		d.ask(ctx, x)
		d.collect(ctx, x)
	}
}

func (d *Driver) wantsPlan(x []float64) bool {
	now := d.observer.effect()
	switch {
	case now < d.retryAt || d.futile(x):
		return false
	case d.manoeuvre != nil:
		return finite(d.conflict) || d.askedIn != d.scene && now >= d.askedAt+reviewEvery && now+reviewEvery < d.reference.end()
	case d.stands(x) && now < d.idleSince+surveySeconds && !d.threatened(x):
		// A plan from a poor estimate is poor where there is little room to make up for it.
		doubt := lostDeviations * d.observer.uncertainty()
		room := d.scene.world.Margin + d.reserve.Margin + doubt
		if doubt > d.reserve.Margin && d.scene.clearance(d.posesAt(x), now, room) < room {
			d.why = Cause{Message: "measuring where the vehicle stands"}
			return false
		}
	}
	return true
}

// threatened tells whether a moving obstacle would hit the vehicle if it stopped.
func (d *Driver) threatened(x []float64) bool {
	now := d.observer.effect()
	return now < d.scene.stillFrom() && d.contactTime(d.stopFrom(x), now, now+lookAhead) < now+lookAhead
}

// futile tells whether the planner has failed repeatedly, and nothing has moved since.
func (d *Driver) futile(x []float64) bool {
	return d.failures > 1 && d.askedIn == d.scene && d.askedAt > d.scene.stillFrom() &&
		d.stands(d.failedFrom) && d.apart(x, d.failedFrom) < d.reserve.Margin/2
}

// ask starts the planner. In real time the manoeuvre begins where the vehicle will be when it is ready.
func (d *Driver) ask(ctx context.Context, x []float64) {
	now := d.observer.effect()
	q := request{scene: d.scene, start: now, state: slices.Clone(x), threatened: (d.manoeuvre == nil || finite(d.conflict)) && d.threatened(x)}
	if !d.options.Lockstep {
		q.start += d.lead
		if q.threatened {
			q.timeout = threatenedTimeout
		}
		addScaled(q.state, 1, d.reference.stateAt(q.start))
		addScaled(q.state, -1, d.reference.stateAt(now))
	}
	q.passed, q.gears = d.passedBy(q.start), d.gearsBy(q.start)
	q.backtracked, q.followed = d.backtrackedBy(q.start), d.followed.place
	d.zeroInsignificantSpeeds(q.state) // they must not decide the first gear
	if d.manoeuvre != nil {
		q.previous = plan.Previous{Trajectory: d.manoeuvre.Trajectory, Elapsed: q.start - d.reference.start}
	} else if d.failures == 0 {
		d.why = cmp.Or(d.why, Cause{Message: "planning"})
	}
	if !d.options.Lockstep {
		ctx = context.WithoutCancel(ctx) // the plan outlives the step
	}
	ctx, d.cancel = context.WithCancel(ctx)
	d.askedAt, d.askedIn = now, d.scene
	d.pending = spawn.Go(func() { d.answer = d.planner.answer(ctx, q) })
}

// zeroInsignificantSpeeds sets to 0 each speed that may well be 0.
func (d *Driver) zeroInsignificantSpeeds(x []float64) {
	for i, moving := range d.Moving {
		if moving && math.Abs(x[i]) < max(standingShare*d.Scale[i], min(arrivalDeviations*d.observer.deviation(i), probeShare*d.Scale[i])) {
			x[i] = 0
		}
	}
}

// collect takes the planner's answer, if it has one or the driver is in lockstep.
func (d *Driver) collect(ctx context.Context, x []float64) {
	now := d.observer.effect()
	if d.pending != nil && (d.options.Lockstep || d.pending.Ended()) {
		d.pending.Wait()
		d.ready = new(d.answer)
		d.cancel()
		d.pending, d.lead = nil, clamp(1.5*(now-d.askedAt), d.options.Period, max(longestLead, d.options.Period))
	}
	a := d.ready
	if a == nil || a.reference != nil && now < a.start-d.options.Period/2 {
		return
	}
	d.ready = nil
	if !sameGoal(a.scene.world, d.scene.world) || stricterGears(d.scene.world, a.scene.world) {
		return
	}
	if a.manoeuvre != nil {
		d.failures = 0
		d.consider(ctx, a, x)
		return
	}
	d.why = a.failure
	if a.interrupted {
		return
	}
	d.retryAt = now + min(firstRetry*math.Pow(2, float64(d.failures)), lastRetry)
	d.failures, d.failedFrom = d.failures+1, x
	if a.reference != nil && d.manoeuvre != nil && d.conflict-now < d.stoppingTime(x)/brakingShare && d.follows(a.reference, x) {
		// There is no room to stop along the path, but the planner has found a stop that swerves.
		d.reference, d.manoeuvre, d.idleSince = a.reference, nil, now
	}
}

// consider takes up a manoeuvre, unless the present one will do, the vehicle has missed its start, or it had better wait.
func (d *Driver) consider(ctx context.Context, a *answer, x []float64) {
	now, r := d.observer.effect(), a.reference
	if d.manoeuvre != nil && !finite(d.conflict) {
		left := d.manoeuvre.Cost * (d.reference.end() - r.start) / d.reference.Duration()
		if a.manoeuvre.Cost >= clearlyBetter*left-firstRetry*a.manoeuvre.World.TimeWeight {
			return
		}
	}
	late := now > r.start+d.options.Period/2
	if late && d.stands(r.X[0]) {
		r.start = now
	} else if late && (now >= r.end() || d.apart(x, r.stateAt(now)) > d.reserve.Margin) {
		return
	}
	if hit := d.contactTime(r, r.end(), r.end()+holdSeconds); hit < r.end()+holdSeconds && d.manoeuvre == nil &&
		d.contactTime(d.reference, now, hit+holdSeconds) >= hit+holdSeconds {
		d.retryAt, d.why = now+firstRetry, Cause{Message: "a moving obstacle has yet to pass the goal"}
		return
	}
	d.reference, d.manoeuvre, d.why, d.startSpread = r, a.manoeuvre, Cause{}, d.observer.uncertainty()
	r.guarded, d.checkedUntil, d.conflict = r.end(), math.Inf(1), math.Inf(1)
	if late || a.scene != d.scene {
		d.checkedUntil = math.Inf(-1)
		d.checkAhead(ctx)
	}
}

// Close ends any planning, and waits for that.
func (d *Driver) Close() {
	if d.pending != nil {
		d.cancel()
		<-d.pending.Done()
		d.pending = nil
	}
}
