//go:build !(amd64 || arm64) || purego

package simd

func addTMul(c *Matrix, scale float64, a, b *Matrix) { addTMulGo(c, scale, a, b) }

func addTMulVec(y []float64, scale float64, a *Matrix, x []float64) { addTMulVecGo(y, scale, a, x) }

func addMulVec(y []float64, a *Matrix, x []float64) { addMulVecGo(y, a, x) }

func run(program []Instruction, registers []Register, lanes int) { runGo(program, registers, lanes) }

func solveLower(factor []float64, m *Matrix) { solveLowerGo(factor, m) }

func sincosLanes(sin, cos, angle *Register, lanes int) { sincosLanesGo(sin, cos, angle, lanes) }
