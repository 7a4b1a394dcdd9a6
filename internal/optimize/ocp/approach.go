package ocp

import (
	"math"

	"github.com/obca/obca/geom"
)

// An approach keeps within these of its line and its heading: well inside what the verifier allows.
const approachWidth, approachAngle = 2e-3, 4e-3

// approach is the Term that holds the control poses from the last mark on to the goal's line, and that
// mark a little beyond the approach's length. The line is the one that the guess has chosen.
type approach struct{}

// Load implements Term.
func (approach) Load(b *Builder) Reviser {
	p, w := b.program, b.World()
	if w.Goal.Approach == 0 {
		return nil
	}
	p.settleGoal(1)
	end, ahead, left := p.frameOf(p.goal)
	layout, first := p.t.layouts[0], b.Marks()[len(w.Via)]
	for k := first; len(w.Position) > 0 && k < len(p.spans); k++ {
		v := p.spans[k].views[0]
		p.addSlab(v, 0, layout.Controls, left, left.Dot(end), approachWidth)
		p.addSlab(v, layout.Dim, layout.Controls, left, 0, approachAngle)
		if w.Dim == 3 {
			p.addSlab(v, 0, layout.Controls, geom.Vec{Z: 1}, end.Z, approachWidth)
			p.addSlab(v, 2*layout.Dim, layout.Controls, ahead, 0, approachAngle)
		}
		if k == first && k > 0 {
			p.addSlab(v, 0, 1, ahead, ahead.Dot(end)-2*w.Goal.Approach, math.Abs(w.Goal.Approach))
		}
	}
	return nil
}
