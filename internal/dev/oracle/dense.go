package oracle

import (
	"math"
	"slices"
)

// Matrix is a list of rows.
type Matrix [][]float64

// Zeros returns a matrix of that size.
func Zeros(rows, columns int) Matrix {
	m := make(Matrix, rows)
	for i := range m {
		m[i] = make([]float64, columns)
	}
	return m
}

// Times returns m·x.
func (m Matrix) Times(x []float64) []float64 {
	y := make([]float64, len(m))
	for i, row := range m {
		for j, v := range row {
			y[i] += v * x[j]
		}
	}
	return y
}

// Solve returns m⁻¹·b, by Gauss-Jordan elimination with partial pivoting.
func (m Matrix) Solve(b []float64) []float64 {
	n := len(m)
	a, x := make(Matrix, n), make([]float64, n)
	for i := range a {
		a[i] = append(slices.Clone(m[i]), b[i])
	}
	for k := range n {
		for i := k + 1; i < n; i++ {
			if math.Abs(a[i][k]) > math.Abs(a[k][k]) {
				a[i], a[k] = a[k], a[i]
			}
		}
		for i := range n {
			for j, factor := k, a[i][k]/a[k][k]; i != k && j <= n; j++ {
				a[i][j] -= factor * a[k][j]
			}
		}
	}
	for i := range x {
		x[i] = a[i][n] / a[i][i]
	}
	return x
}

// Eigenvalues returns those of a symmetric matrix in rising order, by Jacobi's rotations.
func (m Matrix) Eigenvalues() []float64 {
	const sweeps = 15 // they converge quadratically
	a, values := make(Matrix, len(m)), make([]float64, len(m))
	for i := range a {
		a[i] = slices.Clone(m[i])
	}
	for range sweeps {
		for p := range a {
			for q := range p {
				a.rotate(p, q)
			}
		}
	}
	for i := range values {
		values[i] = a[i][i]
	}
	slices.Sort(values)
	return values
}

// rotate makes the entries (p, q) and (q, p) zero.
func (m Matrix) rotate(p, q int) {
	if math.Abs(m[p][q]) <= 1e-17*(math.Abs(m[p][p])+math.Abs(m[q][q])) {
		return
	}
	sin, cos := math.Sincos(math.Atan(2*m[p][q]/(m[q][q]-m[p][p])) / 2)
	for k := range m {
		m[k][p], m[k][q] = cos*m[k][p]-sin*m[k][q], sin*m[k][p]+cos*m[k][q]
	}
	for k := range m {
		m[p][k], m[q][k] = cos*m[p][k]-sin*m[q][k], sin*m[p][k]+cos*m[q][k]
	}
}
