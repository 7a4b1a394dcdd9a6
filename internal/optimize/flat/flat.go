package flat

import (
	"math"

	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

// Program has as variables each stage's z, then each block's locals; and as
// constraints each interval's defects F − x′ = 0, then each block's rows. Its
// Lagrangian is weight·cost + multipliers·constraints.
type Program struct {
	Problem                *nlp.Problem
	Blocks                 []Block
	Variables, Constraints int

	arena simd.Arena // scratch for one block
}

// Block places a block in the flat vectors.
type Block struct {
	*nlp.Block
	Frame                   *nlp.Frame
	FirstVariable, FirstRow int
	gradient                []float64
}

// New lays a problem out.
func New(p *nlp.Problem) *Program {
	f := &Program{Problem: p}
	last := len(p.Stages) - 1
	f.Variables, f.Constraints = f.FirstOfStage(last)+p.States, last*p.States
	for _, frame := range p.Frames {
		for _, b := range frame.Blocks {
			f.Blocks = append(f.Blocks, Block{b, frame, f.Variables, f.Constraints, make([]float64, len(b.Locals))})
			f.Variables, f.Constraints = f.Variables+len(b.Locals), f.Constraints+len(b.Multipliers)
		}
	}
	return f
}

// FirstOfStage is the index of stage k's first variable.
func (f *Program) FirstOfStage(k int) int { return k * (f.Problem.States + f.Problem.Inputs) }

// Iterate returns the problem's variables and their bounds.
func (f *Program) Iterate() (x, lower, upper []float64) {
	for k := range f.Problem.Stages {
		stage, n := &f.Problem.Stages[k], f.Problem.Variables(k)
		x, lower, upper = append(x, stage.Z[:n]...), append(lower, stage.Lower[:n]...), append(upper, stage.Upper[:n]...)
	}
	for _, b := range f.Blocks {
		for _, v := range b.Locals {
			x, lower, upper = append(x, v), append(lower, math.Inf(-1)), append(upper, math.Inf(1))
		}
	}
	return x, lower, upper
}

// Inequalities marks the constraints that are ≥ 0 rather than = 0.
func (f *Program) Inequalities() []bool {
	marks := make([]bool, f.Constraints)
	for _, b := range f.Blocks {
		for row := range b.Size().Inequalities {
			marks[b.FirstRow+row] = true
		}
	}
	return marks
}

// Evaluate makes x the problem's iterate, writes the constraints and returns
// the cost. The derivatives are then those at x.
func (f *Program) Evaluate(x, constraints []float64) (cost float64) {
	p := f.Problem
	for k := range p.Stages {
		copy(p.Stages[k].Z[:p.Variables(k)], x[f.FirstOfStage(k):])
	}
	p.Functions.Evaluate()
	for k := range len(p.Stages) - 1 {
		cost += p.Stages[k].Cost
		for i, reached := range p.Stages[k].Next {
			constraints[k*p.States+i] = reached - p.Stages[k+1].Z[i]
		}
	}
	for _, b := range f.Blocks {
		copy(b.Locals, x[b.FirstVariable:])
		cost += b.Evaluate(b.Frame.Features, b.Locals, constraints[b.FirstRow:][:len(b.Multipliers)])
		b.Linearize(b.Frame.Features, b.Locals, b.gradient)
	}
	return cost
}
