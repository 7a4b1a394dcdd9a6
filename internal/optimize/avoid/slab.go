package avoid

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/nlp"
)

// Slab keeps evenly spaced vectors among the features between two parallel planes, up to a priced
// slack: |Normal·v − Middle| ≤ Half. The slack leaves it an inside even if Half is 0.
type Slab struct {
	nlp.Sparse
	First, Stride, Count, Dim int
	Normal                    geom.Vec
	Middle, Half              float64
	Price                     float64
}

// Start lists the derivatives, and sets the multiplier of a slack that is not in use.
func (b *Slab) Start(multipliers []float64) {
	b.Reset()
	b.Slope(nlp.Local(0), 1)
	b.EndRow()
	normal := entries(b.Normal)
	for i := range b.Count {
		for _, side := range [2]float64{1, -1} {
			b.Slope(nlp.Local(0), 1)
			for axis, n := range normal[:b.Dim] {
				b.Slope(b.First+i*b.Stride+axis, side*n)
			}
			b.EndRow()
		}
	}
	multipliers[0] = b.Price
}

// Size implements nlp.Rows.
func (b *Slab) Size() nlp.Size { return nlp.Size{Locals: 1, Inequalities: 1 + 2*b.Count} }

// Evaluate implements nlp.Rows.
func (b *Slab) Evaluate(y, w, rows []float64) float64 {
	rows[0] = w[0]
	normal := entries(b.Normal)
	for i := range b.Count {
		off := -b.Middle
		for axis, n := range normal[:b.Dim] {
			off += n * y[b.First+i*b.Stride+axis]
		}
		rows[1+2*i], rows[2+2*i] = b.Half+off+w[0], b.Half-off+w[0]
	}
	return b.Price * w[0]
}

// Linearize implements nlp.Rows.
func (b *Slab) Linearize(_, _, gradient []float64) { gradient[0] = b.Price }
