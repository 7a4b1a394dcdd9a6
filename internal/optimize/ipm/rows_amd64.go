//go:build !purego

package ipm

import (
	"math"

	"github.com/obca/obca/internal/simd"
)

func init() {
	if simd.HasAVX2 {
		kernels = rowKernels{advanceAVX2, stiffenAVX2, pullAVX2, completeAVX2, settleByExponents, moveMultipliersAVX2}
	}
}

func settleByExponents(slacks, rows []float64) (sum, worst, logs float64) {
	sum, worst, mantissa, exponent := settleAVX2(slacks, rows)
	return sum, worst, math.Log(mantissa) + math.Ln2*float64(exponent)
}

func advanceAVX2(out, from, by []float64, length, kept float64)
func stiffenAVX2(r *rowState, slacks []float64, spring float64)
func pullAVX2(r *rowState, slacks []float64, barrier float64)
func completeAVX2(r *rowState, slacks, changes []float64, d *rowStep) (growth, primal, dual float64)
func moveMultipliersAVX2(multipliers, steps, slacks []float64, m *dualMove)

// settleAVX2 returns the product of the slacks as mantissa·2^exponent.
func settleAVX2(slacks, rows []float64) (sum, worst, mantissa float64, exponent int)
