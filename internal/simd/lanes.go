package simd

// Lanes is the number of points that one Instruction works on.
const Lanes = 16

// Register holds one number for each lane.
type Register [Lanes]float64

// Address is a register's place, in bytes.
type Address uint32

// RegisterBytes is the distance between two registers.
const RegisterBytes = 8 * Lanes

// In returns the register at an address.
func (a Address) In(registers []Register) *Register { return &registers[a/RegisterBytes] }

// Instruction is Result = A·B + Sign·C·D, the product rule. It is the only one, so a
// program of them runs without a branch to mispredict.
type Instruction struct {
	Result, A, B, C, D Address
	Sign               float32 // 1 or −1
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
		result, sign := op.Result.In(registers)[:lanes], float64(op.Sign)
		a, b, c, d := op.A.In(registers), op.B.In(registers), op.C.In(registers), op.D.In(registers)
		for i := range result {
			result[i] = a[i]*b[i] + sign*c[i]*d[i]
		}
	}
}
