package avoid

import "math"

// smoothNorm is (Σ (uᵢ² + ε²)^(q/2))^(1/q). It bounds the q-norm from above, so
// using it errs towards more clearance, and unlike the norm it has a bounded
// curvature at 0 and where an entry changes sign.
type smoothNorm struct{ q, epsilon float64 }

// dualExponent is the q with 1/p + 1/q = 1.
func dualExponent(p float64) float64 { return p / (p - 1) }

func (s smoothNorm) value(u []float64) float64 {
	sum, largest := 0.0, 0.0
	for _, v := range u {
		square := v*v + s.epsilon*s.epsilon
		sum, largest = sum+square, max(largest, square)
	}
	if s.q == 2 {
		return math.Sqrt(sum)
	}
	sum = 0
	for _, v := range u {
		sum += math.Pow((v*v+s.epsilon*s.epsilon)/largest, s.q/2)
	}
	return math.Sqrt(largest) * math.Pow(sum, 1/s.q)
}

// derivatives writes the gradient g and a diagonal. The Hessian is that
// diagonal plus outer·g·gᵀ.
func (s smoothNorm) derivatives(u, gradient, diagonal []float64) (outer float64) {
	norm := s.value(u)
	for i, v := range u {
		square, weight := v*v+s.epsilon*s.epsilon, 1/norm
		if s.q != 2 {
			weight *= math.Pow(square/(norm*norm), s.q/2-1)
		}
		gradient[i], diagonal[i] = weight*v, weight*(1+(s.q-2)*v*v/square)
	}
	return (1 - s.q) / norm
}
