package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
)

// unknown is an entry of the vector that leastSquares may change.
type unknown struct {
	place int
	limit motion.Range
	scale float64
}

// blocks reports whether the unknown is at a bound that the step would cross.
func (u unknown) blocks(z []float64, step float64) bool {
	return step < 0 && z[u.place] <= u.limit.Min || step > 0 && z[u.place] >= u.limit.Max
}

// leastSquares is the Gauss-Newton method for a few unknowns within bounds, with its scratch memory.
type leastSquares struct {
	unknowns                                []unknown
	residuals, jacobian, normal, step, best []float64
	pinned                                  []bool
}

// The settings of leastSquares. Steps are in units of each unknown's scale.
const (
	mostIterations = 25
	difference     = 1e-6  // for the Jacobian
	damping        = 1e-10 // leaves alone the unknowns that nothing depends on
	longestStep    = 0.7
	stepDecay      = 0.9 // of the longest step, which ends any cycle
	converged      = 1e-5
)

// minimize changes z to the best point that it meets, and returns the residuals there. It takes
// whole steps, since a line search would stall at a constraint that is not yet felt.
func (s *leastSquares) minimize(z []float64, residuals func(z, into []float64) []float64) []float64 {
	least, longest, size := math.Inf(1), longestStep, math.Inf(1)
	s.best = append(s.best[:0], z...)
	for iteration := 0; ; iteration++ {
		s.residuals = residuals(z, s.residuals[:0])
		sum := dot(s.residuals, s.residuals)
		if sum < least {
			least = sum
			copy(s.best, z)
		}
		if !(size > converged && sum > 0) || iteration == mostIterations {
			break
		}
		s.differentiate(z, residuals)
		s.findStep(z)
		size = 0
		for _, step := range s.step {
			size = max(size, math.Abs(step))
		}
		for k, u := range s.unknowns {
			z[u.place] = u.limit.Clamp(z[u.place] + u.scale*s.step[k]*min(1, longest/size))
		}
		longest *= stepDecay
	}
	copy(z, s.best)
	s.residuals = residuals(z, s.residuals[:0])
	return s.residuals
}

func (s *leastSquares) differentiate(z []float64, residuals func(z, into []float64) []float64) {
	s.jacobian = s.jacobian[:0]
	for _, u := range s.unknowns {
		was := z[u.place]
		z[u.place] += difference * u.scale
		s.jacobian = residuals(z, s.jacobian)
		z[u.place] = was
		column := s.jacobian[len(s.jacobian)-len(s.residuals):]
		for i, r := range s.residuals {
			column[i] = (column[i] - r) / difference
		}
	}
}

// findStep solves the normal equations, again and again without the unknowns that press on a bound.
func (s *leastSquares) findStep(z []float64) {
	n, m := len(s.unknowns), len(s.residuals)
	s.normal, s.step, s.pinned = zeroed(s.normal, n*n), zeroed(s.step, n), zeroed(s.pinned, n)
	for k, u := range s.unknowns {
		s.pinned[k] = u.blocks(z, -dot(s.residuals, s.jacobian[k*m:]))
	}
	for again := true; again; {
		for a := range n {
			column := s.jacobian[a*m:][:m]
			for b := a; b < n; b++ {
				if s.normal[a*n+b] = 0; !s.pinned[a] && !s.pinned[b] {
					s.normal[a*n+b] = dot(column, s.jacobian[b*m:])
				}
			}
			if s.step[a] = 0; !s.pinned[a] {
				s.step[a] = -dot(column, s.residuals)
			}
		}
		solveSymmetric(s.normal, s.step)
		again = false
		for k, u := range s.unknowns {
			if u.blocks(z, s.step[k]) {
				s.pinned[k], again = true, true
			}
		}
	}
}

// solveSymmetric overwrites b with (A + damping)⁻¹b, given the upper triangle of a positive semidefinite A.
func solveSymmetric(a, b []float64) {
	n := len(b)
	for i := range n {
		a[i*n+i] = max(a[i*n+i], 0) + damping
		for j := i + 1; j < n; j++ {
			factor := a[i*n+j] / a[i*n+i]
			for k := j; k < n; k++ {
				a[j*n+k] -= factor * a[i*n+k]
			}
			b[j] -= factor * b[i]
		}
	}
	for i := n - 1; i >= 0; i-- {
		b[i] = (b[i] - dot(b[i+1:], a[i*n+i+1:])) / a[i*n+i]
	}
}

func dot(a, b []float64) (sum float64) {
	for i, value := range a {
		sum += value * b[i]
	}
	return sum
}

func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
