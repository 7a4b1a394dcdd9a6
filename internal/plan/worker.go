package plan

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/flat"
	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/simd"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// worker is the memory of one goroutine.
type worker struct {
	options  *Options
	program  ocp.Program
	solver   nlp.Solver
	verifier *verify.Verifier
	memory   ocp.Memory
	spare    ocp.Memory // of a solve that may not be kept
	sources  []int
	scratch  simd.Arena
	stats    Stats

	system    *dynamics.System
	evaluator *dynamics.Evaluator
	poses     []geom.Pose
}

func newWorker(options *Options) *worker {
	return &worker{options: options, solver: options.NewSolver(), verifier: verify.New()}
}

// reserve spares the first solve its page faults.
func (w *worker) reserve() {
	w.program.Reserve()
	if own, ok := w.solver.(*ipm.Solver); ok {
		own.Reserve()
	}
}

func (w *worker) evaluatorFor(scene *world.World) *dynamics.Evaluator {
	if w.system != scene.System {
		w.system, w.evaluator, w.poses = scene.System, scene.System.Evaluator(), make([]geom.Pose, len(scene.Bodies))
	}
	return w.evaluator
}

// The solver's settings. Together the last barrier and the optimality leave
// about 0.1% in the cost, and the feasibility is well inside the verifier's tolerance.
var coldStart = nlp.Settings{Barrier: 1e-2, FinalBarrier: 2e-4, Feasibility: 3e-5, Optimality: 4.5e-4, MaxIterations: 150}

const (
	warmBarrier = 1e-3
	// mostRounds bounds how often a trajectory is repaired and solved again.
	mostRounds = 8
)

// optimise turns a guess into the best trajectory that it can.
func (w *worker) optimise(ctx context.Context, task ocp.Task, guess traj.Trajectory, a *attempt) {
	a.guess = guess
	if len(guess.U) == 0 || !(guess.Duration() > 0) {
		return
	}
	e := w.evaluatorFor(task.World)
	if len(task.World.Obstacles.Moving) == 0 { // or it would lose its schedule
		guess = paced(task.World, e, guess)
	}
	w.improve(ctx, task, placeKnots(task, e, guess, w.options.Effort), nil, a)
	// The distance form has no slack, so it cannot leave an overlap. The signed one finds it a start that is clear.
	if task.Formulation == avoid.Distance && !task.Scheme.AsPublished && !a.usable && !a.rival.lost() && ctx.Err() == nil {
		signed := task
		signed.Formulation = avoid.SignedDistance
		w.improve(ctx, signed, placeKnots(task, e, guess, w.options.Effort), nil, a)
		if a.usable {
			w.improve(ctx, task, a.trajectory, nil, a)
		}
	}
	w.makeRoom(ctx, task, a)
}

// placeKnots gives a guess the knots of the task's scheme.
func placeKnots(task ocp.Task, e *dynamics.Evaluator, guess traj.Trajectory, effort Effort) traj.Trajectory {
	if fixed := task.Scheme.Duration; fixed > 0 {
		guess = stretched(task.World, guess, fixed/guess.Duration())
	}
	if !task.Scheme.AsPublished {
		return ocp.Mesh(task.World, e, guess, efforts[effort].fineness)
	}
	// The paper has a knot for each step of its search.
	const secondsPerKnot, metresPerKnot, fewestKnots = 0.4, 0.1, 10
	knots := guess.Duration() / secondsPerKnot
	if len(task.World.Position) == 3 {
		knots = 0
		for k := range guess.U {
			farthest := 0.0
			for _, i := range task.World.Position {
				farthest = max(farthest, math.Abs(guess.X[k+1][i]-guess.X[k][i]))
			}
			knots += farthest / metresPerKnot
		}
	}
	return ocp.EvenMesh(guess, int(min(max(math.Ceil(knots), fewestKnots), ocp.MostIntervals)))
}

// improve solves, verifies and repairs, and leaves the best round in a. warm,
// if not nil, continues in the intervals w.sources.
func (w *worker) improve(ctx context.Context, task ocp.Task, knots traj.Trajectory, warm *ocp.Memory, a *attempt) {
	task.Overruns = overruns(task.World, w.evaluatorFor(task.World))
	for k, u := range knots.U {
		task.OwnCost += math.Abs(w.evaluatorFor(task.World).Cost(knots.X[k], u)) / float64(len(knots.U))
	}
	for range mostRounds {
		round, summary := w.solve(ctx, task, knots, warm, &a.rival)
		a.work += workPerKnot * summary.Iterations * len(knots.U)
		if round.trajectory.T == nil {
			return
		}
		if round.betterThan(a) {
			round.guess, round.memory, round.rival, round.work = a.guess, a.memory, a.rival, a.work
			w.program.Remember(a.memory)
			*a = round
			if w.options.Explain {
				a.planes = w.program.Planes()
			}
		}
		var again bool
		if knots, warm, again = w.repair(&task, &round, summary); !again || task.Scheme.AsPublished || ctx.Err() != nil {
			return
		}
	}
}

func (w *worker) solve(ctx context.Context, task ocp.Task, knots traj.Trajectory, warm *ocp.Memory, r *rival) (attempt, nlp.Summary) {
	began := time.Now()
	w.program.Load(task, knots, warm, w.sources)
	settings := coldStart
	settings.Monitor, settings.Log = &w.program, w.options.Log
	if r.record != nil {
		settings.GiveUp = func() bool { return r.observe(w.program.Cost()) }
	}
	if warm != nil {
		settings.Barrier = warmBarrier
	}
	if task.Scheme.AsPublished {
		settings.MaxIterations *= 4
	}
	w.logf("solving with %d intervals from a guess of %.2f s", len(knots.U), knots.Duration())
	summary := w.solver.Solve(ctx, &w.program.Problem, settings)
	w.stats.Solve += time.Since(began)
	w.stats.Iterations += summary.Iterations

	if r.lost() {
		w.logf("the guess is given up: the first is better")
		return attempt{}, summary
	}
	if w.options.Log != nil {
		w.logf("the dual residual is %.1e", flat.DualResidual(&w.program.Problem))
	}
	a := w.judge(ctx, &task, closeSeams(task.World, w.evaluatorFor(task.World), w.program.Trajectory()))
	if a.trajectory.T != nil {
		a.converged, a.outcome = summary.Outcome == nlp.Converged, summary.Outcome
		a.stationary = a.converged && w.program.DualResidual(&w.scratch, nlp.StationaryResidual) <= nlp.StationaryResidual
		w.logf("the solver %v: %.3f s, clearance %.4f m. %s", summary.Outcome, a.trajectory.Duration(), a.report.Clearance, describeFaults(&a.report))
	}
	return a, summary
}

// judge verifies a trajectory, whatever its source. The attempt is empty if the context has ended.
func (w *worker) judge(ctx context.Context, task *ocp.Task, t traj.Trajectory) attempt {
	began := time.Now()
	report, err := w.verifier.Check(ctx, task.World, t, verify.Options{Recover: true})
	w.stats.Verify += time.Since(began)
	if err != nil {
		return attempt{}
	}
	a := attempt{trajectory: t, report: report}
	a.usable = usable(task, &report) && (task.Scheme.Duration == 0 || t.Duration() == task.Scheme.Duration)
	if a.usable || task.Scheme.AsPublished {
		scene, e := task.World, w.evaluatorFor(task.World)
		a.cost, a.exertion = scene.Cost(e, t), exertionOf(scene, t)
		a.straying = scene.Straying(e, t) * scene.SecondWeight()
		a.seconds = t.Duration() + (scene.TravelCost(e, t)+a.straying)/scene.SecondWeight()
		// The verifier judges only a line that is a rule. One that is a wish may be left, but not left out.
		a.usable = a.usable && (scene.Follow.IsRule() || scene.Finishes(e, t))
	}
	return a
}

// usable applies the rule for statuses: less than the margin only where an end
// has less or a moving start cannot keep it, and overlap only on request.
func usable(task *ocp.Task, r *verify.Report) bool {
	switch r.Verdict() {
	case verify.Clear:
		return true
	case verify.Tight:
		return task.Intrusive || endsInsideMargin(task) || onlyOvershoots(task, r)
	case verify.Colliding:
		return task.Intrusive
	}
	return false
}

func endsInsideMargin(task *ocp.Task) bool {
	for part, clearance := range task.Crowded {
		if clearance < task.World.MarginOf(&task.World.Obstacles.All[part]) {
			return true
		}
	}
	return false
}

func (w *worker) logf(format string, args ...any) {
	if w.options.Log != nil {
		fmt.Fprintf(w.options.Log, format+"\n", args...)
	}
}
