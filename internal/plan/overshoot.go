package plan

import (
	"slices"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// overruns lists the limits that the start breaks by more than the verifier's tolerance, and may recover from.
func overruns(w *world.World, e *dynamics.Evaluator) []dynamics.Overrun {
	return slices.DeleteFunc(e.Overruns(w.Start), func(o dynamics.Overrun) bool { return o.Excess <= verify.Tolerance || !o.Recoverable() })
}

// overshoot is the best stop from a moving start, once that is known, and how it misses the margin if it does.
type overshoot struct {
	stop      traj.Trajectory
	clearance float64
	// seconds is for how long less than the margin is excused: to stop, and to get clear again.
	seconds float64
}

func (o *overshoot) excuse(e *ends) {
	if o.seconds > 0 {
		e.searchMargin, e.tight = min(e.searchMargin, max(o.clearance, 0)), joined(e.tight, "the start is moving too fast to keep the margin")
	}
}

// stopping is the job that finds the best stop, once a guess has failed or there is none. If even that
// overshoots the margin, no other job can succeed as it is, so the plan begins again.
type stopping struct{}

func (stopping) outlook(s *scheduler) outlook {
	if !s.incumbent.usable && slices.ContainsFunc(s.goals, func(g goal) bool { return g.rejected > 0 }) {
		return outlook{0, first}
	}
	return outlook{0, search.LastResort}
}

func (stopping) run(s *scheduler) {
	const settlingSeconds = 1
	if len(s.queue) == 0 && !slices.ContainsFunc(s.goals, func(g goal) bool { return failure.ReasonOf(g.failure) == failure.Undecided }) {
		return // the failure is certain
	}
	stop, report := s.quickestStop(s.ctx, restingAnywhere(s.world))
	switch verdict := report.Verdict(); {
	case len(stop.U) == 0 || verdict == verify.Broken:
	case verdict == verify.Clear:
		s.overshoot.stop = stop
		for _, v := range s.searched {
			s.searchAfterStop(v)
		}
	default:
		s.overshoot, s.queue, s.spent[0] = overshoot{stop, report.Clearance, 2*stop.Duration() + settlingSeconds}, nil, 0
		s.openGoals(nil)
	}
}

// searchAfterStop queues the search that goes on from the best stop. A search knows only roughly how a
// vehicle stops, and all overlap with the margin is alike to it. These guesses have the true stop and its clearance.
func (s *scheduler) searchAfterStop(v *variant) {
	stop := &s.overshoot.stop
	if len(stop.U) == 0 || v.concession&contact != 0 {
		return
	}
	standing := v.world.Among(v.world.Later(stop.Duration())).Asking(v.world.AfterStop(*stop))
	if ends := s.inspectEnds(standing); ends.collision == "" {
		j := s.newSearching(v, ends.forSearch(standing), ends.searchMargin)
		j.before, j.auxiliary = stop, true
		s.add(j)
	}
}

// onlyOvershoots reports whether a trajectory is inside the margin only while its moving start excuses that.
func onlyOvershoots(task *ocp.Task, r *verify.Report) bool {
	return task.Overshoot > 0 && !slices.ContainsFunc(r.Thin, func(e verify.Encounter) bool { return e.Time > task.Overshoot })
}
