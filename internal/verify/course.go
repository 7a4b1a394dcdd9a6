package verify

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// Course is a vehicle's true motion, kept so that it can be set against another's. After its
// trajectory, the vehicle stands for ever. It is immutable.
type Course struct {
	w      *world.World
	pieces []piece
	steps  []step    // in order of time, without gaps
	box    index.Box // around all of them
}

// step is a time over which the motion is smooth and has bounds.
type step struct {
	from, to    float64
	piece       dynamics.Piece // a step without one stands still
	offset      float64        // of from, in the piece
	first, last []geom.Pose
	bounds      []dynamics.MotionBound
	slack       float64   // how far any point may be from where the poses put it
	box         index.Box // around all the bodies throughout
}

// Follow integrates a trajectory as Check does. It returns nil if that cannot be done, or if the context ends.
func (v *Verifier) Follow(ctx context.Context, w *world.World, t traj.Trajectory) *Course {
	if v.reset(w); Malformation(w, t) != "" {
		return nil
	}
	c, m := &Course{w: w, pieces: slices.Clone(v.pieces), box: index.Empty()}, &v.motion
	for k, u := range t.U {
		if !m.begin(ctx.Done(), t.T[k], t.X[k], u, t.T[k+1]-t.T[k]) {
			return nil
		}
		for !m.done() {
			if ctx.Err() != nil || !m.step() {
				return nil
			}
			s := v.presentStep()
			if s.piece, s.offset = m.piece.Clone(), m.offset; m.done() {
				s.to = t.T[k+1]
			}
			c.add(s)
		}
		// The jump to the next knot takes no time. It counts as a doubt about where the vehicle is.
		m.evaluator.Poses(t.X[k+1], v.landed)
		s := v.presentStep()
		s.from, s.to, s.first = t.T[k+1], t.T[k+1], s.last
		jump := 0.0
		for i := range v.pieces {
			jump = max(jump, v.pieces[i].jump(&s.last[v.pieces[i].body], &v.landed[v.pieces[i].body]))
		}
		s.slack, s.box = s.slack+jump, s.box.Grow(jump, w.Dim)
		c.add(s)
	}
	n := len(t.U)
	m.pause(t.T[n], t.X[n], v.inputAt(t, n))
	s := v.presentStep()
	s.to = math.Inf(1)
	if c.add(s); notFinite(c.box.Hi.Sub(c.box.Lo).Norm()) {
		return nil
	}
	return c
}

func (v *Verifier) presentStep() step {
	m := &v.motion
	poses := slices.Clone(m.poses[:2*m.bodies])
	s := step{
		from: m.times[stepStart], to: m.times[stepEnd],
		first: poses[:m.bodies], last: poses[m.bodies:], bounds: slices.Clone(m.bounds[:m.bodies]), box: index.Empty(),
	}
	for i := range v.pieces {
		s.box = s.box.Union(v.boxOver(&v.pieces[i], &m.spans[wholeStep]))
	}
	s.slack = m.slack() + world.Shortfall(m.reach) + world.Shortfall(max(s.box.Lo.Norm(), s.box.Hi.Norm()))
	s.box = s.box.Grow(s.slack, v.w.Dim)
	return s
}

func (c *Course) add(s step) { c.steps, c.box = append(c.steps, s), c.box.Union(s.box) }

// jump bounds how far any point of the piece moves between two poses.
func (p *piece) jump(from, to *geom.Pose) float64 {
	x, y, z := to.R.X.Sub(from.R.X), to.R.Y.Sub(from.R.Y), to.R.Z.Sub(from.R.Z)
	return to.T.Sub(from.T).Norm() + p.reach*math.Sqrt(x.Dot(x)+y.Dot(y)+z.Dot(z))
}

// posesAt returns the bodies' poses at a time within the step.
func (s *step) posesAt(e *dynamics.Evaluator, time float64) []geom.Pose {
	switch {
	case time <= s.from || s.piece.Terms == nil:
		return s.first
	case time >= s.to:
		return s.last
	}
	x, poses := make([]float64, len(s.piece.Terms)), make([]geom.Pose, len(s.first))
	s.piece.State(s.offset+time-s.from, x)
	e.Poses(x, poses)
	return poses
}

// Sample visits the bodies' poses at increasing times, from the start to the arrival. Between two,
// no point strays from its chord by much more than the tolerance.
func (c *Course) Sample(tolerance float64, visit func(time float64, poses []geom.Pose)) {
	const mostPerStep = 1000
	e := c.w.System.Evaluator()
	for i := range c.steps {
		s, accel := &c.steps[i], 0.0
		if math.IsInf(s.to, 1) {
			visit(s.from, s.first)
			return
		}
		for _, p := range c.pieces {
			accel = max(accel, s.bounds[p.body].Accel+p.lever*s.bounds[p.body].SpinAccel)
		}
		count := min(max(math.Ceil((s.to-s.from)*math.Sqrt(accel/(8*tolerance))), 1), mostPerStep)
		for k := 0.0; k < count && s.to > s.from; k++ {
			time := s.from + (s.to-s.from)*k/count
			visit(time, s.posesAt(e, time))
		}
	}
}
