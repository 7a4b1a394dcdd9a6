package plan

import (
	"context"
	"math"
	"time"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/route"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// The preferred margin is sought only once there is a trajectory without it. So it cannot make a plan fail.

const (
	// Another way is looked for if the best has less than this share of the room that is wanted,
	squeezed = 0.7
	// and taken if it has that, and is at most this many times as long and as costly.
	worthDetour = 1.3
	// Its search gets this share of the budget.
	detourPatience = 0.02
	// No detour avoids a squeeze within so many of the vehicle's reaches of an end.
	endReaches = 2
)

// prefersRoom reports whether a trajectory has less room than is preferred.
func (p *Planner) prefersRoom(w *world.World, o *Outcome) bool {
	return o.Found && len(o.Trajectory.U) > 0 && o.Report.Verdict() >= verify.Tight && !p.options.Scheme.AsPublished &&
		w.PreferredMargin > w.LeastMargin() && o.Report.Clearance < w.PreferredMargin-verify.Tolerance
}

// makeRoom returns the outcome moved away from the obstacles, or as it is if that fails.
func (p *Planner) makeRoom(ctx context.Context, w *world.World, e *ends, o Outcome) Outcome {
	if !p.prefersRoom(w, &o) || ctx.Err() != nil {
		return o
	}
	task := p.task(w, e, false)
	task.Transcription, task.Formulation, task.Preferred = p.transcribed(w), p.options.Formulations[0], w.PreferredMargin
	// better hands out the last attempt, if it has a verdict as good and so much room.
	better := func(room, cost float64) {
		if a := &p.attempts[0]; a.usable && a.report.Verdict() >= o.Report.Verdict() && a.report.Clearance >= room && a.cost <= cost {
			o = p.outcome(w, e, a)
		}
	}
	p.each(1, 1, func(first *worker, _ int) {
		if p.attempts[0].guess = o.Trajectory; o.Guess != nil {
			p.attempts[0].guess = *o.Guess
		}
		first.improve(ctx, task, markedFor(w, o.Trajectory), nil, &p.attempts[0])
	})
	better(min(o.Report.Clearance, w.Margin)-verify.Tolerance, math.Inf(1))

	wanted := squeezed * p.roomOnRoute(w, o.Trajectory)
	if guess := p.widerWay(ctx, w, &o, wanted); guess != nil {
		p.each(1, 1, func(first *worker, _ int) { first.optimise(ctx, task, *guess, &p.attempts[0]) })
		better(wanted, worthDetour*o.Cost)
	}
	return o
}

// roomOnRoute is the preferred margin, or less if that is all that the trajectory's ends and via points have.
func (p *Planner) roomOnRoute(w *world.World, t traj.Trajectory) float64 {
	first, room := p.workers[0], w.PreferredMargin
	for _, k := range append([]int{0, len(t.U)}, t.Marks...) {
		first.evaluatorFor(w).Poses(t.X[k], first.poses)
		if nearest, found := w.Exact.Nearest(w.Bodies, first.poses, t.T[k], room); found {
			room = nearest.Distance
		}
	}
	return room
}

// widerWay returns a guess with so much room, if the outcome lacks that and a short detour has it.
func (p *Planner) widerWay(ctx context.Context, w *world.World, o *Outcome, room float64) *traj.Trajectory {
	if o.Report.Clearance >= room || room <= w.Margin || ctx.Err() != nil {
		return nil
	}
	first := p.workers[0]
	for _, x := range [2][]float64{o.Trajectory.X[0], o.Trajectory.X[len(o.Trajectory.U)]} {
		if first.evaluatorFor(w).Poses(x, first.poses); first.poses[0].T.Sub(o.Report.Closest.Point).Norm() < endReaches*w.Bodies[0].Reach {
			return nil
		}
	}
	defer func(began time.Time) { p.stats.Search += time.Since(began) }(time.Now())
	if p.searcher.Length(ctx, w, o.Trajectory, room) > worthDetour*w.Manners(first.evaluatorFor(w), o.Trajectory).Distance {
		return nil
	}
	roomy := w.WithExtras(func(_ int, extra float64) float64 { return max(w.Margin+extra-room, 0) })
	p.searcher.Reset(roomy, search.Options{Margin: room, Thoroughness: int(Fast), Patience: detourPatience})
	guesses, _ := p.searcher.Next(ctx, 1)
	for _, g := range guesses {
		if !g.Doubtful && g.Cost*w.SecondWeight() < worthDetour*o.Cost {
			return &g.Trajectory
		}
	}
	return nil
}

// markedFor gives a trajectory the marks of the world's route, unless it has them.
func markedFor(w *world.World, t traj.Trajectory) traj.Trajectory {
	if t.Marks != nil || len(w.Via) == 0 && w.Approach == 0 {
		return t
	}
	return route.Marked(w, t)
}
