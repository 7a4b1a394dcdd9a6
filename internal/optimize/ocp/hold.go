package ocp

import (
	"slices"

	"github.com/obca/obca/internal/search/collision"
)

// hold is the Term that makes the vehicle arrive so early that nothing passes its place while it must stand there.
type hold struct{}

// Load implements Term.
func (hold) Load(b *Builder) Reviser {
	const spare = 0.01 // s
	p, w := b.program, b.World()
	if !(w.Hold > 0 && p.t.hasMovers) {
		return nil
	}
	e, last := w.System.Evaluator(), &p.Stages[len(p.spans)]
	end, arrival := p.guess.X[len(p.spans)], p.guess.Duration()
	// The times of passing are for one place, so the goal must not move if that could bring it into the way of anything.
	sway := p.task.Margin + 2*p.goal.Leeway()
	for _, body := range w.Bodies {
		sway += 2 * body.Reach
	}
	if near := p.unsafeTimes(nil, e, end, sway); len(near) > 0 && near[len(near)-1].To > arrival {
		p.settleGoal(len(w.Bodies))
	}
	later := slices.DeleteFunc(p.unsafeTimes(nil, e, end, p.task.Margin), func(u collision.Interval) bool { return u.From < arrival })
	if len(later) > 0 && later[0].From-w.Hold-spare > max(last.Lower[p.t.clock()], 0) {
		narrow(last, p.t.clock(), 0, later[0].From-w.Hold-spare)
	}
	return nil
}
