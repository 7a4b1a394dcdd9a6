package drive

import (
	"context"
	"fmt"
	"time"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Manoeuvre is a verified plan, and the world with the reserves in which it was made.
type Manoeuvre struct {
	plan.Outcome
	World *world.World
	Took  time.Duration

	passed int // via points that it leaves out
}

// planner finds manoeuvres. It serves one request at a time, on a goroutine of its own.
type planner struct {
	*weights
	inner   *plan.Planner
	reserve Reserve
	derated scenario.Vehicle
	world   *world.World // the latest, whose compiled vehicle and map the next one keeps
}

// request asks for a manoeuvre from a state at a time.
type request struct {
	scene    *scene
	start    float64
	state    []float64
	passed   int // via points
	gears    gearLog
	followed float64 // metres of the line
	// backtracked is as a world.Query's.
	backtracked []float64
	// previous, if it has a trajectory, is kept to unless another is clearly better.
	previous plan.Previous
	// threatened means that to stop is to be hit.
	threatened bool
	// timeout, if positive, limits the search for a manoeuvre with reserves.
	timeout time.Duration
}

// remaining returns the scenario with its times counted from the start, and without the via points that lie behind.
func (q request) remaining() *scenario.Scenario {
	s := q.scene.from(q.start)
	s.Via = s.Via[q.passed:]
	return s
}

// answer has a manoeuvre and its reference, or says why there is none. It may then have a way to stop.
type answer struct {
	request
	manoeuvre *Manoeuvre
	reference *reference
	failure   Cause
	// interrupted means that the failure says nothing about the scene.
	interrupted bool
}

// clearlyBetter is the share of a manoeuvre's cost that another must undercut to take its place.
const clearlyBetter = 0.75

// keptClearance is what the tracker keeps: it may use up half of the reserve.
func (r Reserve) keptClearance(s *scene) float64 { return s.world.Margin + r.Margin/2 }

// answer takes the widest margin that gives a manoeuvre. The next narrower one is tried even so, since
// the reserve may have closed a door and left only a long way round.
func (p *planner) answer(ctx context.Context, q request) answer {
	began, s := time.Now(), q.remaining()
	shapes := s.Vehicle
	s.Vehicle = p.derated
	s.Vehicle.Shape, s.Vehicle.Attachments, s.Vehicle.GearChangeTime = shapes.Shape, shapes.Attachments, shapes.GearChangeTime
	base, err := p.world.Rebuild(ctx, s)
	if err != nil {
		return answer{request: q, failure: Cause{failure.ReasonOf(err), err.Error()}, interrupted: ctx.Err() != nil}
	}
	p.world = base
	if why := checkExtent(base, q.state); why != (Cause{}) {
		return answer{request: q, failure: why}
	}

	limited := ctx
	if q.timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, q.timeout)
		defer cancel()
	}
	var best, last Manoeuvre
	margins := p.reserve.margins(base.Margin)
	for rung, margin := range margins {
		share := 1 - float64(rung)/4
		w := q.gears.leftIn(p.reserve.apply(q.onwards(base, p.reserve), p.Vehicle, q.state, margin, share), share*p.reserve.Margin)
		w = p.reserve.guardZones(w, q.backtracked, share)
		last = Manoeuvre{Outcome: p.plan(limited, w, q.previous), World: w, passed: q.passed}
		if !best.Found {
			best = last
			continue
		}
		if last.Found && last.Cost+detourSeconds*w.TimeWeight < detour*best.Cost {
			best = last
		}
		break
	}
	if !best.Found && q.threatened {
		best = p.flee(ctx, q)
	}
	a := answer{request: q, interrupted: ctx.Err() != nil}
	switch {
	case best.Found && best.Trajectory.Duration() > longestManoeuvre.Seconds():
		a.failure = Cause{failure.Undecided, fmt.Sprintf("the manoeuvre would take %.3g hours, more than the limit of %g: give a nearer goal",
			best.Trajectory.Duration()/time.Hour.Seconds(), longestManoeuvre.Hours())}
		return a
	case best.Found:
		a.manoeuvre, best.Took = &best, time.Since(began)
		a.reference = p.newReference(p.subdivided(best.Trajectory), q.start, q.scene, p.reserve.keptClearance(q.scene))
		return a
	case last.Braking != nil:
		a.reference = p.newReference(p.subdivided(*last.Braking), q.start, q.scene, p.reserve.keptClearance(q.scene))
	}
	a.failure = Cause{last.Reason, fmt.Sprintf("there is no manoeuvre with a margin of %.3g m: %s", last.World.Margin, last.Message)}
	return a
}

// longestManoeuvre bounds the memory of a reference, which takes about 20 MB an hour.
const longestManoeuvre = 10 * time.Hour

// checkExtent is for an estimate that is far from its measurements, as for a step after the frame has changed.
func checkExtent(w *world.World, x []float64) Cause {
	if metres := w.Asking(w.From(x)).Extent(); metres > world.MaxExtent {
		return Cause{failure.Undecided, fmt.Sprintf("the vehicle is estimated to be %.4g km from its goal, more than the limit of %g km", metres/1e3, world.MaxExtent/1e3)}
	}
	return Cause{}
}

// flee plans with the whole of each limit and next to no margin: any manoeuvre is better than being hit.
func (p *planner) flee(ctx context.Context, q request) Manoeuvre {
	const marginShare = 0.3 // of the reserve: one standard deviation
	whole, err := p.world.Rebuild(ctx, q.remaining())
	if err != nil {
		return Manoeuvre{}
	}
	w := q.gears.leftIn(p.reserve.apply(q.onwards(whole, p.reserve), p.Vehicle, q.state, marginShare*p.reserve.Margin, marginShare), 0)
	w = p.reserve.guardZones(w, q.backtracked, marginShare)
	return Manoeuvre{Outcome: p.inner.Plan(ctx, w, nil), World: w, passed: q.passed}
}

// Giving up part of the reserve must undercut this share of the cost, by this many seconds.
const detour, detourSeconds = 0.7, 3

func (p *planner) plan(ctx context.Context, w *world.World, previous plan.Previous) plan.Outcome {
	p.inner.Budget = plan.BudgetOf(ctx)
	if len(previous.Trajectory.U) == 0 {
		return p.inner.Plan(ctx, w, nil)
	}
	kept := p.inner.Replan(ctx, w, previous)
	if kept.Stats.WarmStarted {
		if fresh := p.inner.Plan(ctx, w, nil); fresh.Found && fresh.Cost < clearlyBetter*kept.Cost {
			return fresh
		}
	}
	return kept
}
