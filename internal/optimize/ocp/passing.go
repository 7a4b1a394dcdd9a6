package ocp

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/collision"
)

// passingLeeway is how many of its steps a knot may leave its safe interval by. The knots slide
// along the path too, so the bound must not be exact.
const passingLeeway = 1

// passingOrder is the Term that holds each knot's time near the safe interval that its guess is in. A moving
// obstacle that is far away in time has no block, or none that knows of time, so one long step
// could otherwise carry the vehicle to its other side.
type passingOrder struct{}

// Load implements Term.
func (passingOrder) Load(b *Builder) Reviser {
	p, guess := b.program, b.program.guess
	if !p.t.hasMovers {
		return nil
	}
	e := p.task.World.System.Evaluator()
	var unsafe []collision.Interval
	for k := 1; k < len(guess.T); k++ {
		unsafe = p.unsafeTimes(unsafe[:0], e, guess.X[k], 0)
		if safe, ok := collision.SafeAround(unsafe, guess.T[k]); ok {
			leeway := passingLeeway * p.Scale[p.t.step]
			narrow(&p.Stages[k], p.t.clock(), safe.From-leeway, safe.To+leeway)
		}
	}
	return nil
}

// UnsafeTimes returns when a moving obstacle is within a margin of the vehicle in a state, in order.
func (b *Builder) UnsafeTimes(x []float64, margin float64) []collision.Interval {
	return b.program.unsafeTimes(nil, b.World().System.Evaluator(), x, margin)
}

// ArriveBy limits the duration among moving obstacles, if its other bounds allow that. It is for Load only.
func (b *Builder) ArriveBy(time float64) {
	p := b.program
	if last := &p.Stages[len(p.spans)]; p.t.hasClock && time > max(last.Lower[p.t.clock()], 0) {
		narrow(last, p.t.clock(), 0, time)
	}
}

// unsafeTimes returns when a moving obstacle is within a margin of the vehicle at x, in order.
func (p *Program) unsafeTimes(into []collision.Interval, e *dynamics.Evaluator, x []float64, margin float64) []collision.Interval {
	w := p.task.World
	if p.checker.World() != w {
		p.checker.Reset(w, 0)
		p.traffic.Reset(&p.checker)
	}
	exact, level := make([]geom.Pose, len(w.Bodies)), make([]motion.Pose, len(w.Bodies))
	e.Poses(x, exact)
	for b, pose := range exact {
		level[b] = motion.Pose{Vec: pose.T, Yaw: math.Atan2(pose.R.X.Y, pose.R.X.X)}
	}
	return collision.Merge(p.traffic.Unsafe(into, level, margin))
}
