package tape

import (
	"slices"

	"github.com/obca/obca/internal/simd"
)

// allocator gives values their registers in one pass from the program's end, which also drops what no
// output needs. A register is reused once its value is dead, which keeps the working set in cache.
type allocator struct {
	register  []simd.Address // for each value, or 0 if nothing has read it so far
	spare     []simd.Address
	kept, end simd.Address // registers below kept hold one value throughout
}

// allocate finishes the program. Its registers are a scratch one, the constants, the inputs, the results and the rest.
func (c *compiler) allocate(results []term) *Batch {
	a := allocator{register: make([]simd.Address, int(c.values)+len(results)), end: simd.RegisterBytes}
	clear(a.register) // a fresh page that is read before it is written faults twice
	for i := range c.constants {
		c.constants[i].register = a.read(c.constants[i].register)
	}
	for i := range simd.Address(c.inputs) {
		a.read(firstInput + i)
	}
	for _, t := range results {
		if t.b != one || t.negative || a.register[t.a] != 0 {
			t.a = c.emit(term{}, t)
		}
		a.read(t.a)
	}
	a.kept = a.end
	c.program = a.rewrite(c.program, c.calls)
	c.registers = int(a.end / simd.RegisterBytes)
	return c.Batch
}

// rewrite returns the live instructions, which it moves to the program's end.
func (a *allocator) rewrite(program []simd.Instruction, calls []call) []simd.Instruction {
	first, next := len(program), len(program)
	passUpTo := func(end int) {
		for ; next > end; next-- {
			from := &program[next-1]
			if result := a.write(from.Result); result != 0 {
				first--
				to := &program[first]
				to.Result, to.A, to.B, to.C, to.D, to.Sign = result, a.read(from.A), a.read(from.B), a.read(from.C), a.read(from.D), from.Sign
			}
		}
	}
	for i := range slices.Backward(calls) {
		c := &calls[i]
		passUpTo(c.after)
		c.after, c.results = first, [2]simd.Address{a.write(c.results[0]), a.write(c.results[1])}
		c.operand = a.read(c.operand)
	}
	passUpTo(0)
	for i := range calls {
		calls[i].after -= first
	}
	return program[first:]
}

func (a *allocator) read(value simd.Address) simd.Address {
	if a.register[value] == 0 {
		a.register[value] = a.take()
	}
	return a.register[value]
}

func (a *allocator) take() (register simd.Address) {
	if last := len(a.spare) - 1; last >= 0 {
		register, a.spare = a.spare[last], a.spare[:last]
		return register
	}
	a.end += simd.RegisterBytes
	return a.end - simd.RegisterBytes
}

// write returns the scratch register, 0, for a value that is never read.
func (a *allocator) write(value simd.Address) simd.Address {
	register := a.register[value]
	if register >= a.kept {
		a.spare = append(a.spare, register)
	}
	return register
}
