package plan

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// Previous is a trajectory that the vehicle has been following.
type Previous struct {
	Trajectory traj.Trajectory // in the new world's local frame; it may be empty
	Elapsed    float64
	// Remembered means that it is this Planner's last trajectory, so that the
	// multipliers are known too.
	Remembered bool
}

// Replan continues a previous trajectory if that still leads to a safe one, and
// otherwise searches. If that fails too, it looks for a way to brake.
func (p *Planner) Replan(ctx context.Context, w *world.World, previous Previous) Outcome {
	w = p.workers[0].onward(w, previous)
	s := p.newScheduler(ctx, w)
	if t := previous.Trajectory; len(t.U) > 0 && previous.Elapsed < t.Duration() {
		s.resume(previous)
	}
	s.begin(nil)
	s.run()
	o := s.finish()
	if !o.Found {
		// Braking is the answer to running out of time, so it ignores the deadline.
		var note string
		o.Braking, note = p.brake(context.WithoutCancel(ctx), w)
		o.Message = joined(o.Message, note)
	}
	return p.appraise(ctx, w, o)
}

// resume makes what is left of a previous trajectory the incumbent. If the solver converges from it, the plan is settled.
func (s *scheduler) resume(previous Previous) {
	t := previous.Trajectory
	w := s.world.Choosing(verify.NearestGoal(s.world, t.X[len(t.U)]))
	if w.Goal.Approach != 0 && previous.Elapsed > t.T[w.ApproachKnot(t)] && verify.Miss(w, new(w.Goal), t.X[len(t.U)]) <= verify.Tolerance {
		// It is on its approach. To ask for all of that again would send it back.
		q := w.Query
		q.Goal.Approach = 0
		w = w.Asking(q)
	}
	v := s.newVariant(w, 0)
	if v.ends.collision == "" && s.options.Scheme == (ocp.Scheme{}) {
		if s.settled = s.standStill(v); s.settled {
			return
		}
		var warm *ocp.Memory
		if previous.Remembered && s.hasMemory && s.transcription.Serves(w, s.options.Scheme) {
			warm = s.memory
		}
		task := s.compiledTask(v)
		task.Preferred = w.PreferredMargin
		s.each(1, 1, func(first *worker, _ int) {
			s.attempts[0].guess = markedFor(w, first.shift(w, t, previous.Elapsed))
			first.improve(s.ctx, task, s.attempts[0].guess, warm, &s.attempts[0])
		})
		if a := &s.attempts[0]; a.usable {
			a.variant, a.resumed, s.settled = v, true, a.converged
			s.offer(a)
			return
		}
	}
	// What was safe before stays so, even if there is no time left to improve on it.
	s.judge(context.WithoutCancel(s.ctx), v, remainder(w, t, t.Interval(previous.Elapsed), previous.Elapsed))
	s.incumbent.resumed = s.incumbent.usable
}

const (
	// What is left of an interval joins the next if it is less than this share of it.
	leastRemainder = 0.3
	// A shorter horizon has too few inputs to correct a disturbance with.
	fewestRemaining = 8
)

// shift returns what is left of a trajectory after the elapsed time, starting
// from the world's start, and sets w.sources.
func (w *worker) shift(scene *world.World, t traj.Trajectory, elapsed float64) traj.Trajectory {
	from := t.Interval(elapsed)
	if from+1 < len(t.U) && t.T[from+1]-elapsed < leastRemainder*(t.T[from+2]-t.T[from+1]) {
		from++
	}
	left := remainder(scene, t, from, elapsed)
	if e := w.evaluatorFor(scene); ocp.Waits(scene, e, t, from) && !ocp.Waits(scene, e, left, 0) {
		return w.settleFirst(scene, left, from)
	}
	parts := (fewestRemaining + len(left.U) - 1) / len(left.U)
	w.sources = w.sources[:0]
	for k := range parts * len(left.U) {
		w.sources = append(w.sources, k/parts)
	}
	if parts > 1 {
		left = subdivided(w.evaluatorFor(scene), left, w.sources)
	}
	for k := range w.sources {
		w.sources[k] += from
	}
	return left
}

// settleFirst gives a vehicle that should be waiting, but is not quite at rest in its place, some
// short intervals in which to come to rest. It sets w.sources.
func (w *worker) settleFirst(scene *world.World, left traj.Trajectory, from int) traj.Trajectory {
	const intervals = 4
	place, step := left.X[1], min(scene.Traits.RiseTime+0.1, left.T[1]/2)/intervals
	for k := intervals; k > 0; k-- {
		x := slices.Clone(place)
		for i, start := range scene.Start {
			x[i] += (start - x[i]) * float64(intervals-k) / intervals
		}
		left.T, left.X, left.U = slices.Insert(left.T, 1, float64(k)*step), slices.Insert(left.X, 1, x), slices.Insert(left.U, 1, left.U[0])
	}
	w.sources = w.sources[:0]
	for k := range left.U {
		w.sources = append(w.sources, from+max(k-intervals, 0))
	}
	return left
}

// remainder returns a trajectory from one of its intervals on, beginning at the world's start after the elapsed time.
func remainder(scene *world.World, t traj.Trajectory, from int, elapsed float64) traj.Trajectory {
	left := traj.Trajectory{T: t.T[from:], X: t.X[from:], U: t.U[from:]}.Clone()
	for k := range left.T {
		left.T[k] -= elapsed
	}
	left.T[0] = 0
	for i, state := range scene.Model.States {
		turns := 2 * math.Pi * math.Round((scene.Start[i]-left.X[0][i])/(2*math.Pi))
		for k := 0; state.Heading && k < len(left.X); k++ {
			left.X[k][i] += turns
		}
	}
	copy(left.X[0], scene.Start)

	return left
}
