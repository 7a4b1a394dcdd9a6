package plan

import (
	"context"

	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// The preferred margin is sought only once there is a trajectory without it. So it cannot make a plan fail.

const (
	// A trajectory is squeezed if it has less than this share of the room that is wanted.
	squeezed = 0.7
	// It then counts as this many times as costly.
	worthDetour = 1.3
	// No detour avoids a squeeze within so many of the vehicle's reaches of an end.
	endReaches = 2
)

// makeRoom moves an attempt away from the obstacles, or leaves it as it is if that fails.
func (w *worker) makeRoom(ctx context.Context, task ocp.Task, a *attempt) {
	scene := task.World
	if !a.usable || a.rival.lost() || task.Intrusive || task.Scheme.AsPublished || ctx.Err() != nil ||
		scene.PreferredMargin <= scene.LeastMargin() || a.report.Clearance >= scene.PreferredMargin-verify.Tolerance {
		return
	}
	task.Preferred = scene.PreferredMargin
	roomy := attempt{guess: a.guess, memory: &w.spare}
	w.improve(ctx, task, a.trajectory, nil, &roomy)
	if roomy.usable && roomy.report.Verdict() >= a.report.Verdict() && roomy.report.Clearance >= min(a.report.Clearance, scene.Margin)-verify.Tolerance {
		roomy.seconds, roomy.work, roomy.rival = a.seconds, a.work+roomy.work, a.rival
		if roomy.memory = a.memory; a.memory != nil {
			*a.memory, w.spare = w.spare, *a.memory
		}
		*a = roomy
	}
	a.wantedRoom = w.wantedRoom(scene, a)
}

// wantedRoom is the clearance that another way might have, if an attempt is squeezed, and otherwise 0.
// That is no more than its ends and its via points have.
func (w *worker) wantedRoom(scene *world.World, a *attempt) float64 {
	t, room := a.trajectory, scene.PreferredMargin
	for i, k := range append([]int{0, len(t.U)}, t.Marks...) {
		w.evaluatorFor(scene).Poses(t.X[k], w.poses)
		if i < 2 && w.poses[0].T.Sub(a.report.Closest.Point).Norm() < endReaches*scene.Bodies[0].Reach {
			return 0
		}
		if nearest, found := scene.Exact.Nearest(scene.Bodies, w.poses, t.T[k], room); found {
			room = nearest.Distance
		}
	}
	if squeezed*room <= max(a.report.Clearance, scene.Margin) {
		return 0
	}
	return squeezed * room
}

// seekRoom queues, once, a search with the room that an attempt lacks.
func (s *scheduler) seekRoom(a *attempt) {
	if w := a.variant.world; !s.widened {
		roomy := w.Among(w.WithExtras(func(_ int, extra float64) float64 { return max(w.Margin+extra-a.wantedRoom, 0) }))
		j := s.newSearching(a.variant, roomy, a.wantedRoom)
		j.auxiliary, s.widened = true, true
		s.add(j)
	}
}
