package plan

import (
	"context"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// solving is the job that optimises a guess.
type solving struct {
	*variant
	guess search.Guess
	// given means that the guess is the caller's. If the solver converges from it, there is no search.
	given bool
}

const (
	// workPerKnot is what an iteration of the solver costs for each knot, in the search's units.
	workPerKnot = 60
	// An answer that takes this many times its guess's estimate shows that the search does not know what slows it.
	misjudged = 1.5
)

func (j *solving) outlook(s *scheduler) outlook {
	if j.given {
		return outlook{j.concession, first}
	}
	return outlook{j.concession, min(j.guess.Cost/efforts[s.options.Effort].optimism, search.LastResort)}
}

func (j *solving) run(s *scheduler) {
	batch := j.withRivals(s)
	s.optimise(batch)
	for i := range s.attempts {
		a, j := &s.attempts[i], batch[min(i, len(batch)-1)]
		if a.rival.lost() {
			continue
		}
		a.variant = j.variant
		s.spend(j.concession, a.work)
		if estimate := j.guess.Cost; estimate > 0 && (s.options.Scheme.Duration > 0 || !j.guess.Relaxed && a.seconds > misjudged*estimate) {
			a.seconds = estimate
		}
		s.offer(a)
		if s.options.Scheme.AsPublished && a.converged {
			s.settled = true // the paper takes the solver's word
		}
	}
	s.settled = s.settled || j.given && s.attempts[0].usable && (s.attempts[0].converged || s.incumbent.guess.T != nil)
}

// withRivals takes those guesses from the queue that are worth optimising beside this one: all up to the
// first that is not relaxed, and those that cost little more than that.
func (j *solving) withRivals(s *scheduler) []*solving {
	batch, e := []*solving{j}, &efforts[s.options.Effort]
	if j.given || s.options.Scheme.AsPublished || len(s.options.Formulations) > 1 {
		return batch
	}
	var queued []*solving
	for _, other := range s.queue {
		if other, ok := other.(*solving); ok && other.concession == j.concession {
			queued = append(queued, other)
		}
	}
	slices.SortStableFunc(queued, func(a, b *solving) int { return a.outlook(s).compare(b.outlook(s)) })
	for _, rival := range queued {
		sure := slices.IndexFunc(batch, func(j *solving) bool { return !j.guess.Relaxed })
		if len(batch) == e.batch || rival.outlook(s).compare(s.cutoff) >= 0 || sure >= 0 && rival.guess.Cost > e.spread*batch[sure].guess.Cost {
			break
		}
		batch = append(batch, s.take(slices.Index(s.queue, job(rival))).(*solving))
	}
	return batch
}

// optimise fills s.attempts: one for each guess, or for each formulation of a race.
func (s *scheduler) optimise(batch []*solving) {
	leader := batch[0]
	task := s.compiledTask(leader.variant)
	if len(s.options.Formulations) > 1 && !task.Intrusive {
		s.race(task, leader.guess.Trajectory)
		return
	}
	if s.optimiseInWindows(s.ctx, &task, leader.guess.Trajectory) {
		s.workers[0].makeRoom(s.ctx, task, &s.attempts[0])
		return
	}
	s.record.clear()
	s.record.offer(&s.incumbent)
	s.each(len(batch), s.options.Workers, func(w *worker, i int) {
		a, own := &s.attempts[i], s.task(batch[i].variant)
		own.Transcription = task.Transcription
		if i > 0 {
			a.rival = rival{record: &s.record, optimism: efforts[s.options.Effort].rivalOptimism, allowance: 1}
			if own.World.GearChanges(batch[i].guess.Trajectory) < task.World.GearChanges(leader.guess.Trajectory) {
				a.rival.allowance = nearTie
			}
		}
		w.optimise(s.ctx, own, batch[i].guess.Trajectory, a)
		if i == 0 {
			s.record.offer(a)
		}
	})
}

// race gives one guess to every formulation, and stops the others when one has
// a verified trajectory, or has converged as the paper would have it.
func (s *scheduler) race(task ocp.Task, guess traj.Trajectory) {
	ctx, stop := context.WithCancel(s.ctx)
	defer stop()
	lanes := len(s.options.Formulations)
	if s.options.Log != nil {
		lanes = 1
	}
	s.each(len(s.options.Formulations), lanes, func(w *worker, i int) {
		own, a := task, &s.attempts[i]
		own.Formulation = s.options.Formulations[i]
		w.optimise(ctx, own, guess, a)
		if a.usable || task.Scheme.AsPublished && a.converged {
			stop()
		}
	})
}

// judge offers a trajectory as it is, if it passes.
func (s *scheduler) judge(ctx context.Context, v *variant, t traj.Trajectory) {
	if a := s.workers[0].judge(ctx, new(s.task(v)), t); a.usable {
		a.variant = v
		s.offer(&a)
	}
}

// markedFor gives a trajectory the marks of the world's route, unless it has them.
func markedFor(w *world.World, t traj.Trajectory) traj.Trajectory {
	if t.Marks != nil {
		return t
	}
	t.Marks = verify.Passes(w, t)
	if w.Goal.Approach != 0 {
		t.Marks = append(t.Marks, max(w.ApproachKnot(t), slices.Max(append(t.Marks, 0))))
	}
	return t
}
