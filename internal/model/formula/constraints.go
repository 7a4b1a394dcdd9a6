package formula

import (
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/vehicle"
)

// Constraint keeps a formula in a model's states and inputs from Low to High.
type Constraint struct {
	Name      string
	Value     *Formula
	Low, High float64
}

// ScopeOf has a model's states and inputs, and those of the parameters that are one number.
func ScopeOf(m *vehicle.Model, parameters map[string][]float64) Scope {
	scope := Scope{Constants: map[string]float64{}}
	for _, v := range slices.Concat(m.States, m.Inputs) {
		scope.Variables = append(scope.Variables, v.Name)
	}
	for name, values := range parameters {
		if len(values) == 1 {
			scope.Constants[name] = values[0]
		}
	}
	return scope
}

// Constrain adds both sides of each constraint to those that a model has.
func Constrain(m *vehicle.Model, constraints []Constraint) {
	if len(constraints) == 0 {
		return
	}
	own := m.Constraints
	m.Constraints = func(x, u []expr.Expr) (sides []vehicle.Constraint) {
		if own != nil {
			sides = slices.Clone(own(x, u))
		}
		for _, c := range constraints {
			value := c.Value.Expr(slices.Concat(x, u))
			sides = append(sides,
				vehicle.Constraint{Name: c.Name, Value: expr.Const(c.Low).Sub(value)},
				vehicle.Constraint{Name: c.Name, Value: value.Sub(expr.Const(c.High))})
		}
		return sides
	}
}
