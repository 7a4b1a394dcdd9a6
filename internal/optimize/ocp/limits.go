package ocp

import (
	"math"

	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/simd"
)

// A state's bulge is its value at an interval's inner points, scaled so that its limits are ±1. Few are
// near a limit. So they come in small views, and most of those have no block and cost nothing.
const (
	innerPoints, bulgesPerView = 2, simd.Width
	nearLimit                  = 0.7
	bulgePrice                 = 10 // lower than a slack's, as a start at a limit may leave no choice but to bulge
)

// modelLimits is the Term for the model's constraints, and for the limits of its states between the knots.
type modelLimits struct{}

// The ids of its blocks. Those of the bulges count up.
const (
	atKnots = iota
	atInnerPoints
	firstBulge
)

// addLimitViews appends those of the constraints and of the bulges to the views of interval k.
func (p *Program) addLimitViews(k int) {
	s := &p.spans[k]
	if features := p.t.constraints + p.t.innerConstraints; features > 0 {
		s.views = append(s.views, p.newView(k, 0, features))
	}
	for left := p.t.bulges; left > 0; left -= bulgesPerView {
		s.views = append(s.views, p.newView(k, 0, min(left, bulgesPerView)))
	}
}

// Load implements Term.
func (m modelLimits) Load(b *Builder) Reviser {
	p, t := b.program, b.program.t
	for k := 0; t.constraints > 0 && k < len(p.spans); k++ {
		v := p.spans[k].views[len(t.layouts)]
		p.addFloor(v, atKnots, avoid.Floor{Stride: 1, Count: t.constraints, Sign: -1})
		if t.innerConstraints > 0 {
			p.addFloor(v, atInnerPoints, avoid.Floor{First: t.constraints, Stride: 1, Count: t.innerConstraints, Sign: -1, Penalty: avoid.Penalty{Linear: bulgePrice}})
		}
	}
	if t.bulges == 0 {
		return nil
	}
	return m
}

// Revise adds a block for each limit that a bulge has come near.
func (modelLimits) Revise(b *Builder) bool {
	p := b.program
	for k := range p.spans {
		views := p.spans[k].views
		for n, v := range views[len(views)-simd.Pad(p.t.bulges)/bulgesPerView:] {
			p.screenBulges(v, firstBulge+n*bulgesPerView)
		}
	}
	return false
}

func (p *Program) screenBulges(v *view, firstID int) {
	for i, value := range featuresOf(&v.Frame) {
		if math.Abs(value) <= nearLimit {
			continue
		}
		first := i - i%innerPoints
		sign, id := 1.0, firstID+first
		if value > 0 {
			sign, id = -1, id+1
		}
		if !v.has(p.keyOf(id)) {
			p.addFloor(v, id, avoid.Floor{First: first, Stride: 1, Count: innerPoints, Sign: sign, Level: -sign, Penalty: avoid.Penalty{Linear: bulgePrice}})
		}
	}
}
