package scenario

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/derive"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/vehicle"
)

// Why a vehicle must be able to stay at its goal.
const (
	becauseOfHold  = "hold needs a goal at which the vehicle can stay at rest"
	becauseOfFleet = "a fleet's vehicles hold their goals once there, so each needs one at which it can stay at rest"
)

func (s *Scenario) checkHold(w *walk) *Error {
	if s.Hold == 0 {
		return nil
	}
	return s.checkCanStay(w.vehicle, becauseOfHold)
}

// checkCanStay checks that each goal, which is valid otherwise, has a state in which the vehicle can stay.
func (s *Scenario) checkCanStay(v *builtVehicle, because string) *Error {
	var system *dynamics.System
	return s.eachTarget(func(goal *Target, isVia bool) *Error {
		if isVia {
			return nil
		}
		x, room := v.region(goal)
		if restsUnaided(&v.Model, x) {
			return nil
		}
		if system == nil {
			var err error
			if system, err = dynamics.Compile(&v.Model); err != nil {
				return refused(err)
			}
		}
		if _, unrest := derive.Stay(&v.Model, system, x, room); unrest != nil {
			return fault("", "%s, but here %v", because, unrest)
		}
		return nil
	})
}

// region returns a box that holds a goal: its centre, and half of each side.
func (b *builtVehicle) region(goal *Target) (x, room []float64) {
	t := goal.Tolerance
	for _, state := range b.Model.States {
		value, given := goal.State[state.Name]
		own := slack
		switch {
		case !given && (slices.Contains(b.spec.FreeAtGoal, state.Name) || t.AnyYaw && state.Name == "yaw"):
			own = math.Pi
		case state.Heading:
			own += t.Yaw
		case slices.Contains(axes[:], state.Name):
			own += t.Position + math.Hypot(t.Along, t.Across)
		}
		x, room = append(x, value), append(room, own)
	}
	return x, room
}

// restsUnaided reports whether x stays as it is while the inputs rest. That is the usual case, and needs no compiling.
func restsUnaided(m *vehicle.Model, x []float64) (rests bool) {
	const rounding = 1e-9
	defer func() { _ = recover() }() // a faulty function of the user's is reported when it is compiled
	var states, inputs []expr.Expr
	for _, value := range x {
		states = append(states, expr.Const(value))
	}
	for _, input := range m.Inputs {
		low, high := input.Limits()
		inputs = append(inputs, expr.Const(min(max(input.Rest, low), high)))
	}
	return !slices.ContainsFunc(m.Dynamics(states, inputs), func(rate expr.Expr) bool {
		value, known := sym.Expr(rate).Constant()
		return !known || !(math.Abs(value) < rounding)
	})
}
