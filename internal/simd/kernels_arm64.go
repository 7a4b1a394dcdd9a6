//go:build !purego

package simd

// Every arm64 processor has NEON.

func addTMulVec(y []float64, scale float64, a *Matrix, x []float64) {
	addTMulVecNEON(&y[0], scale, a, &x[0])
}

func addMulVec(y []float64, a *Matrix, x []float64) { addMulVecNEON(&y[0], a, &x[0]) }

func run(program []Instruction, registers []Register, lanes int) {
	runNEON(&program[0], len(program), &registers[0], lanes)
}

func solveLower(factor []float64, m *Matrix) { solveLowerGo(factor, m) }

func sincosLanes(sin, cos, angle *Register, lanes int) { sincosLanesGo(sin, cos, angle, lanes) }

//go:noescape
func addTMul(c *Matrix, scale float64, a, b *Matrix)

//go:noescape
func addTMulVecNEON(y *float64, scale float64, a *Matrix, x *float64)

//go:noescape
func addMulVecNEON(y *float64, a *Matrix, x *float64)

//go:noescape
func runNEON(program *Instruction, count int, registers *Register, lanes int)
