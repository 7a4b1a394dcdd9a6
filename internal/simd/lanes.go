package simd

// Lanes is the number of points that one MulAdd works on.
const Lanes = 16

// Register holds one number for each lane.
type Register [Lanes]float64

// registerBytes lets the assembly use a MulAdd's fields as addresses.
const registerBytes = 8 * Lanes

// MulAdd is the instruction result = ±a·b ± c. It is the only one, so a
// program of them runs without a branch to mispredict.
type MulAdd struct {
	result, a, b, c uint32 // byte offsets of registers
	signAB, signC   float32
}

// NewMulAdd returns the instruction on the numbered registers.
func NewMulAdd(result, a, b, c int32, negateProduct, negateC bool) MulAdd {
	sign := func(negative bool) float32 {
		if negative {
			return -1
		}
		return 1
	}
	at := func(register int32) uint32 { return uint32(register) * registerBytes }
	return MulAdd{at(result), at(a), at(b), at(c), sign(negateProduct), sign(negateC)}
}

// Run executes the program. Every register that it names must exist: the
// assembly does not check.
func Run(program []MulAdd, registers []Register) {
	if len(program) > 0 {
		run(program, registers)
	}
}

func runGo(program []MulAdd, registers []Register) {
	for _, op := range program {
		result := &registers[op.result/registerBytes]
		a, b, c := &registers[op.a/registerBytes], &registers[op.b/registerBytes], &registers[op.c/registerBytes]
		signAB, signC := float64(op.signAB), float64(op.signC)
		for i := range result {
			result[i] = signAB*a[i]*b[i] + signC*c[i]
		}
	}
}
