package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/model/formula"
	"github.com/obca/obca/vehicle"
)

// customModel is the Model of a vehicle that has Equations.
const customModel = "custom"

// The limits on Equations. The solver's work grows with the cube of the variables.
const (
	maxVariables     = 64
	maxConstants     = 1000
	maxEntries       = 100 // bodies, or constraints
	maxEquationBytes = 40_000
)

// Equations is a vehicle written out, as under a file's "model: custom".
//
// An expression has numbers, names, + - * / ^, brackets, pi, and sin, cos, tan, atan, sqrt, exp,
// log and tanh. The names are those of the constants, the states and the inputs.
type Equations struct {
	Constants   map[string]float64
	States      []StateEquation
	Inputs      []Input
	Bodies      []Body
	Constraints []Constraint
	Cost        string // per second, added to the scenario's; may be empty
}

// StateEquation is a state, and the expression of its time derivative.
type StateEquation struct {
	Name, Rate string
	Limit      *Range // nil: none
	Heading    bool   // values a whole turn apart are the same
}

// Input is what drives a vehicle. Rest is the value that costs no effort.
type Input struct {
	Name  string
	Limit Range
	Rest  float64
}

// Body is a shape and the expressions of its pose, in the states. It is turned by
// Rz(Yaw)·Ry(Pitch)·Rx(Roll), and an empty angle is 0. A vehicle whose bodies have a Z moves in space.
type Body struct {
	Shape                     Shape
	X, Y, Z, Roll, Pitch, Yaw string
}

// poseKeys are the keys of a Body's pose, in the order of its fields.
var poseKeys = []string{"x", "y", "z", "roll", "pitch", "yaw"}

func (b *Body) pose() []*string { return []*string{&b.X, &b.Y, &b.Z, &b.Roll, &b.Pitch, &b.Yaw} }

// Constraint keeps the expression Value within Limit at every instant.
type Constraint struct {
	Name, Value string
	Limit       Range
}

// Model returns the equations as a model, such as [Vehicle].Custom takes. Its error is an [*Error].
func (q *Equations) Model() (*vehicle.Model, error) {
	parsed, e := q.parse()
	if e != nil {
		return nil, e
	}
	return &parsed.Model, nil
}

func (q *Equations) dim() int {
	if len(q.Bodies) > 0 && q.Bodies[0].Z != "" {
		return 3
	}
	return 2
}

func (b *Body) checkKeys(dim int) *Error {
	for k, source := range b.pose() {
		switch key, given := poseKeys[k], *source != ""; {
		case k < dim && !given:
			return fault("", "the key %q is missing", key)
		case dim == 2 && given && k >= dim && key != "yaw":
			return fault(key, "the vehicle moves in the plane, since its first body has no z")
		}
	}
	return nil
}

func (q *Equations) checkCounts() *Error {
	for _, list := range []struct {
		key                string
		count, least, most int
	}{
		{"constants", len(q.Constants), 0, maxConstants}, {"states", len(q.States), 1, maxVariables}, {"inputs", len(q.Inputs), 1, maxVariables},
		{"bodies", len(q.Bodies), 1, maxEntries}, {"constraints", len(q.Constraints), 0, maxEntries},
	} {
		if list.count < list.least || list.count > list.most {
			return fault(list.key, "expected from %d to %d %s, found %d", list.least, list.most, list.key, list.count)
		}
	}
	return nil
}

// checkNames refuses variables that differ only in letter case, since files and tables fold that.
func (q *Equations) checkNames() (e *Error) {
	taken := map[string]bool{}
	check := func(name, path string, args ...any) {
		why := formula.CheckName(name)
		if _, constant := q.Constants[name]; taken[text.Keyword(name)] || constant && args != nil {
			why = "another state, input or constant has it, or differs from it only in letter case"
		} else if text.Keyword(name) == "tolerance" && args != nil {
			why = "it is a key of the goal"
		}
		if why != "" && e == nil {
			e = fault(fmt.Sprintf(path, args...), "the name %s cannot be used: %s", text.Quote(name), why)
		}
		taken[text.Keyword(name)] = args != nil
	}
	for _, name := range slices.Sorted(maps.Keys(q.Constants)) {
		check(name, "constants")
		e = cmp.Or(e, checkNumbers(q.Constants[name]).under("constants."+name))
	}
	for i, s := range q.States {
		check(s.Name, "states[%d].name", i)
	}
	for i, in := range q.Inputs {
		check(in.Name, "inputs[%d].name", i)
	}
	return cmp.Or(e, checkConstraintNames(q.Constraints))
}

// checkLimits checks all that the table can without the vehicle's dimension.
func (q *Equations) checkLimits() *Error {
	w := &walk{job: checking}
	q.keys(w)
	return w.fault
}
