package ocp

import "github.com/obca/obca/internal/optimize/avoid"

// sceneBounds is the Term that holds the reference point's control points inside the scene's bounds.
type sceneBounds struct{}

// Load implements Term.
func (s sceneBounds) Load(b *Builder) Reviser {
	if !b.World().Bounded {
		return nil
	}
	return s
}

// Revise implements Reviser.
func (sceneBounds) Revise(b *Builder) bool {
	p, w := b.program, b.World()
	layout, levels := p.t.layouts[0], [6]float64{w.Min.X, w.Max.X, w.Min.Y, w.Max.Y, w.Min.Z, w.Max.Z}
	for _, v := range p.moved {
		for face := 0; v == p.spans[v.Stage].views[0] && face < 2*w.Dim; face++ {
			floor := avoid.Floor{First: face / 2, Stride: layout.Width(), Count: layout.Controls, Sign: float64(1 - 2*(face%2)), Level: levels[face]}
			if floor.Gap(v.Features) < p.reach && !v.has(p.keyOf(face)) {
				p.addFloor(v, face, floor)
			}
		}
	}
	return false
}
