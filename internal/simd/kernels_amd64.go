//go:build !purego

package simd

import "golang.org/x/sys/cpu"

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

func run(program []MulAdd, registers []Register) {
	if HasAVX2 {
		runAVX2(&program[0], len(program), &registers[0])
	} else {
		runGo(program, registers)
	}
}

//go:noescape
func addTMulAVX2(c *Matrix, scale float64, a, b *Matrix)

//go:noescape
func addTMulVecAVX2(y *float64, scale float64, a *Matrix, x *float64)

//go:noescape
func addMulVecAVX2(y *float64, a *Matrix, x *float64)

//go:noescape
func runAVX2(program *MulAdd, count int, registers *Register)
