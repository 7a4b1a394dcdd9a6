package simd

// Lanes is the number of points that one Instruction works on.
const Lanes = 16

// Register holds one number for each lane.
type Register [Lanes]float64

// registerBytes lets the assembly use an Instruction's fields as addresses.
const registerBytes = 8 * Lanes

// Instruction is result = a·b ± c·d, the product rule. It is the only one, so a
// program of them runs without a branch to mispredict.
type Instruction struct {
	result, a, b, c, d uint32 // byte offsets of registers
	sign               float32
}

// NewInstruction returns the instruction on the numbered registers.
func NewInstruction(result, a, b, c, d int32, subtract bool) Instruction {
	sign := float32(1)
	if subtract {
		sign = -1
	}
	return Instruction{uint32(result) * registerBytes, uint32(a) * registerBytes, uint32(b) * registerBytes, uint32(c) * registerBytes, uint32(d) * registerBytes, sign}
}

// Run executes the program in the first lanes, and may spoil the others. Every register that it
// names must exist: the assembly does not check.
func Run(program []Instruction, registers []Register, lanes int) {
	if len(program) > 0 {
		run(program, registers, lanes)
	}
}

func runGo(program []Instruction, registers []Register, lanes int) {
	for i := range program {
		op := &program[i]
		result, sign := registers[op.result/registerBytes][:lanes], float64(op.sign)
		a, b, c, d := &registers[op.a/registerBytes], &registers[op.b/registerBytes], &registers[op.c/registerBytes], &registers[op.d/registerBytes]
		for i := range result {
			result[i] = a[i]*b[i] + sign*c[i]*d[i]
		}
	}
}
