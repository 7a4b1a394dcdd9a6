package derive

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// Unrest says why a vehicle cannot stay where it is.
type Unrest struct {
	// Name is that of a state that must go on changing, at Rate. If Rate is 0, it is a constraint that staying would break.
	Name string
	Rate float64
}

// Stay looks for an equilibrium within room of x, in each state: a state and an input within their limits, and
// the constraints on inputs, at which nothing changes that could move a body. It returns its state, or why there is none.
// The search is local, so it can miss one, but what it finds it has checked against the equations.
func Stay(m *vehicle.Model, system *dynamics.System, x, room []float64) ([]float64, *Unrest) {
	const still = 1e-6 // a rate that counts as none
	s := newStaying(m, system, x, room)
	var least *Unrest
	leastMiss := math.Inf(1)
	for attempt := 0; attempt <= 1+2*len(x); attempt++ {
		z, ok := s.start(attempt)
		if !ok {
			continue
		}
		unrest, miss := s.worst(z)
		// An input without limits can grow only so much in one solve.
		for round := 0; miss > still && round < 4; round++ {
			s.solve(z)
			unrest, miss = s.worst(z)
		}
		if miss <= still {
			return z[:len(x)], nil
		}
		if least == nil || miss < leastMiss {
			least, leastMiss = &unrest, miss
		}
	}
	return nil, least
}

type staying struct {
	model       *vehicle.Model
	system      *dynamics.System
	evaluator   *dynamics.Evaluator
	centre      []float64 // the states, then the inputs
	ranges      []motion.Range
	placing     []bool // the states that move a body, however indirectly
	constraints []int  // those that read an input
	rates       []float64
	solver      leastSquares
}

func newStaying(m *vehicle.Model, system *dynamics.System, x, room []float64) *staying {
	s := &staying{model: m, system: system, evaluator: system.Evaluator(), placing: system.Placing(), rates: make([]float64, len(x))}
	for i, value := range x {
		low, high := m.States[i].Limits()
		s.centre = append(s.centre, value)
		s.ranges = append(s.ranges, motion.Range{Min: max(value-room[i], min(low, value)), Max: min(value+room[i], max(high, value))})
	}
	for _, input := range m.Inputs {
		low, high := input.Limits()
		limit := motion.Range{Min: low, Max: high}
		s.centre, s.ranges = append(s.centre, limit.Clamp(input.Rest)), append(s.ranges, limit)
	}
	for c := range system.ConstraintNames() {
		if slices.Contains(system.Reads(dynamics.Constraints, c)[len(x):], true) {
			s.constraints = append(s.constraints, c)
		}
	}
	return s
}

// start returns x with the inputs at rest; then with them off it, where they may have no slope; then with each state at each end of its room.
func (s *staying) start(attempt int) (z []float64, ok bool) {
	const wide = 0.01 // less room is not worth a start of its own
	z = slices.Clone(s.centre)
	for i := len(s.rates); i < len(z) && attempt > 0; i++ {
		z[i] = s.ranges[i].Clamp(z[i] + positiveOr(s.ranges[i].Half(), 1)/2)
	}
	if attempt < 2 {
		return z, true
	}
	state := attempt/2 - 1
	z[state] = s.ranges[state].Clamp(z[state] + signs[attempt%2]*positiveOr(2*s.ranges[state].Half(), 1))
	return z, s.ranges[state].Half() > wide
}

func (s *staying) solve(z []float64) {
	s.solver.unknowns = s.solver.unknowns[:0]
	for i, r := range s.ranges {
		s.solver.unknowns = append(s.solver.unknowns, unknown{i, r, positiveOr(r.Half(), 1+math.Abs(z[i]))})
	}
	s.solver.minimize(z, s.misses)
}

// misses appends the rate of each state, or 0 if it moves no body, and then the excess of each constraint.
func (s *staying) misses(z, into []float64) []float64 {
	x, u := z[:len(s.rates)], z[len(s.rates):]
	s.evaluator.Derivative(x, u, s.rates)
	for i, rate := range s.rates {
		if !s.placing[i] {
			rate = 0
		}
		into = append(into, rate)
	}
	h := s.evaluator.Constraints(x, u)
	for _, c := range s.constraints {
		into = append(into, max(h[c], 0))
	}
	return into
}

func (s *staying) worst(z []float64) (unrest Unrest, miss float64) {
	for i, value := range s.misses(z, nil) {
		size := math.Abs(value)
		if math.IsNaN(size) {
			size = math.Inf(1)
		}
		switch {
		case size <= miss:
		case i < len(s.rates):
			unrest, miss = Unrest{s.model.States[i].Name, value}, size
		default:
			unrest, miss = Unrest{Name: s.system.ConstraintNames()[s.constraints[i-len(s.rates)]]}, size
		}
	}
	return unrest, miss
}

func (u *Unrest) String() string {
	if u.Rate == 0 {
		return "the inputs that would keep it there break " + u.Name
	}
	return fmt.Sprintf("whatever the inputs, %s goes on changing, by %.3g a second", u.Name, u.Rate)
}
