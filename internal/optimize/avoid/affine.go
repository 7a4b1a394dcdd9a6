package avoid

import (
	"github.com/obca/obca/internal/optimize/nlp"
)

// Affine keeps evenly spaced features on one side of a level, up to a priced
// slack. It serves the scene's bounds, and a model's own constraints.
type Affine struct {
	Floor
	slackCurvature float64 // of the cost
}

// Floor is the rows Sign·(y[First + i·Stride] − Level) ≥ 0, for i below Count. Sign may scale them too.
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
func (b *Affine) Linearize(_, w, gradient []float64) {
	gradient[0], b.slackCurvature = b.Penalty.slope(w[0]), b.Penalty.curvature(w[0])
}

// Apply implements nlp.Rows.
func (b *Affine) Apply(dy, dw, out []float64) {
	slack, sign, at := dw[0], b.Sign, b.First
	out[0], out = slack, out[1:1+b.Count]
	for i := range out {
		out[i], at = slack+sign*dy[at], at+b.Stride
	}
}

// SubtractTransposed implements nlp.Rows.
func (b *Affine) SubtractTransposed(t, gy, gw []float64) {
	sum, sign, at := t[0], b.Sign, b.First
	for _, weight := range t[1 : 1+b.Count] {
		gy[at] -= sign * weight
		sum, at = sum+weight, at+b.Stride
	}
	gw[0] -= sum
}

// AddHessian implements nlp.Rows.
func (b *Affine) AddHessian(costWeight float64, _, stiffness []float64, h *nlp.Hessian) {
	sum, at := stiffness[0]+costWeight*b.slackCurvature, b.First
	for _, stiff := range stiffness[1 : 1+b.Count] {
		h.YY.Data[at*(h.YY.Stride+1)] += b.Sign * b.Sign * stiff
		h.WY.Data[at] += b.Sign * stiff
		sum, at = sum+stiff, at+b.Stride
	}
	h.WW[0] += sum
}
