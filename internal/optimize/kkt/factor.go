package kkt

import (
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

// Condense eliminates every block's locals. It takes the stages' Hessians as
// they stand, and the blocks' from the given multipliers and
// stiffnesses. localShift is added to the locals' diagonal. A block whose own
// Hessian is not positive definite is made so.
func (s *System) Condense(multipliers, stiffness []float64, localShift float64) {
	last := len(s.stages) - 1
	for k := range last {
		copy(s.stages[k].condensed.Data, s.problem.Stages[k].Hessian.Data)
	}
	clear(s.stages[last].condensed.Data)
	bounds, diagonal := s.Bounds, s.diagonal
	clear(diagonal)
	for row, stiff := range stiffness[:len(bounds)] {
		diagonal[bounds[row].At] += stiff
	}
	h := &s.hessian
	for i := range s.frames {
		f := &s.frames[i]
		width := len(f.Features)
		h.YY = simd.Matrix{Data: s.featureHessian[:width*width], Rows: f.Jacobian.Rows, Stride: width}
		clear(h.YY.Data)
		clear(f.coupling.Data)
		for j := range f.blocks {
			b := &f.blocks[j]
			b.eliminate(h, b.RowsOf(multipliers), b.RowsOf(stiffness), localShift)
		}
		simd.AddTMul(&h.YY, -1, &f.coupling, &f.coupling)
		s.addCongruent(&s.stages[f.Stage].condensed, &h.YY, &f.Jacobian, s.featureProduct)
	}
}

func (b *Block) eliminate(h *nlp.Hessian, multipliers, stiffness []float64, shift float64) {
	n := b.Count.Locals
	clear(b.factor)
	h.WW, h.WY = b.factor, b.coupling
	b.AddHessian(1, multipliers, stiffness, h)
	for i := range n {
		b.factor[i*n+i] += shift
	}
	convexCholesky(b.factor, n)
	simd.SolveLower(b.factor, &b.coupling)
}

// addCongruent adds jᵀ·m·j to sum, using as much of the symmetric m as j has rows.
func (s *System) addCongruent(sum, m, j *simd.Matrix, scratch []float64) {
	used := simd.Matrix{Data: m.Data, Rows: j.Rows, Stride: m.Stride}
	product := simd.Matrix{Data: scratch[:simd.Pad(j.Rows)*s.Stride], Rows: j.Rows, Stride: s.Stride}
	clear(product.Data)
	simd.AddTMul(&product, 1, &used, j)
	simd.AddTMul(sum, 1, j, &product)
}

// Factor runs the Riccati recursion on the condensed stages, with
// shift ÷ scale² added to each variable's diagonal. It reports whether the
// system is positive definite on the linearised dynamics.
func (s *System) Factor(shift float64) bool {
	p := s.problem
	last, shifts := len(s.stages)-1, s.ahead
	for i, scale := range p.Scale[:p.Variables(0)] {
		shifts[i] = shift / (scale * scale)
	}
	for k := last; k >= 0; k-- {
		st := &s.stages[k]
		copy(st.value.Data, st.condensed.Data)
		value, step := st.value.Data, s.Stride+1
		for i, stiff := range s.StageOf(s.diagonal, k)[:st.value.Rows] {
			value[i*step] += stiff + shifts[i]
		}
		if k == last {
			continue
		}
		s.addCongruent(&st.value, &s.stages[k+1].value, &p.Stages[k].Jacobian, s.stageProduct)
		if !s.eliminateInputs(st) {
			return false
		}
	}
	for i := range p.States {
		copy(s.reduced[i*p.States:], s.stages[0].value.Row(i)[:i+1])
	}
	return cholesky(s.reduced, p.States)
}

func (s *System) eliminateInputs(st *stage) bool {
	states, inputs, stride := s.problem.States, s.problem.Inputs, s.Stride
	for i := range inputs {
		row := st.gain.Row(i)[states : states+inputs]
		for j := range row {
			st.factor[i*inputs+j], row[j] = row[j], 0
		}
	}
	if !cholesky(st.factor, inputs) {
		return false
	}
	simd.SolveLower(st.factor, &st.gain)
	top := simd.Matrix{Data: st.value.Data, Rows: states, Stride: stride}
	simd.AddTMul(&top, -1, &st.gain, &st.gain) // its padding overlaps the gain, to which this adds 0
	// Unstable dynamics would amplify rounding's asymmetry from stage to stage.
	for i := 1; i < states; i++ {
		for j, v := range top.Row(i)[:i] {
			top.Data[j*stride+i] = v
		}
	}
	return true
}
