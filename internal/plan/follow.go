package plan

import (
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/line"
)

// hasLineLeft reports whether the start has a line to follow before it, even if it is at the goal, as on a round trip.
func (w *worker) hasLineLeft(scene *world.World) bool {
	f := scene.Follow
	return f.Line != nil && !f.IsAtEnd(f.Begin(scene.Led(w.evaluatorFor(scene), scene.Start)).Place, scene.Goal)
}

// onward returns the world without the part of its line that a previous trajectory has put behind it, so that a
// replan at a crossing does not go round the loop again. That trajectory may have begun anywhere, so it is traced from its end.
func (w *worker) onward(scene *world.World, previous Previous) *world.World {
	f, t := scene.Follow, previous.Trajectory
	if f.Line == nil || len(t.U) == 0 {
		return scene
	}
	e, back, x := w.evaluatorFor(scene), f.Line.Reversed(), make([]float64, len(scene.Start))
	at := scene.Led(e, t.X[len(t.U)])
	foot := back.Nearest(at, 0, 0)
	for k := len(t.U) - 1; k >= t.Interval(previous.Elapsed); k-- {
		t.Interpolate(max(t.T[k], previous.Elapsed), x)
		to := scene.Led(e, x)
		foot, _ = back.Next(foot, at, to, back.Length())
		at = to
	}
	// That counts only if the start is by that place: the line may be a new one.
	start := scene.Led(e, scene.Start)
	place := f.Line.Length() - foot.Place
	near := f.Line.Nearest(start, place-2*f.Scale, place+2*f.Scale)
	if near.Distance > f.Begin(start).Distance+f.Scale || near.Distance > f.Within {
		return scene
	}
	q := scene.Query
	q.Follow = f.Between(near.Place, f.Line.Length())
	return scene.Asking(q)
}

// lineBetween returns the part of a world's line between two knots, given the feet of all.
func lineBetween(w *world.World, feet []line.Foot, first, last int) world.Follow {
	switch {
	case feet == nil || !w.Follow.IsRule() && feet[first].Place == w.Follow.Line.Length():
		return world.Follow{}
	case last == len(feet)-1:
		return w.Follow.Between(feet[first].Place, w.Follow.Line.Length())
	}
	return w.Follow.Between(feet[first].Place, feet[last].Place)
}
