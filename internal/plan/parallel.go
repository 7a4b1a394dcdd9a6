package plan

import (
	"context"
	"sync/atomic"

	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/spawn"
)

// optimiseAll optimises the guesses and returns the best attempt, which is
// valid until the next call.
func (p *Planner) optimiseAll(ctx context.Context, task *ocp.Task, guesses []search.Guess) *attempt {
	if len(p.options.Formulations) > 1 && !task.Intrusive {
		return p.race(ctx, task, guesses[0])
	}
	task.Formulation = p.formulation(task)
	if a := p.optimiseInWindows(ctx, task, guesses[0].Trajectory); a != nil {
		return a
	}
	p.record.clear()
	p.each(len(guesses), p.options.Workers, func(w *worker, i int) {
		a := &p.attempts[i]
		if i > 0 {
			a.rival = rival{record: &p.record, patience: budgets[p.options.Effort].patience, allowance: 1}
			if commotionOf(task.World, guesses[i].Trajectory).gearChanges < commotionOf(task.World, guesses[0].Trajectory).gearChanges {
				a.rival.allowance = nearTie
			}
		}
		if w.optimise(ctx, *task, guesses[i].Trajectory, a); i == 0 {
			p.record.offer(a)
		}
	})
	return p.best()
}

func (p *Planner) formulation(task *ocp.Task) avoid.Formulation {
	if first := p.options.Formulations[0]; first != avoid.Distance || !task.Intrusive {
		return first
	}
	return avoid.SignedDistance
}

// race gives one guess to every formulation, and stops the others when one has
// a verified trajectory, or has converged as the paper would have it.
func (p *Planner) race(ctx context.Context, task *ocp.Task, guess search.Guess) *attempt {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	lanes := len(p.options.Formulations)
	if p.options.Log != nil {
		lanes = 1
	}
	p.each(len(p.options.Formulations), lanes, func(w *worker, i int) {
		own, a := *task, &p.attempts[i]
		own.Formulation = p.options.Formulations[i]
		if w.optimise(ctx, own, guess.Trajectory, a); a.usable || task.Scheme.AsPublished && a.converged {
			stop()
		}
	})
	return p.best()
}

// best returns the attempt to hand out: the calmest of those that nearly tie with the cheapest.
func (p *Planner) best() *attempt {
	cheapest := &p.attempts[0]
	for i := range p.attempts {
		if !p.attempts[i].rival.lost() && p.attempts[i].betterThan(cheapest) {
			cheapest = &p.attempts[i]
		}
	}
	best := cheapest
	for i := range p.attempts {
		if a := &p.attempts[i]; !a.rival.lost() && a.ties(cheapest) && a.commotion.lessThan(best.commotion) {
			best = a
		}
	}
	return best
}

// each makes n empty attempts, and runs the job for each on at most the given
// number of goroutines, this one among them.
func (p *Planner) each(n, goroutines int, job func(w *worker, i int)) {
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
			job(w, i)
		}
	}
	defer p.collectStats()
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
