package plan

import (
	"context"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// overruns lists the limits that the start breaks by more than the verifier's tolerance, and may recover from.
func overruns(w *world.World, e *dynamics.Evaluator) []dynamics.Overrun {
	return slices.DeleteFunc(e.Overruns(w.Start), func(o dynamics.Overrun) bool { return o.Excess <= verify.Tolerance || !o.Recoverable() })
}

// seekFree seeks a trajectory without contact, and again if it turns out that the start overshoots the margin.
func (p *Planner) seekFree(ctx context.Context, w *world.World, e *ends, own *traj.Trajectory) Outcome {
	o := p.seek(ctx, w, e, own, false)
	if !o.Found && (e.overshoot > 0 || p.findOvershoot(ctx, w, e)) {
		return p.seek(ctx, w, e, p.stopFirst(ctx, w, *e.stop), false)
	}
	return o
}

// stopFirst returns the guess that stops and plans on from there, or nil. It has the stop's clearance, which
// the search, for which all overlap with the margin is alike, would not look for.
func (p *Planner) stopFirst(ctx context.Context, w *world.World, stop traj.Trajectory) *traj.Trajectory {
	standing := *w
	standing.Start = stop.X[len(stop.U)]
	e := p.inspectEnds(&standing)
	if e.stop = new(traj.Trajectory); e.collision != "" {
		return nil
	}
	onward := p.seek(ctx, &standing, &e, nil, false)
	if !onward.Found {
		return nil
	}
	whole, rest := stop.Clone(), onward.Trajectory
	for _, t := range rest.T[1:] {
		whole.T = append(whole.T, stop.Duration()+t)
	}
	for _, mark := range rest.Marks {
		whole.Marks = append(whole.Marks, len(stop.U)+mark)
	}
	whole.X, whole.U = append(whole.X, rest.X[1:]...), append(whole.U, rest.U...)
	return &whole
}

// findOvershoot is for after a failure. It reports, once, that the start moves so that even the best stop
// cannot keep the margin. The ends then allow less of it, for as long as it takes to stop and get clear again.
func (p *Planner) findOvershoot(ctx context.Context, w *world.World, e *ends) bool {
	const settlingSeconds = 1
	if e.stop != nil || p.options.Scheme.AsPublished {
		return false
	}
	stop, report := p.quickestStop(ctx, restingAnywhere(w))
	e.stop = &stop
	if verdict := report.Verdict(); len(stop.U) == 0 || verdict == verify.Clear || verdict == verify.Broken {
		return false
	}
	e.overshoot, e.searchMargin = 2*stop.Duration()+settlingSeconds, min(e.searchMargin, max(report.Clearance, 0))
	e.tight = joined(e.tight, "the start is moving too fast to keep the margin")
	return true
}

// onlyOvershoots reports whether a trajectory is inside the margin only while its moving start excuses that.
func onlyOvershoots(task *ocp.Task, r *verify.Report) bool {
	return task.Overshoot > 0 && !slices.ContainsFunc(r.Thin, func(e verify.Encounter) bool { return e.Time > task.Overshoot })
}
