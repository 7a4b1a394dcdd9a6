package plan

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/verify"
)

const (
	// A solve that ends further than this from feasible is not worth repairing.
	hopelessViolation = 1e-2
	// A shortfall of clearance up to this, in metres, is made up by a wider
	// margin alone. A greater one needs a shorter interval too.
	smallShortfall = 4e-3
	// One plane for a whole interval keeps it from bending round a corner. That may cost up to this share
	// of its travel in room, which its halves can win back.
	bendShare = 0.02
	// A cap of this share of its length halves an interval, and lets the halves grow a little.
	splitShare = 0.6
)

// repair decides whether another solve is worthwhile, and returns its start.
//
// The program is exact only to the order of its integrator and its cubics. Where
// the verifier finds that this matters, intervals are split or margins widened.
func (w *worker) repair(task *ocp.Task, a *attempt, summary nlp.Summary) (knots traj.Trajectory, warm *ocp.Memory, again bool) {
	t, r := a.trajectory, &a.report
	if !(summary.Violation < hopelessViolation) || len(r.Defects) != len(t.U) {
		return knots, nil, false
	}
	e := w.evaluatorFor(task.World)
	finish := func() (traj.Trajectory, *ocp.Memory, bool) {
		if !w.program.Cramped() || task.Scheme.Duration > 0 {
			return knots, nil, false
		}
		w.logf("placing new knots")
		return placeKnots(*task, e, t, w.options.Effort), nil, true
	}
	if r.Verdict() == verify.Clear {
		return finish()
	}
	w.program.Remember(&w.memory)
	longest := accurateSteps(t, r)
	again = r.Verdict() == verify.Broken
	for k, shortfall := range w.shortfalls(task, r) {
		slack, step := w.program.Slack(k), t.T[k+1]-t.T[k]
		switch {
		case slack > verify.Tolerance/2 && !task.Intrusive && !endsInsideMargin(task) && t.T[k] >= task.Overshoot && shortfall > 0:
			if slack > bendShare*travel(task.World, t.X[k], t.X[k+1]) {
				return finish() // the guess leads where there is no room
			}
			longest[k] = min(longest[k], splitShare*step)
		case shortfall <= 0, slack > verify.Tolerance/2 && shortfall < slack+smallShortfall:
			continue
		case shortfall > smallShortfall || w.memory.Widened(k):
			longest[k] = min(longest[k], splitShare*step)
			w.memory.Widen(k, max(shortfall-slack, 0)/4)
		default:
			longest[k] = min(longest[k], 1.1*step)
			w.memory.Widen(k, shortfall)
		}
		again = true
	}
	w.sources = w.sources[:0]
	for k, limit := range longest {
		w.memory.Cap(k, limit)
		for range int(math.Ceil((t.T[k+1] - t.T[k]) / limit)) {
			w.sources = append(w.sources, k)
		}
	}
	return subdivided(e, t, w.sources), &w.memory, again && len(w.sources) <= ocp.MostIntervals
}

// accurateSteps gives the longest that each interval may be for its error to
// stay well inside the tolerance. The error of a Runge-Kutta step grows with
// the fifth power of its length. The solver profits from errors and would move
// them elsewhere, so even an accurate interval may grow only a little.
func accurateSteps(t traj.Trajectory, r *verify.Report) []float64 {
	const errorShare, mostGrowth, mostPieces = 0.4, 1.25, 8
	longest := make([]float64, len(t.U))
	for k := range longest {
		growth := mostGrowth
		if excess := max(r.Defects[k], r.Outside[k]-verify.Tolerance*(1-errorShare)) / (errorShare * verify.Tolerance); excess > 0 {
			growth = max(min(math.Pow(excess, -0.2), mostGrowth), 1.0/mostPieces)
		}
		longest[k] = growth * (t.T[k+1] - t.T[k])
	}
	for _, k := range r.Abrupt { // that law holds only once the steps resolve the feature
		longest[k] = (t.T[k+1] - t.T[k]) / mostPieces
	}
	return longest
}

// shortfalls gives, for each interval, how much nearer it comes to an obstacle
// than the program asked for.
func (w *worker) shortfalls(task *ocp.Task, r *verify.Report) []float64 {
	shortfalls := make([]float64, len(r.Defects))
	asked := task.Margin
	for part, clearance := range task.Crowded {
		asked = min(asked, clearance-task.World.Obstacles.All[part].Extra)
	}
	for _, thin := range r.Thin {
		missed := asked + task.World.Exact.All[thin.Part].Extra - thin.Clearance
		if thin.Interval < len(shortfalls) && missed > verify.Tolerance/2 && !math.IsInf(missed, 0) {
			shortfalls[thin.Interval] = max(shortfalls[thin.Interval], missed)
		}
	}
	return shortfalls
}

// subdivided returns the trajectory with each interval cut into as many equal
// parts as it has entries in sources, which is in order.
func subdivided(e *dynamics.Evaluator, t traj.Trajectory, sources []int) traj.Trajectory {
	out := traj.New(len(sources), len(t.X[0]), len(t.U[0]))
	for first, end := 0, 0; first < len(sources); first = end {
		k := sources[first]
		for end < len(sources) && sources[end] == k {
			end++
		}
		step := (t.T[k+1] - t.T[k]) / float64(end-first)
		copy(out.X[first], t.X[k])
		for i := first; i < end; i++ {
			copy(out.U[i], t.U[k])
			out.T[i+1] = out.T[i] + step
			if i > first {
				e.Advance(out.X[i-1], t.U[k], step, 1, out.X[i])
			}
		}
	}
	copy(out.X[len(sources)], t.X[len(t.U)])
	for _, mark := range t.Marks {
		k, _ := slices.BinarySearch(sources, mark)
		out.Marks = append(out.Marks, k)
	}
	return out
}
