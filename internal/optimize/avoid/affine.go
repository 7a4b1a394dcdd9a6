package avoid

import (
	"github.com/obca/obca/internal/optimize/nlp"
)

// Affine keeps evenly spaced features on one side of a level, up to a priced
// slack. It serves the scene's bounds, and a model's own constraints.
type Affine struct {
	nlp.Sparse
	Floor
}

// Floor is the rows Sign·(y[First + i·Stride] − Level) ≥ 0, for i below Count.
type Floor struct {
	First, Stride, Count int
	Sign, Level          float64
	Penalty              Penalty
}

// Gap is the least of the rows.
func (f *Floor) Gap(y []float64) float64 {
	gap := f.row(y, 0)
	for i := 1; i < f.Count; i++ {
		gap = min(gap, f.row(y, i))
	}
	return gap
}

func (f *Floor) row(y []float64, i int) float64 { return f.Sign * (y[f.First+i*f.Stride] - f.Level) }

// Keep returns the rows for a floor.
func (f *Factory) Keep(floor Floor) *Affine {
	b := f.affine.Next()
	b.Floor = floor
	b.Reset()
	b.CurveCost(nlp.Local(0), floor.Penalty.Quadratic) // a floor has no quartic price
	b.Slope(nlp.Local(0), 1)
	b.EndRow()
	for i := range floor.Count {
		b.Slope(nlp.Local(0), 1)
		b.Slope(floor.First+i*floor.Stride, floor.Sign)
		b.EndRow()
	}
	return b
}

// Start sets the multiplier of a slack that is not in use.
func (b *Affine) Start(multipliers []float64) { multipliers[0] = b.Penalty.Linear }

// Size implements nlp.Rows.
func (b *Affine) Size() nlp.Size { return nlp.Size{Locals: 1, Inequalities: 1 + b.Count} }

// Evaluate implements nlp.Rows.
func (b *Affine) Evaluate(y, w, rows []float64) float64 {
	rows[0] = w[0]
	for i := range b.Count {
		rows[1+i] = b.row(y, i) + w[0]
	}
	return b.Penalty.cost(w[0])
}

// Linearize implements nlp.Rows.
func (b *Affine) Linearize(_, w, gradient []float64) { gradient[0] = b.Penalty.slope(w[0]) }
