package dynamics

import (
	"math"
	"slices"

	"github.com/obca/obca/vehicle"
)

// Stiffness estimates the rate of the model's fastest mode, in 1/s: the spectral radius of the rates' Jacobian,
// at rest and towards the limits. A lag of τ seconds gives 1/τ, and a chain of integrators 0. No proof rests on it.
func (s *System) Stiffness() float64 { return s.stiffness() }

func (s *System) findStiffness(m *vehicle.Model) (greatest float64) {
	e, variables := s.Evaluator(), slices.Concat(m.States, m.Inputs)
	z := make([]float64, len(variables))
	for _, share := range [...]float64{0, 0.9, -0.9} {
		for i, v := range variables {
			low, high := v.Limits()
			z[i] = min(max(v.Rest, low), high)
			if far := max(share*(high-z[i]), share*(low-z[i])); finite(far) {
				z[i] += math.Copysign(far, share)
			}
		}
		greatest = max(greatest, e.Stiffness(z[:s.states], z[s.states:]))
	}
	return greatest
}

// Stiffness is the System's at one state, or 0 if the rates have no slope there.
func (e *Evaluator) Stiffness(x, u []float64) float64 {
	const difference = 1e-7
	n := e.system.states
	if e.jacobian == nil {
		e.jacobian = make([]float64, n*n)
	}
	e.Derivative(x, u, e.slope)
	copy(e.probe, x)
	for j, value := range x[:n] {
		e.probe[j] += difference * max(1, math.Abs(value))
		e.Derivative(e.probe, u, e.sum)
		for i, rate := range e.sum {
			e.jacobian[i*n+j] = (rate - e.slope[i]) / (e.probe[j] - value)
		}
		e.probe[j] = value
	}
	return spectralRadius(e.jacobian, e.probe, e.sum)
}

// spectralRadius is the mean growth of a vector under a matrix (power iteration). That also suits a pair of complex eigenvalues.
func spectralRadius(matrix, v, next []float64) float64 {
	const counted = 24
	n, growth := len(v), 0.0
	for i := range v {
		v[i] = 1 + 1/float64(i+2)
	}
	for round := range n + counted { // in the first n, the chains of integrators run out
		for i := range next {
			next[i] = 0
			for j, entry := range matrix[i*n:][:n] {
				next[i] += entry * v[j]
			}
		}
		size := length(next)
		if size == 0 || !finite(size) {
			return 0
		}
		for i, entry := range next {
			v[i] = entry / size
		}
		if round >= n {
			growth += math.Log(size)
		}
	}
	return math.Exp(growth / counted)
}
