package track

import "math"

// normalEquations is JᵀJ·step = −Jᵀr for a Jacobian whose rows each span at most width neighbouring columns.
type normalEquations struct {
	width int
	band  []float64 // band[i*width+d] is the entry in row i and column i+d
	rhs   []float64
}

func newNormalEquations(size, width int) *normalEquations {
	return &normalEquations{width, make([]float64, (size+width)*width), make([]float64, size+width)}
}

func (n *normalEquations) reset() {
	clear(n.band)
	clear(n.rhs)
}

func (n *normalEquations) copy(from *normalEquations) {
	copy(n.band, from.band)
	copy(n.rhs, from.rhs)
}

// add takes in one weighted residual, whose derivatives start at column first.
func (n *normalEquations) add(residual float64, first int, derivatives []float64, weight float64) {
	for i, a := range derivatives {
		if a *= weight * weight; a == 0 {
			continue
		}
		n.rhs[first+i] -= a * residual
		row := n.band[(first+i)*n.width:]
		for d, b := range derivatives[i:] {
			row[d] += a * b
		}
	}
}

// solve fills in and returns the step, with damping added to the diagonal, by an LDLᵀ factorisation in place.
// It returns nil if the matrix is not positive definite.
func (n *normalEquations) solve(damping float64, step []float64) []float64 {
	size := len(n.rhs) - n.width
	for i := range size {
		row := n.band[i*n.width:][:n.width]
		if row[0] += damping; !(row[0] > 0) || math.IsInf(row[0], 0) {
			return nil
		}
		for d := 1; d < n.width; d++ {
			if factor := row[d] / row[0]; factor != 0 {
				below := n.band[(i+d)*n.width:]
				for j, entry := range row[d:] {
					below[j] -= factor * entry
				}
				n.rhs[i+d] -= factor * n.rhs[i]
			}
		}
	}
	clear(n.rhs[size:])
	for i := size - 1; i >= 0; i-- {
		row := n.band[i*n.width:][:n.width]
		for d := 1; d < n.width; d++ {
			n.rhs[i] -= row[d] * n.rhs[i+d]
		}
		n.rhs[i] /= row[0]
	}
	copy(step, n.rhs)
	return step
}
