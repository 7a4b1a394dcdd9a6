package plan

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/rule"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// brake returns the quickest stop that it can verify to be free of contact, or
// nil, and a note for the user. It is a plan like any other, whose goal is rest
// anywhere, so it may swerve.
func (p *Planner) brake(ctx context.Context, w *world.World) (*traj.Trajectory, string) {
	stopping := restingAnywhere(w)
	stop, report := p.quickestStop(ctx, stopping)
	switch report.Verdict() {
	case verify.Broken:
		return nil, "no way to brake was found either: " + report.Faults[0].Text
	case verify.Colliding:
		return nil, "even braking collides: it " + describeEpisodes(w, &report)
	}
	return &stop, joined(fmt.Sprintf("braking to a stop in %.2f s is free of contact", stop.Duration()), p.standingHazard(ctx, stopping, stop))
}

// quickestStop keeps as much of the margin as it can. If ctx ends, the report has a fault.
func (p *Planner) quickestStop(ctx context.Context, stopping *world.World) (traj.Trajectory, verify.Report) {
	first := p.workers[0]
	e := first.evaluatorFor(stopping)
	stop := traj.New(0, len(stopping.Start), 0)
	copy(stop.X[0], stopping.Start)
	report, _ := first.verifier.Check(ctx, stopping, stop, verify.Options{})
	if report.Verdict() == verify.Broken {
		task := ocp.Task{
			World: stopping, Transcription: ocp.Transcribe(stopping, ocp.Scheme{}), Formulation: avoid.Planes,
			Margin: askedMargin(stopping), Intrusive: true, Terms: rule.Terms(stopping),
		}
		p.each(1, 1, func(first *worker, _ int) { first.improve(ctx, task, slowingDown(stopping, e), nil, &p.attempts[0]) })
		stop, report = p.attempts[0].trajectory, p.attempts[0].report
	}
	if stop.T == nil {
		report.Faults = []verify.Fault{{Text: "there was no time"}}
	}
	return stop, report
}

// restingAnywhere returns the world whose goal fixes just the states that make
// the vehicle move, at 0, and whose cost is time.
func restingAnywhere(w *world.World) *world.World {
	stopping := w.To(world.Exactly(make([]float64, len(w.Start))))
	stopping.TravelWeights = world.TravelWeights{}
	stopping.Gearbox.Changes, stopping.Gearbox.Reverse = world.Allowance{}, world.Allowance{} // they belong to the route
	stopping.TimeWeight, stopping.InputWeights = 1, slices.Repeat([]float64{1e-3}, len(w.InputWeights))
	for i := range stopping.Goal.Free {
		stopping.Goal.Free[i] = !w.Traits.Moves(i)
	}
	return w.Asking(stopping).Among(w.WithZones(nil)) // no zone's rule must stand in the way of a stop
}

// slowingDown is a guess in which the fixed states fall evenly to 0, and the free ones follow.
func slowingDown(w *world.World, e *dynamics.Evaluator) traj.Trajectory {
	const intervals, leastShare = 12, 0.2
	share := leastShare
	for i, state := range w.Model.States {
		if low, high := state.Limits(); !w.Goal.Free[i] && high > low {
			share = max(share, math.Abs(w.Start[i])/((high-low)/2))
		}
	}
	rise := w.Traits.RiseTime
	if rise == 0 {
		rise = 1
	}
	t, step := traj.New(intervals, len(w.Start), len(w.Model.Inputs)), 1.2*share*rise/intervals
	copy(t.X[0], w.Start)
	for k := range t.U {
		copy(t.U[k], w.RestInputs())
		t.T[k+1] = t.T[k] + step
		e.Advance(t.X[k], t.U[k], step, 1, t.X[k+1])
		for i, free := range w.Goal.Free {
			if !free {
				t.X[k+1][i] = w.Start[i] * float64(intervals-k-1) / intervals
			}
		}
	}
	return t
}

// standingHazard warns if a moving obstacle later reaches the place where the vehicle stops.
func (p *Planner) standingHazard(ctx context.Context, w *world.World, stop traj.Trajectory) string {
	hit, ok := p.workers[0].verifier.FirstHit(ctx, w, stop.X[len(stop.U)], stop.Duration())
	if !ok {
		return ""
	}
	return fmt.Sprintf("but if the vehicle then stands still, %s hits it by %.2f s", hit.Name, hit.Time)
}
