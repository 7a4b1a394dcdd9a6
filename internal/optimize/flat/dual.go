package flat

import (
	"math"

	"github.com/obca/obca/internal/optimize/nlp"
)

// DualResidual measures how far a solved problem is from stationary, whichever solver left its
// multipliers there. It is the largest entry of the Lagrangian's gradient, for a change of each
// state and input by its scale, in a program whose cost is about 1 for each stage.
func DualResidual(p *nlp.Problem) (largest float64) {
	f := New(p)
	x, _, _ := f.Iterate()
	f.Evaluate(x, make([]float64, f.Constraints))
	var multipliers []float64
	for k := range len(p.Stages) - 1 {
		multipliers = append(multipliers, p.Stages[k].Costate...)
	}
	for _, b := range f.Blocks {
		for _, z := range b.Multipliers {
			multipliers = append(multipliers, -z)
		}
	}
	gradient, pull := make([]float64, f.Variables), make([]float64, f.Variables)
	f.FirstDerivatives(gradient, func(row, column int, value float64) { pull[column] += multipliers[row] * value })
	for i := range gradient {
		gradient[i] += pull[i]
	}
	for k, stage := range p.Stages {
		for i := range p.Variables(k) {
			entry := &gradient[f.FirstOfStage(k)+i]
			if *entry = (*entry - stage.LowerMultiplier[i] + stage.UpperMultiplier[i]) * p.Scale[i]; stage.Lower[i] == stage.Upper[i] {
				*entry = 0 // it is no variable
			}
		}
	}
	for _, entry := range gradient {
		largest = max(largest, math.Abs(entry))
	}
	return largest
}
