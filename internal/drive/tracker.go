package drive

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
	"github.com/obca/obca/internal/world/zone"
)

// tracker is linear time-varying model predictive control. It linearises about the present state and the
// reference's later ones, and solves one quadratic program, whose variables are the changes to those
// states and to the reference's inputs, in the weights' units.
//
// The inputs' limits are hard. All else is soft, so that there is an answer from any state.
type tracker struct {
	*weights
	zones        zone.Finder
	filter       *filter
	reserve      Reserve
	period, step float64 // the length of the first interval, and of the others

	problem nlp.Problem
	solver  ipm.Solver
	arena   simd.Arena
	stages  [horizon + 1]trackedStage
	hessian matrix
}

// trackedStage is the part of a stage that the solver does not see.
type trackedStage struct {
	defect            []float64 // by which the interval misses the reference's next state, in units
	frame             nlp.Frame
	limits, clearance softRows
	kept              float64 // the clearance to keep
}

const (
	horizon = 12 // intervals
	// The horizon is this much longer than a stop from cruising speed.
	horizonShare = 1.5
)

var trackerSettings = nlp.Settings{Barrier: 0.02, FinalBarrier: 2e-4, Feasibility: 1e-3, Optimality: 1e-3, MaxIterations: 40}

func newTracker(w *weights, f *filter, period float64) *tracker {
	t := &tracker{weights: w, filter: f, period: period, hessian: newMatrix(w.n+w.m, w.n+w.m)}
	t.step = max(period, referenceStep, horizonShare*w.stoppingTime(w.cruise)/horizon)
	t.problem = nlp.Problem{States: w.n, Inputs: w.m, Functions: t, Scale: slices.Repeat([]float64{1}, w.n+w.m), RowScale: 1}
	return t
}

// track returns the input for the state x at the time now, and the least share of the clearance to keep
// that it expects over its horizon.
func (t *tracker) track(ctx context.Context, r *reference, s *scene, x []float64, now float64) (u []float64, kept float64) {
	t.transcribe(r, s, slices.Clone(x), now)
	t.solver.Solve(ctx, &t.problem, trackerSettings) // if cut short, its iterate is still within the inputs' limits

	u = make([]float64, t.m)
	r.meanInput(now, now+t.period, t.Rest, u)
	for j, rest := range t.Rest {
		if change := t.problem.Stages[0].Z[t.n+j] * t.units[t.n+j]; finite(change) {
			u[j] += change
		}
		low, high := t.input(j).Limits()
		u[j] = clamp(rest+(u[j]-rest)/t.filter.inputGain(j), low, high)
	}
	kept = 1
	for k := range t.stages {
		if stage := &t.stages[k]; stage.kept > 0 {
			kept = min(kept, 1+stage.clearance.least(t.problem.Stages[k].Z)*t.length/stage.kept)
		}
	}
	return u, kept
}

// evades tells whether an obstacle pushes the last solution off its reference, faster than a vehicle that stands.
func (t *tracker) evades() bool {
	pushed, moves, change := false, false, make([]float64, t.n)
	for k := range t.stages {
		for i := range change {
			change[i] = t.problem.Stages[k].Z[i] * t.units[i]
		}
		pushed = pushed || slices.ContainsFunc(t.stages[k].clearance.values, func(room float64) bool { return room < 0 })
		moves = moves || !t.stands(change)
	}
	return pushed && moves
}

// transcribe builds the program. The solver's last stage can have no cost, so the terminal cost has a
// stage of its own, which leads nowhere.
func (t *tracker) transcribe(r *reference, s *scene, x []float64, now float64) {
	t.arena.Reset()
	t.problem.Stages, t.problem.Frames = t.problem.Stages[:0], t.problem.Frames[:0]
	for range horizon + 2 {
		stage := nlp.NewStage(&t.arena, t.n, t.m)
		for i := range stage.Z {
			stage.Lower[i], stage.Upper[i] = math.Inf(-1), math.Inf(1)
		}
		t.problem.Stages = append(t.problem.Stages, stage)
	}
	clear(t.problem.Stages[0].Lower[:t.n])
	clear(t.problem.Stages[0].Upper[:t.n])

	u := t.arena.Vector(t.m)
	for k := range t.stages {
		seconds, stage := t.step, &t.problem.Stages[k]
		if k == 0 {
			seconds = t.period
		}
		r.meanInput(now, now+seconds, t.Rest, u)
		t.setCost(k, r, x, now, seconds)
		t.stages[k].defect = t.arena.Vector(t.n)
		t.setRows(k, r, s, x, u, now)
		if k == horizon {
			break
		}
		speed := t.world.Speed(x, u)
		if t.world.Traits.SteerPerMetre > 0 {
			speed = (math.Abs(speed) + math.Abs(t.world.Speed(r.stateAt(now+seconds), u))) / 2
		}
		for j, rest := range t.Rest {
			low, high := t.inputLimits(j, speed)
			gain, unit := t.filter.inputGain(j), t.units[t.n+j]
			stage.Lower[t.n+j], stage.Upper[t.n+j] = (rest+gain*(low-rest)-u[j])/unit, (rest+gain*(high-rest)-u[j])/unit
		}
		for i, row := range t.linearize(x, u, seconds) {
			for j, slope := range row {
				stage.Jacobian.Row(i)[j] = slope * t.units[j] / t.units[i]
			}
		}
		now += seconds
		defect := t.stages[k].defect
		copy(defect, x)
		r.Interpolate(now-r.start, x)
		for i := range defect {
			defect[i] = (defect[i] - x[i]) / t.units[i]
		}
	}
}

// setCost scales the cost to about 1 for each stage, as the solver expects.
func (t *tracker) setCost(k int, r *reference, x []float64, now, seconds float64) {
	t.hessian.clear()
	t.addRunningCost(t.hessian, x, seconds)
	if k == horizon {
		for i, row := range r.costToGo[r.knot(now)] {
			copy(t.hessian[i], row)
		}
	}
	for i, row := range t.hessian {
		for j, value := range row {
			t.problem.Stages[k].Hessian.Row(i)[j] = value * t.units[i] * t.units[j] / t.step
		}
	}
}

// Evaluate implements nlp.Functions. It sets the gradients too, which the costs need.
func (t *tracker) Evaluate() {
	for k := range t.stages {
		stage, own := &t.problem.Stages[k], &t.stages[k]
		copy(stage.Next, own.defect)
		simd.AddMulVec(stage.Next, &stage.Jacobian, stage.Z)
		clear(stage.Gradient)
		simd.AddMulVec(stage.Gradient, &stage.Hessian, stage.Z)
		stage.Cost = dot(stage.Gradient, stage.Z) / 2
		copy(own.frame.Features, stage.Z)
	}
}

// Differentiate implements nlp.Functions. The program is quadratic, so nothing is left to do.
func (t *tracker) Differentiate(float64) {}
