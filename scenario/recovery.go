package scenario

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/vehicle"
)

// A measured start is often a little beyond a limit. It is valid while the plan can be asked to bring it back.

// overrun is a limit that the start breaks by more than a result may.
type overrun struct {
	dynamics.Overrun
	name string
}

// beyond reports whether a value is outside a range by more than a share of its width.
func beyond(value, low, high, share float64) bool {
	leeway := slack
	if width := high - low; share > 0 {
		leeway = max(leeway, share*width*(1+1e-9))
	}
	return value < low-leeway || value > high+leeway
}

func (b *builtVehicle) checkStart(start State) *Error {
	if e := b.checkStateWithin(start, dynamics.RecoveryShare, nil); e != nil || b.spec.Name == "" && b.equations == nil {
		return e // a model written in Go gets a failed plan for a constraint of its own
	}
	for _, o := range b.overruns(start) {
		if !o.Recoverable() {
			return fault("", "%s is %.4g beyond its limit, which is more than a tenth of its range", o.name, o.Excess)
		}
	}
	return nil
}

func (w *warnings) overruns(b *builtVehicle, start State) {
	for _, o := range b.overruns(start) {
		if o.Recoverable() {
			*w = append(*w, fmt.Sprintf("start: %s is %.4g beyond its limit: the plan brings it back within %g s", o.name, o.Excess, dynamics.RecoveryTime))
		}
	}
}

func (b *builtVehicle) overruns(start State) (found []overrun) {
	x := make([]float64, len(b.Model.States))
	for i, v := range b.Model.States {
		value, given := start[v.Name]
		if towing := slices.Index(b.spec.States, b.spec.Defaults[v.Name]); towing >= 0 && !given {
			value = x[towing]
		} else if towing >= 0 && v.Heading {
			value = x[towing] + math.Remainder(value-x[towing], 2*math.Pi)
		}
		x[i] = value
	}
	if keepsLimits(&b.Vehicle, x) {
		return nil
	}
	system, err := dynamics.Compile(&b.Model, b.Kinked...)
	if err != nil {
		return nil // planning reports it
	}
	for _, o := range system.Evaluator().Overruns(x) {
		if o.Excess > slack {
			found = append(found, overrun{o, system.Limits()[o.Limit].Name})
		}
	}
	return found
}

// keepsLimits is a quick test, with the inputs at rest, that spares nearly every scenario from compiling its model.
func keepsLimits(built *builtin.Vehicle, x []float64) (keeps bool) {
	m := &built.Model
	defer func() { _ = recover() }() // the constraints may be the user's, and compiling reports their faults
	var states, inputs []expr.Expr
	for i, v := range m.States {
		if low, high := v.Limits(); beyond(x[i], low, high, 0) {
			return false
		}
		states = append(states, expr.Const(x[i]))
	}
	for _, v := range m.Inputs {
		inputs = append(inputs, expr.Const(v.Rest))
	}
	broken := func(h expr.Expr) bool {
		value, _ := sym.Expr(h).Constant()
		return value > slack
	}
	return !slices.ContainsFunc(built.Kinked, func(k dynamics.Kinked) bool { return broken(k.Value(states, inputs)) }) &&
		(m.Constraints == nil || !slices.ContainsFunc(m.Constraints(states, inputs), func(c vehicle.Constraint) bool { return broken(c.Value) }))
}
