package nlp

import (
	"math"

	"github.com/obca/obca/internal/simd"
)

// StationaryResidual is the largest dual residual of a point that counts as stationary. Moving any
// one variable by its whole scale then changes the Lagrangian by a hundredth of one stage's cost.
const StationaryResidual = 0.01

// DualResidual is the largest entry of the Lagrangian's gradient, for a change of each state and input by
// its scale. It follows a solve, which leaves the multipliers and the functions' values in the problem, and
// it takes one differentiation. It resets the arena. It may stop early with any value above enough.
func (p *Problem) DualResidual(arena *simd.Arena, enough float64) (largest float64) {
	arena.Reset()
	for _, f := range p.Frames {
		clear(f.Weights)
		for _, b := range f.Blocks {
			byLocals := arena.Vector(len(b.Locals))
			b.Linearize(f.Features, b.Locals, byLocals)
			b.SubtractTransposed(b.Multipliers, f.Weights, byLocals)
			for _, entry := range byLocals {
				largest = max(largest, math.Abs(entry))
			}
			if largest > enough {
				return largest
			}
		}
	}
	p.Functions.Differentiate(1)
	stride := simd.Pad(p.States + p.Inputs)
	gradients := arena.Vector(len(p.Stages) * stride)
	gradientOf := func(k int) []float64 { return gradients[k*stride : (k+1)*stride] }
	for _, f := range p.Frames {
		if len(f.Blocks) > 0 {
			simd.AddTMulVec(gradientOf(f.Stage), 1, &f.Jacobian, f.Weights)
		}
	}
	for k := range p.Stages {
		stage, gradient := &p.Stages[k], gradientOf(k)
		if k < len(p.Stages)-1 {
			simd.AddTMulVec(gradient, 1, &stage.Jacobian, stage.Costate)
			for i, slope := range stage.Gradient {
				gradient[i] += slope
			}
			for i, costate := range stage.Costate[:p.States] {
				gradientOf(k + 1)[i] -= costate
			}
		}
		for i := range p.Variables(k) {
			if stage.Lower[i] != stage.Upper[i] { // or it is no variable
				largest = max(largest, p.Scale[i]*math.Abs(gradient[i]-stage.LowerMultiplier[i]+stage.UpperMultiplier[i]))
			}
		}
	}
	return largest
}
