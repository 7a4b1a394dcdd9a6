package drive

import (
	"math"

	"github.com/obca/obca/internal/model/traj"
)

// matrix is small and dense, and stored by rows.
type matrix [][]float64

func newMatrix(rows, columns int) matrix { return traj.Rows(rows, columns) }

func (m matrix) clear() {
	for _, row := range m {
		clear(row)
	}
}

// addProduct adds scale·a·b.
func (m matrix) addProduct(scale float64, a, b matrix) {
	for i, row := range a {
		for k, v := range row {
			addScaled(m[i], scale*v, b[k])
		}
	}
}

// addTransposedProduct adds scale·aᵀ·b.
func (m matrix) addTransposedProduct(scale float64, a, b matrix) {
	for k, row := range a {
		for i, v := range row {
			addScaled(m[i], scale*v, b[k])
		}
	}
}

// eliminate replaces the symmetric matrix's first rows and columns, up to keep, by the Schur complement
// of the rest, which must be positive definite. Row i ≥ keep is left as the equation that gives
// variable i from those before it.
func (m matrix) eliminate(keep int) {
	for pivot := len(m) - 1; pivot >= keep; pivot-- {
		for i := range pivot {
			addScaled(m[i][:pivot], -m[i][pivot]/m[pivot][pivot], m[pivot])
		}
	}
}

func addScaled(to []float64, scale float64, v []float64) {
	if scale == 0 {
		return
	}
	for i := range min(len(to), len(v)) {
		to[i] += scale * v[i]
	}
}

func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

func square(v float64) float64 { return v * v }

func clamp(v, low, high float64) float64 { return max(low, min(v, high)) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
