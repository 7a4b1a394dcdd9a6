package dynamics

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/vehicle"
)

// A start may lie beyond a limit by RecoveryShare of its range. It must then go
// no farther out, and be back within the limit after RecoveryTime seconds.
const RecoveryShare, RecoveryTime = 0.1, 1.0

// Limit is a function of (x, u) that must stay finite, and in a range, at every instant.
type Limit struct {
	Name      string
	Low, High float64
	// State is the place of the state that it limits, or −1 for a constraint or the cost.
	State int
	// Size is the typical one of a Kinked limit's value, and 0 for any other.
	Size float64
}

// Kinked requires Value ≤ 0, as a constraint does, but is not smooth. So it is among a system's Limits, which
// are verified, and not among its Constraints: a solver needs a rule that picks one of its smooth pieces.
type Kinked struct {
	Name  string
	Value func(x, u []expr.Expr) expr.Expr
	Size  float64 // of a typical value; positive
}

// Limits lists the limited states, then the constraints, then the model's own cost if it has one, then the Kinked ones.
func (s *System) Limits() []Limit { return s.limits }

// recordLimits lists the limits, and returns the function of each.
func (s *System) recordLimits(m *vehicle.Model, states, constraints []sym.Expr, cost sym.Expr) (values []sym.Expr) {
	for i, state := range m.States {
		if low, high := state.Limits(); !math.IsInf(low, -1) || !math.IsInf(high, 1) {
			s.limits, values = append(s.limits, Limit{Name: state.Name, Low: low, High: high, State: i}), append(values, states[i])
		}
	}
	for i, h := range constraints {
		s.limits, values = append(s.limits, Limit{Name: s.constraintNames[i], Low: math.Inf(-1), State: -1}), append(values, h)
	}
	if m.Cost != nil {
		s.limits, values = append(s.limits, Limit{Name: "cost", Low: -math.MaxFloat64, High: math.MaxFloat64, State: -1}), append(values, cost)
	}
	return values
}

// Limited returns the value of each of the system's Limits. The slice is valid until the next call.
func (e *Evaluator) Limited(x, u []float64) []float64 {
	return e.run(Limited, x, u, e.results[Limited])
}

// Reads reports, for each state and then each input, whether these outputs of a function depend on it.
func (s *System) Reads(f Function, outputs ...int) []bool {
	roots := make([]sym.Ref, len(outputs))
	for i, output := range outputs {
		roots[i] = s.symbols[f][output]
	}
	reads := make([]bool, s.states+s.inputs)
	for i, live := range s.graph.Reachable(roots) {
		if n := s.graph.Nodes()[i]; live && n.Op == sym.OpInput {
			reads[n.A] = true
		}
	}
	return reads
}

// Placing reports, for each state, whether it can move a body: by being in a pose, or in the rate of one that can.
func (s *System) Placing() []bool {
	var outputs []int
	for i := range s.symbols[Poses] {
		outputs = append(outputs, i)
	}
	placing := s.Reads(Poses, outputs...)[:s.states]
	for grown := true; grown; {
		grown, outputs = false, outputs[:0]
		for i, places := range placing {
			if places {
				outputs = append(outputs, i)
			}
		}
		for i, read := range s.Reads(Rates, outputs...)[:s.states] {
			if read && !placing[i] {
				placing[i], grown = true, true
			}
		}
	}
	return placing
}

// Overrun is a limit that a state breaks whatever the input.
type Overrun struct {
	Limit         int // a place in Limits
	Value, Excess float64
	// Width is that of the limit's range. Two constraints of one name are the two sides of a range.
	Width float64
}

// Recoverable reports whether a plan may start with this overrun.
func (o Overrun) Recoverable() bool { return o.Excess <= RecoveryShare*o.Width*(1+roundingAllowance) }

// Overruns lists the limits that x breaks, leaving out those that depend on the input.
func (e *Evaluator) Overruns(x []float64) (overruns []Overrun) {
	s, values := e.system, e.Limited(x, nil)
	for i, limit := range s.limits {
		o := Overrun{Limit: i, Value: values[i], Excess: max(limit.Low-values[i], values[i]-limit.High), Width: limit.High - limit.Low}
		if !(o.Excess > 0) || math.IsInf(o.Excess, 0) || slices.Contains(s.Reads(Limited, i)[s.states:], true) {
			continue
		}
		for j, other := range s.limits {
			if j != i && limit.State < 0 && other.State < 0 && other.Name == limit.Name {
				o.Width = -values[i] - values[j]
			}
		}
		overruns = append(overruns, o)
	}
	return overruns
}
