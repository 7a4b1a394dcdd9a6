package plan

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/route"
	"github.com/obca/obca/internal/search"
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
	Intrusive    bool
	Explain      bool
	Workers      int
	// NewSolver makes the solver of one goroutine.
	NewSolver func() nlp.Solver
	Log       io.Writer
}

// Effort is how widely to look for the best manoeuvre.
type Effort int

// The efforts.
const (
	Fast Effort = iota
	Balanced
	Best
)

// budgets gives, for each Effort, the guesses asked for in a round; how much
// worse than the best its estimate may be for a guess to be optimised while a
// better one may still succeed; a rival's patience; and the mesh's fineness.
var budgets = [...]struct {
	guesses                    int
	spread, patience, fineness float64
}{
	Fast:     {1, 1, 4, 1},
	Balanced: {2, 1.12, 1.2, 1},
	Best:     {12, 2, 100, 2},
}

const (
	// mostAttempts is how many guesses may fail before the plan does.
	mostAttempts = 16
	// mostHopes is how often the search goes on though there is a plan.
	mostHopes = 2
)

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
	Converged, Stationary, WarmStarted bool
}

// Planner holds the memory that plans reuse. It serves one goroutine.
type Planner struct {
	// Patience, if positive, is the share of the usual budgets that a plan gets, whatever its context's time limit.
	Patience float64

	options       Options
	searcher      *route.Searcher
	workers       []*worker
	transcription *ocp.Transcription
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
	p := &Planner{options: options, searcher: new(route.Searcher), memory: new(ocp.Memory), held: new(ocp.Memory)}
	p.worker(0)
	return p
}

// Plan plans from nothing but the guess, which may be nil.
func (p *Planner) Plan(ctx context.Context, w *world.World, guess *traj.Trajectory) Outcome {
	p.stats = Stats{}
	return p.appraise(ctx, w, p.finish(ctx, p.plan(ctx, w, guess)))
}

func (p *Planner) finish(ctx context.Context, o Outcome) Outcome {
	if err := ctx.Err(); err != nil && !o.Found {
		o.Reason, o.Message = failure.ReasonOf(err), "planning was cancelled before a trajectory was found"
		if errors.Is(err, context.DeadlineExceeded) {
			o.Message = "the time limit passed before a trajectory was found"
		}
	}
	if !o.Found {
		o.Reason = cmp.Or(o.Reason, failure.Undecided)
	}
	p.collectStats()
	p.stats.Converged, p.stats.Stationary, p.stats.WarmStarted = o.Stats.Converged, o.Stats.Stationary, o.Stats.WarmStarted
	o.Stats = p.stats
	return o
}

func (p *Planner) plan(ctx context.Context, w *world.World, guess *traj.Trajectory) Outcome {
	if w = w.Covered(ctx); len(w.Goals) > 0 {
		return p.planToAny(ctx, w, guess)
	}
	return p.planTo(ctx, w, guess, p.options.Intrusive)
}

// planTo plans for a world with one goal.
func (p *Planner) planTo(ctx context.Context, w *world.World, guess *traj.Trajectory, intrusive bool) Outcome {
	p.hasMemory = false
	if failed, overlaps := overlapsItself(w); overlaps {
		return failed
	}
	ends := p.inspectEnds(w)
	if ends.collision != "" && !intrusive {
		return Outcome{Reason: ends.blocked, Message: ends.collision, Contacts: ends.contacts}
	}
	if arrived, ok := p.alreadyThere(ctx, w, &ends); ok {
		return arrived
	}
	var o Outcome
	if ends.collision == "" {
		o = p.seekFree(ctx, w, &ends, guess)
		// A map's cover may have closed a gap that its cells leave open.
		if exact := w.WithExactObstacles(); !o.Found && exact != w && ctx.Err() == nil {
			ends = p.inspectEnds(exact)
			if o = p.seekFree(ctx, exact, &ends, guess); o.Found {
				w = exact
			}
		}
		o = p.makeRoom(ctx, w, &ends, o)
	}
	if !o.Found && intrusive && ctx.Err() == nil {
		o = p.seek(ctx, w, &ends, guess, true)
	}
	return o
}

func (p *Planner) alreadyThere(ctx context.Context, w *world.World, e *ends) (Outcome, bool) {
	if p.options.Scheme.Duration > 0 {
		return Outcome{}, false
	}
	still := traj.New(0, len(w.Start), 0)
	copy(still.X[0], w.Start)
	report, err := p.workers[0].verifier.Check(ctx, w, still, verify.Options{})
	if err != nil || report.Verdict() == verify.Broken || report.Verdict() == verify.Colliding && !p.options.Intrusive ||
		w.Hold > 0 && report.Verdict() != verify.Clear && e.tight+e.collision == "" { // it must step aside for something to pass
		return Outcome{}, false
	}
	return p.outcome(w, e, &attempt{usable: true, converged: true, stationary: true, trajectory: still, report: report}), true
}

// seek optimises rounds of guesses until one gives a usable trajectory.
func (p *Planner) seek(ctx context.Context, w *world.World, e *ends, own *traj.Trajectory, intrusive bool) Outcome {
	task := p.task(w, e, intrusive)
	compiled := p.transcribe(w)
	defer compiled()
	p.searcher.Reset(e.forSearch(w), search.Options{Margin: e.searchMargin, Thoroughness: int(p.options.Effort), Patience: cmp.Or(p.Patience, BudgetOf(ctx)), Intrusive: intrusive})

	// The incumbent is the best attempt so far. Once it is usable, only a better one replaces it.
	var incumbent attempt
	var waiting []search.Guess
	if own != nil {
		incumbent, waiting = p.workers[0].judge(ctx, &task, *own), []search.Guess{{Trajectory: markedFor(w, *own)}}
	}
	var exhausted error
	tried, hopes, hope := 0, 0, math.Inf(1)
	for searched := false; tried < p.mostAttempts() && ctx.Err() == nil && (len(waiting) > 0 || !searched || !incumbent.usable); {
		if len(waiting) == 0 {
			if waiting, exhausted = p.search(ctx); exhausted != nil {
				break
			}
			searched = true
		}
		round := p.promising(waiting)
		task.Transcription = compiled()
		best := p.optimiseAll(ctx, &task, waiting[:round])
		if p.options.Scheme.AsPublished && best.converged {
			return p.outcome(w, e, best)
		}
		settled := best.usable && (best.converged || !incumbent.betterThan(best))
		if !incumbent.betterThan(best) && (best.usable || !incumbent.usable) {
			incumbent = p.adopt(best)
		}
		// The solver usually beats the search's estimate. If it falls well short, something far better may be
		// near. But a doubtful guess that has worked was only too hopeful.
		for i, g := range waiting[:round] {
			if g.Cost > 0 && (!g.Doubtful || i == 0 && !p.attempts[0].usable) {
				hope = min(hope, g.Cost)
			}
		}
		if incumbent.usable && fallsShort(&incumbent, hope) && hopes < mostHopes {
			settled, searched, hopes, waiting = false, false, hopes+1, waiting[:round]
		}
		if waiting, tried = waiting[round:], tried+round; settled || !incumbent.usable && !intrusive && p.findOvershoot(ctx, w, e) {
			break
		}
	}
	if tried == 0 && !incumbent.usable {
		return Outcome{Reason: failure.ReasonOf(exhausted), Message: cmp.Or(exhausted, ctx.Err()).Error()}
	}
	o := p.outcome(w, e, &incumbent)
	if !o.Found {
		o.Message = describeFailure(tried, o.Message)
	}
	return o
}

// fallsShort reports whether a plan takes clearly longer than an estimate, but not so much that this was an illusion.
func fallsShort(a *attempt, estimate float64) bool {
	const clearly, illusion = 1.08, 1.5
	return a.trajectory.Duration() > clearly*estimate && a.trajectory.Duration() < illusion*estimate
}

// adopt returns a copy of an attempt that outlasts the next round.
func (p *Planner) adopt(a *attempt) attempt {
	adopted := *a
	if a.memory != nil {
		*p.held, *a.memory = *a.memory, *p.held
		adopted.memory = p.held
	}
	return adopted
}

// usualTimeout is the time limit up to which the search has its usual budget, s.
const usualTimeout = 10

// BudgetOf is how many usual budgets the context's time limit buys. It is rounded, so that the
// same limit gives the same budget.
func BudgetOf(ctx context.Context) float64 {
	deadline, ok := ctx.Deadline()
	if !ok {
		return 1
	}
	return max(math.Round(time.Until(deadline).Seconds()/usualTimeout), 1)
}

// mostAttempts falls with a low Patience.
func (p *Planner) mostAttempts() int {
	return int(math.Ceil(mostAttempts * math.Sqrt(min(cmp.Or(p.Patience, 1), 1))))
}

func (p *Planner) task(w *world.World, e *ends, intrusive bool) ocp.Task {
	return ocp.Task{World: w, Scheme: p.options.Scheme, Margin: askedMargin(w), Crowded: e.crowded, Overshoot: e.overshoot, Intrusive: intrusive}
}

// askedMargin leaves the verifier's tolerance between what is asked and what
// must be proven. It also keeps λ = 0 from passing as a certificate.
func askedMargin(w *world.World) float64 { return max(w.Margin, verify.Tolerance) }

// transcribe compiles the world's functions while the search runs, and returns
// the function that waits for them.
func (p *Planner) transcribe(w *world.World) func() *ocp.Transcription {
	if p.options.Workers == 1 || p.transcription.Serves(w, p.options.Scheme) {
		return func() *ocp.Transcription { return p.transcribed(w) }
	}
	task := spawn.Go(func() { p.transcribed(w) })
	return func() *ocp.Transcription {
		task.Wait()
		return p.transcription
	}
}

func (p *Planner) transcribed(w *world.World) *ocp.Transcription {
	if !p.transcription.Serves(w, p.options.Scheme) {
		p.transcription = ocp.Transcribe(w, p.options.Scheme)
	}
	return p.transcription
}

func (p *Planner) search(ctx context.Context) ([]search.Guess, error) {
	began := time.Now()
	defer func() { p.stats.Search += time.Since(began) }()
	return p.searcher.Next(ctx, budgets[p.options.Effort].guesses)
}

// promising is how many of the guesses, which are in order, to optimise now.
func (p *Planner) promising(guesses []search.Guess) int {
	if p.options.Scheme.AsPublished || len(p.options.Formulations) > 1 {
		return 1
	}
	n := max(slices.IndexFunc(guesses, func(g search.Guess) bool { return !g.Doubtful }), 0)
	for limit := budgets[p.options.Effort].spread * guesses[n].Cost; n < len(guesses) && guesses[n].Cost <= limit; {
		n++
	}
	return max(n, 1)
}

// outcome hands out an attempt, and keeps its memory for a replan.
func (p *Planner) outcome(w *world.World, e *ends, a *attempt) Outcome {
	o := Outcome{Found: a.usable, Goal: w.GoalIndex, Report: a.report, Cost: a.cost, Contacts: a.report.Episodes(), Stats: Stats{Converged: a.converged, Stationary: a.stationary}}
	if p.options.Explain && a.guess.T != nil {
		guess := a.guess.Clone()
		o.Guess, o.Planes, o.Parts = &guess, a.planes, w.Obstacles
	}
	if !a.usable {
		if o.Message = describeRejection(w, a); p.options.Scheme.AsPublished && a.trajectory.T != nil {
			rejected := a.trajectory
			o.Unverified = &rejected
		}
		return o
	}
	o.Trajectory, o.Message = a.trajectory, describeClearance(w, e, &a.report)
	if p.hasMemory = a.memory != nil; p.hasMemory {
		*p.memory, *a.memory = *a.memory, *p.memory
	}
	return o
}
