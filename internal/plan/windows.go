package plan

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/rule"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/line"
)

// One program for a long route takes as many iterations as all its hard places together, and
// outgrows the cache. But what happens at one place has no bearing far down the route. So the route
// is cut into windows that each run from rest to rest, and a short window across each seam then
// takes the stop out again.

// In knots.
const (
	windowLength, seamHalfLength = 80, 8
	// A shorter route than this is solved as one.
	longRoute = 360
)

// linePace is the share of its speed that a guess along a line keeps at a cut.
const linePace = 0.8

// longFineness thins out the knots of a long route, whose guess wiggles more than its solution will.
const longFineness = 0.62

// optimiseInWindows leaves the one attempt for a long guess. It reports false if that is short, or a window fails.
func (p *Planner) optimiseInWindows(ctx context.Context, task *ocp.Task, guess traj.Trajectory) bool {
	w, first := task.World, p.workers[0]
	if len(guess.U) == 0 || len(w.Obstacles.Moving) > 0 || task.Intrusive || task.Scheme != (ocp.Scheme{}) || len(guess.Marks) > 0 {
		return false
	}
	times := ocp.KnotTimes(w, first.evaluatorFor(w), guess, longFineness*efforts[p.options.Effort].fineness)
	if len(times) <= longRoute {
		return false
	}
	knots := ocp.Resample(guess, times)
	feet := w.Feet(first.evaluatorFor(w), knots)
	cuts := first.cut(w, knots, feet)
	windows, lines := make([]traj.Trajectory, len(cuts)-1), make([]world.Follow, len(cuts)-1)
	for i := range windows {
		windows[i], lines[i] = knots.Section(cuts[i], cuts[i+1]), lineBetween(w, feet, cuts[i], cuts[i+1])
	}
	if !p.optimiseEach(ctx, task, windows, lines, true) {
		return false
	}
	var seams, rest []traj.Trajectory
	feet, lines = w.Feet(first.evaluatorFor(w), traj.Join(windows...)), lines[:0]
	offset := 0 // of the window among all knots
	for i, window := range windows {
		n := len(window.U)
		head, tail := min(seamHalfLength, n/3)*min(i, 1), n-min(seamHalfLength, n/3)*min(len(windows)-1-i, 1)
		rest = append(rest, window.Section(head, tail))
		if i > 0 {
			lines = append(lines, lineBetween(w, feet, offset-len(seams[i-1].U), offset+head))
			seams[i-1] = traj.Join(seams[i-1], window.Section(0, head))
		}
		if offset += n; tail < n {
			seams = append(seams, window.Section(tail, n))
		}
	}
	p.optimiseEach(ctx, task, seams, lines, false)
	pieces := rest[:1:1]
	for i, seam := range seams {
		pieces = append(pieces, seam, rest[i+1])
	}
	a := first.judge(ctx, task, traj.Join(pieces...))
	a.guess, a.converged = guess, true
	p.attempts = append(p.attempts[:0], a)
	return a.usable
}

// cut returns the knots at which windows end, where there is most room and the guess is nearest to its line, and slows it there, as a rule to rest.
func (w *worker) cut(scene *world.World, knots traj.Trajectory, feet []line.Foot) []int {
	const choices = windowLength / 8
	// A guess along a line is near its solution. So it need only slow down enough for both windows to meet there.
	pace := 0.0
	if feet != nil {
		pace = linePace
	}
	count, cuts := len(knots.U)/windowLength, []int{0}
	for i := 1; i < count; i++ {
		best, most := 0, math.Inf(-1)
		for k := i*len(knots.U)/count - choices; k < i*len(knots.U)/count+choices; k++ {
			w.evaluatorFor(scene).Poses(knots.X[k], w.poses)
			room := scene.Margin + scene.Bodies[0].Reach
			if contact, near := scene.Obstacles.Nearest(scene.Bodies, w.poses, 0, room); near {
				room = contact.Distance
			}
			if feet != nil {
				room -= feet[k].Distance * (1 + scene.Follow.Scale/scene.Follow.Within)
			}
			if room > most {
				best, most = k, room
			}
		}
		for state := range knots.X[best] {
			if scene.Traits.Moves(state) {
				knots.X[best][state] *= pace
			}
		}
		cuts = append(cuts, best)
	}
	return append(cuts, len(knots.U))
}

// optimiseEach replaces each piece by the best trajectory between its ends, where that is found, and
// reports whether it was for all. If toGoal, the last ends at the world's goal instead.
func (p *Planner) optimiseEach(ctx context.Context, task *ocp.Task, pieces []traj.Trajectory, lines []world.Follow, toGoal bool) bool {
	p.each(len(pieces), p.options.Workers, func(w *worker, i int) {
		own, piece, a := *task, pieces[i], &p.attempts[i]
		q := task.World.From(piece.X[0])
		if !toGoal || i > 0 {
			q.Gearbox.Engaged = 0 // the whole is judged in the end
		}
		if !toGoal || i < len(pieces)-1 {
			q = q.To(world.Exactly(piece.X[len(piece.U)]))
		}
		q.Follow = lines[i]
		own.World, a.memory = task.World.Asking(q), &w.spare
		own.Terms = rule.Terms(own.World)
		w.improve(ctx, own, piece, nil, a)
		if a.usable {
			pieces[i] = a.trajectory
		}
	})
	return !slices.ContainsFunc(p.attempts, func(a attempt) bool { return !a.usable })
}
