package kkt

import "math"

// Factors are n×n, stored by rows, with the reciprocal on the diagonal.

// cholesky factorises in place, and reports whether a is positive definite.
func cholesky(a []float64, n int) bool {
	for i := range n {
		pivot := eliminateRow(a, n, i)
		if !(pivot > 0) {
			return false
		}
		a[i*n+i] = 1 / math.Sqrt(pivot)
	}
	return true
}

// A pivot below this share of its diagonal entry is rounding error.
const pivotFloor = 1e-14

// convexCholesky factorises a plus whatever diagonal makes it positive
// definite: a pivot that is negative is mirrored.
func convexCholesky(a []float64, n int) {
	for i := range n {
		floor := pivotFloor*math.Abs(a[i*n+i]) + pivotFloor
		pivot := eliminateRow(a, n, i)
		if !(pivot > floor) {
			pivot = max(-pivot, floor)
		}
		a[i*n+i] = 1 / math.Sqrt(pivot)
	}
}

// eliminateRow finishes row i of the factor but for its diagonal, and returns the pivot.
func eliminateRow(a []float64, n, i int) float64 {
	row := a[i*n : i*n+i+1]
	pivot := row[i]
	for j := range i {
		above := a[j*n : j*n+j+1]
		sum := row[j]
		for k, v := range above[:j] {
			sum -= v * row[k]
		}
		sum *= above[j]
		row[j] = sum
		pivot -= sum * sum
	}
	return pivot
}

// forward replaces x with L⁻¹·x.
func forward(factor, x []float64) {
	n := len(x)
	for i, sum := range x {
		row := factor[i*n : i*n+i+1]
		for k, v := range row[:i] {
			sum -= v * x[k]
		}
		x[i] = sum * row[i]
	}
}

// backward replaces x with −L⁻ᵀ·x.
func backward(factor, x []float64) {
	n := len(x)
	for i := n - 1; i >= 0; i-- {
		row := factor[i*n : i*n+i+1]
		solved := -x[i] * row[i]
		x[i] = solved
		for k, v := range row[:i] {
			x[k] += v * solved
		}
	}
}
