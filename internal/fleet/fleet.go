package fleet

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/spawn"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// Member is one of the vehicles. All their worlds share one frame and its obstacles.
type Member struct {
	Name  string
	World *world.World
	// Hold is for how long all must stay clear after the last has arrived.
	Hold float64
}

// Waiting returns the member's world, in which it arrives so many seconds before the last.
func (m Member) Waiting(seconds float64) *world.World {
	q := m.World.Query
	q.Hold = max(q.Hold, seconds+m.Hold)
	return m.World.Asking(q)
}

// Outcome is a fleet's plan.
type Outcome struct {
	// Plans has one for each member, or none if the fleet has failed. Their reports know only the obstacles.
	Plans []plan.Outcome
	Separation
	// Reason and Message say why there are no plans. The Contacts then mark the place.
	Reason  failure.Reason
	Message string
	Stats   plan.Stats
}

// Planner holds the memory that plans reuse. It serves one goroutine.
type Planner struct {
	options plan.Options
	workers []*worker
}

// worker is the memory of one goroutine.
type worker struct {
	options  *plan.Options
	verifier *verify.Verifier
	stats    plan.Stats
}

// New returns a Planner whose members are planned with the options.
func New(options plan.Options) *Planner {
	if options.Log != nil {
		options.Workers = 1 // one log at a time
	}
	return &Planner{options: options}
}

// Plan plans the members, of which there is at least one.
func (p *Planner) Plan(ctx context.Context, members []Member) Outcome {
	f := newFleet(ctx, p, members)
	why := f.plan()
	if why != nil && p.options.Intrusive && ctx.Err() == nil {
		why = f.intrude()
	}
	var o Outcome
	if why == nil {
		o = f.outcome()
	} else {
		o = why.outcome(ctx)
	}
	for _, w := range p.workers {
		addStats(&o.Stats, w.stats)
		w.stats = plan.Stats{}
	}
	o.Stats.Converged, o.Stats.Stationary = why == nil, why == nil
	for _, own := range o.Plans {
		o.Stats.Converged = o.Stats.Converged && own.Stats.Converged
		o.Stats.Stationary = o.Stats.Stationary && own.Stats.Stationary
	}
	return o
}

func addStats(sum *plan.Stats, s plan.Stats) {
	sum.Search, sum.Solve, sum.Verify, sum.Iterations = sum.Search+s.Search, sum.Solve+s.Solve, sum.Verify+s.Verify, sum.Iterations+s.Iterations
}

// each runs a job for 0 to n−1, on all the workers.
func (p *Planner) each(n int, job func(w *worker, i int)) {
	var next atomic.Int64
	var running []*spawn.Task
	for k := range min(n, p.options.Workers) {
		if k == len(p.workers) {
			p.workers = append(p.workers, &worker{options: &p.options, verifier: verify.New()})
		}
		w := p.workers[k]
		running = append(running, spawn.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				job(w, i)
			}
		}))
	}
	for _, task := range running {
		<-task.Done() // all must end before a fault in one goes on
	}
	for _, task := range running {
		task.Wait()
	}
}

// route is a plan for one vehicle, with its true motion. It does not change.
type route struct {
	plan.Outcome
	course *verify.Course // nil unless it is Found
	// movers gives its bodies as obstacles to the others.
	movers func() []mover
}

func (r *route) duration() float64 { return r.Trajectory.Duration() }

// request is what to ask of the planner for one vehicle.
type request struct {
	world  *world.World
	guess  *traj.Trajectory
	budget float64 // as a share of the usual one
	// firstFeasible takes the first guess that works.
	firstFeasible, intrusive bool
}

// plan makes a new planner each time. One that is reused keeps parts of its roadmap, which changes how far a
// budget goes, so its answer would depend on which requests the same worker happened to get before.
func (w *worker) plan(ctx context.Context, r request) *route {
	if ctx.Err() != nil {
		return &route{Outcome: interrupted(ctx)}
	}
	options := *w.options
	options.Workers, options.Intrusive = 1, r.intrusive
	if r.firstFeasible && options.Effort != plan.Best {
		options.Effort = plan.Fast
	}
	planner := plan.New(options)
	planner.Budget = r.budget
	o := planner.Plan(ctx, r.world, r.guess)
	addStats(&w.stats, o.Stats)
	return w.follow(ctx, r.world, o)
}

func interrupted(ctx context.Context) plan.Outcome {
	return plan.Outcome{Reason: failure.ReasonOf(ctx.Err()), Message: "it was not yet planned"}
}

// follow gives an outcome its course.
func (w *worker) follow(ctx context.Context, scene *world.World, o plan.Outcome) *route {
	if !o.Found {
		return &route{Outcome: o}
	}
	began := time.Now()
	course := w.verifier.Follow(ctx, scene, o.Trajectory)
	w.stats.Verify += time.Since(began)
	switch {
	case course != nil:
		return &route{o, course, sync.OnceValue(func() []mover { return moversOf(scene, course) })}
	case ctx.Err() != nil:
		return &route{Outcome: interrupted(ctx)}
	}
	return failed("the verifier could not follow its trajectory")
}

func failed(message string) *route {
	return &route{Outcome: plan.Outcome{Reason: failure.Undecided, Message: message}}
}

// impasse is why a fleet has no plan.
type impasse struct {
	reason   failure.Reason
	message  string
	contacts []Contact
}

// outcome blames the context if that has ended, since whatever it cut short says nothing about the scene.
func (why *impasse) outcome(ctx context.Context) Outcome {
	o := Outcome{Reason: why.reason, Message: why.message}
	switch err := ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		o.Reason, o.Message = failure.Timeout, "the time limit passed: "+o.Message
	case err != nil:
		o.Reason, o.Message = failure.Cancelled, "planning was cancelled: "+o.Message
	}
	o.Contacts = why.contacts
	return o
}

// place words where and when two vehicles meet, in the scenario's frame.
func place(w *world.World, m verify.Meeting) string {
	at := m.Point.Add(w.Origin)
	if w.Dim == 3 {
		return fmt.Sprintf("near (%.2f, %.2f, %.2f)", at.X, at.Y, at.Z)
	}
	return fmt.Sprintf("near (%.2f, %.2f)", at.X, at.Y)
}
