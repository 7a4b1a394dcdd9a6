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

// addBulgeViews appends them to the views of interval k.
func (p *Program) addBulgeViews(k int) {
	for left := p.t.bulges; left > 0; left -= bulgesPerView {
		p.spans[k].views = append(p.spans[k].views, p.newView(k, 0, min(left, bulgesPerView), nil))
	}
}

// screenBulges adds a block for each limit that a bulge has come near.
func (p *Program) screenBulges(s *span) {
	for n, v := range s.views[len(s.views)-simd.Pad(p.t.bulges)/bulgesPerView:] {
		for i, value := range featuresOf(&v.Frame) {
			if math.Abs(value) <= nearLimit {
				continue
			}
			first := i - i%innerPoints
			sign, part := 1.0, firstBulge-n*bulgesPerView-first
			if value > 0 {
				sign, part = -1, part-1
			}
			if !v.has(key{part: part}) {
				p.addFloor(v, part, avoid.Floor{First: first, Stride: 1, Count: innerPoints, Sign: sign, Level: -sign, Penalty: avoid.Penalty{Linear: bulgePrice}})
			}
		}
	}
}
