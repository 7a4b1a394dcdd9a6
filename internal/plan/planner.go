package plan

import (
	"context"
	"io"
	"math"
	"sync/atomic"
	"time"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/spawn"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// Options say how to plan.
type Options struct {
	// Formulations has one entry, or several that race.
	Formulations []avoid.Formulation
	Scheme       ocp.Scheme
	Effort       Effort
	Without      hybridastar.Heuristics
	Intrusive    bool
	Explain      bool
	Workers      int
	// NewSolver makes the solver of one goroutine.
	NewSolver func() nlp.Solver
	Log       io.Writer
}

// Effort is how widely to look for the best manoeuvre.
type Effort = search.Effort

// The efforts.
const (
	Fast     = search.Fast
	Balanced = search.Balanced
	Best     = search.Best
)

// efforts say what the solver does at each Effort.
var efforts = [...]struct {
	optimism      float64 // a guess is optimised unless the incumbent beats its estimate by this factor
	batch         int     // so many at most side by side,
	spread        float64 // whose estimates are at most this many times the first's
	rivalOptimism float64 // see rival
	fineness      float64 // of the mesh
}{
	Fast:     {1, 2, 1, 4, 1},
	Balanced: {1.03, 4, 1.12, 1.2, 1},
	Best:     {1.5, 16, 2, 100, 2},
}

// Outcome is a plan in the world's local frame.
type Outcome struct {
	// Found tells whether Trajectory is one to hand out. Report.Verdict then
	// gives its status.
	Found      bool
	Trajectory traj.Trajectory
	Report     verify.Report
	Cost       float64
	Message    string
	// Reason is why none was Found.
	Reason   failure.Reason
	Contacts []verify.Encounter
	// Goal is the place among the world's Targets of the one that it reaches.
	Goal     int
	Manners  world.Manners
	Warnings []string

	Unverified, Guess, Braking *traj.Trajectory
	Planes                     []ocp.Plane
	// Parts is what the Planes' parts refer to.
	Parts *world.Parts
	Stats Stats
}

// Stats adds up the work of all guesses.
type Stats struct {
	Search, Solve, Verify              time.Duration
	Iterations                         int
	Work                               int // as the budget counts it
	Converged, Stationary, WarmStarted bool
}

// Planner holds the memory that plans reuse. It serves one goroutine.
type Planner struct {
	// Budget, if positive, is how many times the usual work a plan may take.
	Budget float64

	options       Options
	searches      search.Pool
	workers       []*worker
	transcription *ocp.Transcription
	transcribing  *spawn.Task
	attempts      []attempt
	record        record
	// memory is that of the last trajectory found, if hasMemory.
	memory    *ocp.Memory
	hasMemory bool
	spare     []*ocp.Memory
	held      *ocp.Memory // the incumbent's
	stats     Stats
}

// New returns a Planner.
func New(options Options) *Planner {
	if options.Log != nil {
		options.Workers = 1 // one log at a time
	}
	p := &Planner{options: options, memory: new(ocp.Memory), held: new(ocp.Memory)}
	p.worker(0)
	return p
}

// BudgetOf is the Budget that a context's time limit buys. It is rounded, so that the same limit gives the same budget.
func BudgetOf(ctx context.Context) float64 {
	const usualTimeout = 10 // s
	deadline, ok := ctx.Deadline()
	if !ok {
		return 1
	}
	return max(math.Round(time.Until(deadline).Seconds()/usualTimeout), 1)
}

// Plan plans from nothing but the guess, which may be nil.
func (p *Planner) Plan(ctx context.Context, w *world.World, guess *traj.Trajectory) Outcome {
	s := p.newScheduler(ctx, w)
	s.begin(guess)
	s.run()
	return p.appraise(ctx, w, s.finish())
}

// begin queues the jobs that every plan starts with.
func (s *scheduler) begin(guess *traj.Trajectory) {
	s.openGoals(guess)
	if !s.options.Scheme.AsPublished {
		s.add(stopping{})
	}
}

// finish hands out the incumbent, and keeps its memory for a replan.
func (s *scheduler) finish() (o Outcome) {
	s.awaitTranscription()
	s.hasMemory = s.incumbent.memory != nil
	if s.hasMemory {
		*s.memory, *s.held = *s.held, *s.memory
	}
	if s.incumbent.usable {
		o = s.outcome(&s.incumbent)
	} else {
		o = s.failed()
	}
	s.collectStats()
	o.Stats.Work = s.stats.Work
	o.Stats.Search, o.Stats.Solve, o.Stats.Verify, o.Stats.Iterations = s.stats.Search, s.stats.Solve, s.stats.Verify, s.stats.Iterations
	return o
}

func (p *Planner) outcome(a *attempt) Outcome {
	w := a.variant.world
	o := Outcome{
		Found: a.usable, Goal: w.GoalIndex, Report: a.report, Cost: a.cost, Contacts: a.report.Episodes(),
		Stats: Stats{Converged: a.converged, Stationary: a.stationary, WarmStarted: a.resumed},
	}
	if p.options.Explain && a.guess.T != nil {
		o.Guess, o.Planes, o.Parts = new(a.guess.Clone()), a.planes, w.Obstacles
	}
	if a.usable {
		o.Trajectory, o.Message = a.trajectory, describeClearance(w, &a.variant.ends, &a.report)
	} else if p.options.Scheme.AsPublished && a.trajectory.T != nil {
		o.Unverified = new(a.trajectory)
	}
	return o
}

// transcribe begins to compile the world's functions, and to take the first solve's memory, while the search runs.
func (p *Planner) transcribe(w *world.World) {
	if p.options.Workers > 1 && p.transcribing == nil && !p.transcription.Serves(w, p.options.Scheme) {
		first := p.worker(0)
		p.transcribing = spawn.Go(func() {
			p.transcription = ocp.Transcribe(w, p.options.Scheme)
			first.reserve()
		})
	}
}

func (p *Planner) awaitTranscription() {
	if task := p.transcribing; task != nil {
		p.transcribing = nil
		task.Wait()
	}
}

// compiledTask is a variant's task, with its transcription.
func (s *scheduler) compiledTask(v *variant) ocp.Task {
	s.awaitTranscription()
	if !s.transcription.Serves(v.world, s.options.Scheme) {
		s.transcription = ocp.Transcribe(v.world, s.options.Scheme)
	}
	task := s.task(v)
	task.Transcription = s.transcription
	return task
}

// each makes n empty attempts, and runs the work for each on at most the given
// number of goroutines, this one among them.
func (p *Planner) each(n, goroutines int, work func(w *worker, i int)) {
	p.attempts = p.attempts[:0]
	for i := range n {
		if i == len(p.spare) {
			p.spare = append(p.spare, new(ocp.Memory))
		}
		p.attempts = append(p.attempts, attempt{memory: p.spare[i]})
	}
	var next atomic.Int64
	drain := func(w *worker) {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(w, i)
		}
	}
	for i := 1; i < min(n, goroutines); i++ {
		w := p.worker(i)
		defer spawn.Go(func() { drain(w) }).Wait()
	}
	drain(p.workers[0])
}

func (p *Planner) worker(i int) *worker {
	for len(p.workers) <= i {
		p.workers = append(p.workers, newWorker(&p.options))
	}
	return p.workers[i]
}

func (p *Planner) collectStats() {
	for _, w := range p.workers {
		p.stats.Solve += w.stats.Solve
		p.stats.Verify += w.stats.Verify
		p.stats.Iterations += w.stats.Iterations
		w.stats = Stats{}
	}
}
