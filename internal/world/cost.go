package world

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/vehicle"
)

// HalfRange is half the width of a variable's limits, or 1 if it has no finite ones.
func HalfRange(v vehicle.Variable) float64 {
	if low, high := v.Limits(); high > low && !math.IsInf(high-low, 0) {
		return (high - low) / 2
	}
	return 1
}

// RestInputs returns the inputs that cost no effort.
func (v *Vehicle) RestInputs() []float64 { return v.System.RestInputs() }

// RunningCost is the cost of a second in an interval, given its inputs and the model's own cost at
// each of its knots. It is the one definition of that cost: the solver calls it with symbols, and
// Cost with constants.
func (w *World) RunningCost(u []sym.Expr, ownFirst, ownLast sym.Expr) sym.Expr {
	rate := sym.Const(w.TimeWeight).Add(ownFirst.Add(ownLast).Scale(0.5))
	for i, input := range w.Model.Inputs {
		used, half := u[i].Sub(sym.Const(input.Rest)), HalfRange(input)
		rate = rate.Add(used.Mul(used).Scale(w.InputWeights[i] / (half * half)))
	}
	return rate
}

// Cost is the scenario's cost of a trajectory.
func (w *World) Cost(e *dynamics.Evaluator, t traj.Trajectory) (cost float64) {
	symbols := make([]sym.Expr, len(w.Model.Inputs))
	for k, u := range t.U {
		for i, value := range u {
			symbols[i] = sym.Const(value)
		}
		rate, _ := w.RunningCost(symbols, sym.Const(e.Cost(t.X[k], u)), sym.Const(e.Cost(t.X[k+1], u))).Constant()
		cost += rate * (t.T[k+1] - t.T[k])
	}
	return cost + w.TravelCost(e, t)
}

// TravelCost is the part of the Cost that the TravelWeights and the Ground give.
func (w *World) TravelCost(e *dynamics.Evaluator, t traj.Trajectory) float64 {
	if w.TravelWeights == (TravelWeights{}) {
		return w.groundCost(e, t)
	}
	m := w.Manners(e, t)
	return w.groundCost(e, t) + w.DistanceWeight*m.Distance + w.ReverseWeight*m.Reverse + w.GearChangeWeight*float64(m.GearChanges)
}

// TravelWeights are the costs of a metre, of a metre in reverse besides, and of a change of gear.
type TravelWeights struct{ DistanceWeight, ReverseWeight, GearChangeWeight float64 }

// SecondWeight is the usual cost of a second. It turns other costs into seconds, so it is never 0.
func (w *World) SecondWeight() float64 {
	return cmp.Or(max(w.TimeWeight, slices.Max(w.InputWeights)), 1)
}
