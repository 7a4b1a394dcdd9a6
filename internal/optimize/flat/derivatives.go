package flat

import (
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

// Entry receives a matrix entry. The same places come in the same order at
// every point, zeros included; entries at the same place add up.
type Entry func(row, column int, value float64)

// FirstDerivatives writes the cost's gradient, and lists the constraints' Jacobian.
func (f *Program) FirstDerivatives(gradient []float64, entry Entry) {
	p := f.Problem
	p.Functions.Differentiate(1)
	clear(gradient)
	for k := range len(p.Stages) - 1 {
		stage, first := &p.Stages[k], f.FirstOfStage(k)
		copy(gradient[first:], stage.Gradient[:p.Variables(k)])
		for i := range p.States {
			listRow(entry, k*p.States+i, first, stage.Jacobian.Row(i)[:p.Variables(k)])
			entry(k*p.States+i, f.FirstOfStage(k+1)+i, -1)
		}
	}
	for _, b := range f.Blocks {
		copy(gradient[b.FirstVariable:], b.gradient)
		for row := range b.Multipliers {
			f.arena.Reset()
			pick, byFeatures, byLocals := f.arena.Vector(len(b.Multipliers)), f.arena.Vector(len(b.Frame.Features)), f.arena.Vector(len(b.Locals))
			pick[row] = -1
			b.SubtractTransposed(pick, byFeatures, byLocals)
			listRow(entry, b.FirstRow+row, f.FirstOfStage(b.Frame.Stage), f.byStage(b.Frame, byFeatures))
			listRow(entry, b.FirstRow+row, b.FirstVariable, byLocals)
		}
	}
}

func listRow(entry Entry, row, firstColumn int, values []float64) {
	for i, v := range values {
		entry(row, firstColumn+i, v)
	}
}

// byStage turns a derivative by a frame's features into one by its stage's z.
func (f *Program) byStage(frame *nlp.Frame, byFeatures []float64) []float64 {
	out := f.arena.Vector(frame.Jacobian.Stride)
	simd.AddTMulVec(out, 1, &frame.Jacobian, byFeatures)
	return out[:f.Problem.Variables(frame.Stage)]
}

// Hessian lists the lower triangle of the Lagrangian's Hessian. It overwrites
// the problem's multipliers with the given ones.
func (f *Program) Hessian(weight float64, multipliers []float64, entry Entry) {
	p := f.Problem
	f.SetMultipliers(multipliers)
	p.Functions.Differentiate(weight)
	for _, b := range f.Blocks {
		f.arena.Reset()
		locals, features, first := len(b.Locals), len(b.Frame.Features), f.FirstOfStage(b.Frame.Stage)
		h := nlp.Hessian{YY: f.arena.Matrix(b.Frame.Jacobian.Rows, features), WY: f.arena.Matrix(locals, features), WW: f.arena.Vector(locals * locals)}
		b.AddHessian(weight, b.Multipliers, f.arena.Vector(len(b.Multipliers)), &h)
		for i := range locals {
			listRow(entry, b.FirstVariable+i, first, f.byStage(b.Frame, h.WY.Row(i)))
			listRow(entry, b.FirstVariable+i, b.FirstVariable, h.WW[i*locals:][:i+1])
		}
		product := f.arena.Matrix(h.YY.Rows, b.Frame.Jacobian.Stride)
		simd.AddTMul(&product, 1, &h.YY, &b.Frame.Jacobian)
		simd.AddTMul(&p.Stages[b.Frame.Stage].Hessian, 1, &b.Frame.Jacobian, &product)
	}
	for k := range len(p.Stages) - 1 {
		for i := range p.Variables(k) {
			listRow(entry, f.FirstOfStage(k)+i, f.FirstOfStage(k), p.Stages[k].Hessian.Row(i)[:i+1])
		}
	}
}

// SetMultipliers gives the problem the constraints' multipliers, and its
// frames the weights that follow from them.
func (f *Program) SetMultipliers(multipliers []float64) {
	p := f.Problem
	for k := range len(p.Stages) - 1 {
		copy(p.Stages[k].Costate, multipliers[k*p.States:])
	}
	for _, frame := range p.Frames {
		clear(frame.Weights)
	}
	for _, b := range f.Blocks {
		for row := range b.Multipliers {
			b.Multipliers[row] = -multipliers[b.FirstRow+row]
		}
		b.SubtractTransposed(b.Multipliers, b.Frame.Weights, make([]float64, len(b.Locals)))
	}
}
