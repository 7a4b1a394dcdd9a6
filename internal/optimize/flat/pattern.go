package flat

import (
	"math/rand/v2"
	"slices"
)

// Pattern is the places of a matrix that can be nonzero.
type Pattern struct {
	Rows, Columns []int32
	kept          []bool // for each listed entry
}

// Collect returns an Entry that writes the pattern's values, in order.
func (p *Pattern) Collect(values []float64) Entry {
	listed, next := 0, 0
	return func(_, _ int, value float64) {
		if p.kept[listed] {
			values[next] = value
			next++
		}
		listed++
	}
}

// Sparse is a Program as a sparse solver wants it. Only structural nonzeros
// are listed, and a row that merely says that a variable is not negative has
// become that variable's bound.
type Sparse struct {
	*Program
	Start, Lower, Upper []float64
	// Kept lists the Program's constraints that remain. The Jacobian's rows count these.
	Kept              []int
	bounds            map[int]usage // the others, by their place in the Program
	Jacobian, Hessian Pattern
}

// NewSparse finds the structure by evaluating at a generic point near the
// iterate, where a derivative is 0 only if it always is.
func NewSparse(f *Program) *Sparse {
	s := &Sparse{Program: f, bounds: map[int]usage{}}
	s.Start, s.Lower, s.Upper = f.Iterate()
	random := rand.New(rand.NewPCG(1, 2))
	x, multipliers, values := slices.Clone(s.Start), make([]float64, f.Constraints), make([]float64, f.Constraints)
	for i := range x {
		x[i] += 1e-3 * (1 + random.Float64())
	}
	for i := range multipliers {
		multipliers[i] = 1 + random.Float64()
	}
	f.Evaluate(x, values)
	place := s.keepRows(x, values)
	f.FirstDerivatives(make([]float64, f.Variables), func(row, column int, value float64) {
		s.Jacobian.add(place[row], column, value != 0 && place[row] >= 0)
	})
	f.Hessian(1, multipliers, func(row, column int, value float64) { s.Hessian.add(row, column, value != 0) })
	return s
}

func (p *Pattern) add(row, column int, keep bool) {
	if p.kept = append(p.kept, keep); keep {
		p.Rows, p.Columns = append(p.Rows, int32(row)), append(p.Columns, int32(column))
	}
}

// usage is a row's count of nonzero derivatives, and the last of them.
type usage struct {
	nonzeros, column int
	slope            float64
}

// Store gives the problem the multipliers of the kept constraints, and of the variables' bounds.
func (s *Sparse) Store(kept, lower, upper []float64) {
	multipliers := make([]float64, s.Constraints)
	for i, row := range s.Kept {
		multipliers[row] = kept[i]
	}
	for row, u := range s.bounds {
		multipliers[row] = -lower[u.column] / u.slope
	}
	s.SetMultipliers(multipliers)
	for k, stage := range s.Problem.Stages {
		first, n := s.FirstOfStage(k), s.Problem.Variables(k)
		copy(stage.LowerMultiplier[:n], lower[first:])
		copy(stage.UpperMultiplier[:n], upper[first:])
	}
}

// keepRows returns each constraint's place in Kept, or −1 if it became a bound.
func (s *Sparse) keepRows(x, values []float64) []int {
	usages := make([]usage, s.Constraints)
	s.FirstDerivatives(make([]float64, s.Variables), func(row, column int, value float64) {
		if value != 0 {
			usages[row] = usage{usages[row].nonzeros + 1, column, value}
		}
	})
	place := make([]int, s.Constraints)
	for row, inequality := range s.Inequalities() {
		if u := usages[row]; inequality && u.nonzeros == 1 && u.slope > 0 && values[row] == u.slope*x[u.column] {
			place[row], s.Lower[u.column], s.bounds[row] = -1, max(s.Lower[u.column], 0), u
		} else {
			place[row], s.Kept = len(s.Kept), append(s.Kept, row)
		}
	}
	return place
}
