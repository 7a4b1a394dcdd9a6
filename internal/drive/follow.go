package drive

import (
	"reflect"

	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/line"
)

// progress is how far the vehicle has followed its line. Where that crosses itself, the state alone cannot tell.
type progress struct {
	begun bool
	place float64
}

// trackLine moves the place along with a state, and reports whether the line, if any, has been followed to its end.
func (d *Driver) trackLine(x []float64) (finished bool) {
	w, p := d.scene.world, &d.followed
	f := w.Follow
	if f.Line == nil {
		return true
	}
	at := d.posesAt(x)[0].Apply(f.Point)
	if !p.begun {
		*p = progress{true, f.Begin(at).Place}
	}
	foot, _ := f.Line.Next(line.Foot{Place: p.place}, f.Line.At(p.place), at, f.Line.Length())
	p.place = foot.Place
	return f.IsAtEnd(p.place, w.Goal)
}

func sameLine(a, b *scene) bool { return reflect.DeepEqual(a.scenario.Follow, b.scenario.Follow) }

// onwards returns the world without the part of its line that lies behind. Noise takes the place a little too far.
func (q request) onwards(w *world.World, r Reserve) *world.World {
	if w.Follow.Line == nil {
		return w
	}
	left := w.Query
	left.Follow = w.Follow.Between(q.followed-r.Margin, w.Follow.Line.Length())
	return w.Asking(left)
}

// narrowed returns a world's line with a corridor that leaves some metres for feedback, but at least its half, and the goal.
func narrowed(w *world.World, metres float64) world.Follow {
	f := w.Follow
	if f.IsRule() {
		goal := w.Led(w.System.Evaluator(), w.Goal.State).Sub(f.Line.At(f.Line.Length())).Norm()
		f.Within = max(f.Within-metres, f.Within/2, min(goal, f.Within))
	}
	return f
}
