package rule

import (
	"slices"

	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/world"
)

// hold is for how many seconds the vehicle must stay clear at the goal.
type hold float64

func newHold(w *world.World) Rule {
	if w.Hold == 0 || len(w.Obstacles.Moving) == 0 {
		return nil
	}
	return hold(w.Hold)
}

func (h hold) Guide(p *search.Problem) { p.Hold = float64(h) }

// Load makes the vehicle arrive so early that nothing passes its place while it must stand there.
func (h hold) Load(b *ocp.Builder) ocp.Reviser {
	const spare = 0.01 // s
	w, guess := b.World(), b.Guess()
	end, arrival := guess.X[b.Intervals()], guess.Duration()
	// The times of passing are for one place, so the goal must not move if that could bring it into the way of anything.
	sway := b.Margin() + 2*w.Goal.Leeway()
	for _, body := range w.Bodies {
		sway += 2 * body.Reach
	}
	if near := b.UnsafeTimes(end, sway); len(near) > 0 && near[len(near)-1].To > arrival {
		b.SettleGoal(len(w.Bodies))
	}
	if later := slices.DeleteFunc(b.UnsafeTimes(end, b.Margin()), func(u collision.Interval) bool { return u.From < arrival }); len(later) > 0 {
		b.ArriveBy(later[0].From - float64(h) - spare)
	}
	return nil
}
