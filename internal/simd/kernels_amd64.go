//go:build !purego

package simd

import (
	"math"

	"golang.org/x/sys/cpu"
)

// HasAVX2 reports whether the processor runs the assembly, which needs FMA too.
var HasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func addTMul(c *Matrix, scale float64, a, b *Matrix) {
	if HasAVX2 {
		addTMulAVX2(c, scale, a, b)
	} else {
		addTMulGo(c, scale, a, b)
	}
}

func addTMulVec(y []float64, scale float64, a *Matrix, x []float64) {
	if HasAVX2 {
		addTMulVecAVX2(&y[0], scale, a, &x[0])
	} else {
		addTMulVecGo(y, scale, a, x)
	}
}

func addMulVec(y []float64, a *Matrix, x []float64) {
	if HasAVX2 {
		addMulVecAVX2(&y[0], a, &x[0])
	} else {
		addMulVecGo(y, a, x)
	}
}

func solveLower(factor []float64, m *Matrix) {
	if HasAVX2 {
		solveLowerAVX2(&factor[0], m)
	} else {
		solveLowerGo(factor, m)
	}
}

func run(program []Instruction, registers []Register, lanes int) {
	if HasAVX2 {
		runAVX2(&program[0], len(program), &registers[0], lanes)
	} else {
		runGo(program, registers, lanes)
	}
}

func sincosLanes(sin, cos, angle *Register, lanes int) {
	if kept := *angle; !HasAVX2 || sincosAVX2(sin, cos, angle, lanes, &taylor) >= reducible*reducible {
		sincosLanesGo(sin, cos, &kept, lanes)
	}
}

// sincosConstants has those of Sincos. The series are in r², and the sine's lacks a factor r.
type sincosConstants struct {
	perTurn, rounder, head, tail float64
	sine, cosine                 [9]float64
}

var taylor = sincosConstants{
	2 / math.Pi, rounder, quarterHead, math.Pi/2 - quarterHead,
	[9]float64{1, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800, -1.0 / 1307674368000},
	[9]float64{1, -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200, 1.0 / 20922789888000},
}

//go:noescape
func sincosAVX2(sin, cos, angle *Register, lanes int, constants *sincosConstants) (largestSquare float64)

//go:noescape
func addTMulAVX2(c *Matrix, scale float64, a, b *Matrix)

//go:noescape
func addTMulVecAVX2(y *float64, scale float64, a *Matrix, x *float64)

//go:noescape
func addMulVecAVX2(y *float64, a *Matrix, x *float64)

//go:noescape
func solveLowerAVX2(factor *float64, m *Matrix)

//go:noescape
func runAVX2(program *Instruction, count int, registers *Register, lanes int)
