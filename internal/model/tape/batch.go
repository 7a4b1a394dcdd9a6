package tape

import (
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/simd"
)

// Batch evaluates expressions at simd.Lanes points at once, which spreads the
// cost of interpreting over them. A horizon's intervals are such points.
type Batch struct {
	inputs, registers int
	constants         []constant
	program           []simd.Instruction
	calls             []call
}

type constant struct {
	register simd.Address
	value    float64
}

// call is an operation other than an Instruction. It runs after program[:after].
// The second result is for sym.OpSin, which gives the cosine too.
type call struct {
	op      sym.Op
	after   int
	operand simd.Address
	results [2]simd.Address
}

// Registers returns scratch memory for Run, in buffer if that is large enough.
// It also returns the part to write the inputs to, and the part that starts
// with the outputs.
func (t *Batch) Registers(buffer []simd.Register) (all, inputs, outputs []simd.Register) {
	if cap(buffer) < t.registers {
		buffer = make([]simd.Register, t.registers)
	}
	all = buffer[:t.registers]
	for _, c := range t.constants {
		for lane := range simd.Lanes {
			c.register.In(all)[lane] = c.value
		}
	}
	inputs = all[1+len(t.constants):]
	return all, inputs[:t.inputs], inputs[t.inputs:]
}

// Run computes the outputs in the first lanes; the other lanes hold garbage.
func (t *Batch) Run(registers []simd.Register, lanes int) {
	registers = registers[:t.registers]
	done := 0
	for i := range t.calls {
		c := &t.calls[i]
		simd.Run(t.program[done:c.after], registers, lanes)
		done = c.after
		c.run(registers, lanes)
	}
	simd.Run(t.program[done:], registers, lanes)
}

func (c *call) run(registers []simd.Register, lanes int) {
	operand, result := c.operand.In(registers), c.results[0].In(registers)
	switch c.op {
	case sym.OpSin:
		simd.SincosLanes(result, c.results[1].In(registers), operand, lanes)
	case sym.OpRecip:
		for i, v := range operand[:lanes] {
			result[i] = 1 / v
		}
	default:
		for i, v := range operand[:lanes] {
			result[i] = sym.Apply(c.op, v)
		}
	}
}
