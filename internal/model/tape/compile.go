package tape

import (
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/simd"
)

// compiler fuses products into the sums that use them, and reuses a register
// once its value is dead, which keeps the working set in cache.
type compiler struct {
	*Batch
	nodes     []sym.Node
	uses      []int32            // for each node, its readers still to be compiled
	register  []int32            // for each node, where its value is, or unassigned
	fused     []bool             // products that their only reader computes
	trig      map[sym.Ref][2]int // an angle's sine and cosine nodes, 0 if unused
	spare     []int32
	zero, one int32
}

const unassigned = -1

// NewBatch compiles the outputs.
func NewBatch(g *sym.Graph, outputs []sym.Expr) *Batch {
	roots := g.Refs(outputs)
	nodes := g.Nodes()
	c := compiler{
		Batch: &Batch{inputs: g.InputCount(), registers: g.InputCount() + len(roots)},
		nodes: nodes, uses: make([]int32, len(nodes)), register: make([]int32, len(nodes)),
		fused: make([]bool, len(nodes)), trig: map[sym.Ref][2]int{},
	}
	c.zero, c.one = c.constant(0), c.constant(1)
	c.program = make([]simd.Instruction, 0, c.countUses(roots))
	for i, r := range roots { // compute an output in place where possible
		if c.register[r.Index()] == unassigned && !r.Negated() {
			c.register[r.Index()] = int32(c.inputs + i)
		}
	}
	for i, n := range nodes {
		if c.uses[i] > 0 && n.Arity() > 0 && !c.fused[i] {
			c.emit(i)
		}
	}
	for i, r := range roots {
		if out, from := int32(c.inputs+i), c.register[r.Index()]; from != out {
			c.program = append(c.program, simd.NewInstruction(out, c.zero, c.zero, from, c.one, r.Negated()))
		}
	}
	return c.Batch
}

// countUses prepares the tables, and returns a bound on the program's length.
func (c *compiler) countUses(roots []sym.Ref) int {
	for _, r := range roots {
		c.uses[r.Index()]++ // never released, so an output stays alive
	}
	length := len(roots)
	for i := len(c.nodes) - 1; i >= 0; i-- {
		n := c.nodes[i]
		c.register[i] = unassigned
		switch {
		case c.uses[i] == 0:
		case n.Op == sym.OpInput:
			c.register[i] = int32(n.A)
			c.uses[i]++
		case n.Op == sym.OpConst:
			c.register[i] = c.constant(n.Value())
			c.uses[i]++
		case n.Arity() == 2:
			c.uses[n.A.Index()]++
			c.uses[n.B.Index()]++
			length++
		default:
			c.uses[n.A.Index()]++
			if n.Op == sym.OpSin || n.Op == sym.OpCos {
				pair := c.trig[n.A]
				pair[n.Op-sym.OpSin] = i
				c.trig[n.A] = pair
			}
		}
	}
	for i, n := range c.nodes {
		if c.uses[i] > 0 && n.Op == sym.OpAdd {
			length -= c.fuse(n.A) + c.fuse(n.B)
		}
	}
	return length
}

// fuse returns the number of instructions that it saves.
func (c *compiler) fuse(r sym.Ref) int {
	i := r.Index()
	if c.fused[i] = c.nodes[i].Op == sym.OpMul && c.uses[i] == 1; c.fused[i] {
		return 1
	}
	return 0
}

func (c *compiler) emit(i int) {
	n := c.nodes[i]
	switch n.Op {
	case sym.OpMul:
		a, b := c.read(n.A), c.read(n.B)
		c.program = append(c.program, simd.NewInstruction(c.write(i), a, b, c.zero, c.zero, false))
	case sym.OpAdd: // the graph negates only its second term
		a, b := c.factors(n.A)
		x, y := c.factors(n.B)
		c.program = append(c.program, simd.NewInstruction(c.write(i), a, b, x, y, n.B.Negated()))
	case sym.OpSin, sym.OpCos:
		c.emitTrig(n.A)
	default:
		step := call{op: n.Op, after: len(c.program), operand: c.read(n.A), sign: 1}
		if n.A.Negated() {
			step.sign = -1
		}
		step.result = c.write(i)
		c.calls = append(c.calls, step)
	}
}

func (c *compiler) factors(term sym.Ref) (a, b int32) {
	if n := c.nodes[term.Index()]; c.fused[term.Index()] {
		return c.read(n.A), c.read(n.B)
	}
	return c.read(term), c.one
}

// emitTrig computes an angle's sine and cosine together, at the first need of either.
func (c *compiler) emitTrig(angle sym.Ref) {
	operand := c.read(angle)
	pair, pending := c.trig[angle]
	if !pending {
		return
	}
	delete(c.trig, angle)
	var results [2]int32
	for j, node := range pair {
		if node == 0 {
			results[j] = c.fresh()
		} else {
			results[j] = c.write(node)
		}
	}
	c.calls = append(c.calls, call{op: sym.OpSin, after: len(c.program), operand: operand, result: results[0], cosine: results[1]})
}

func (c *compiler) read(r sym.Ref) int32 {
	i := r.Index()
	if c.uses[i]--; c.uses[i] == 0 {
		c.spare = append(c.spare, c.register[i])
	}
	return c.register[i]
}

func (c *compiler) write(i int) int32 {
	if c.register[i] != unassigned {
		return c.register[i]
	}
	if last := len(c.spare) - 1; last >= 0 {
		c.register[i], c.spare = c.spare[last], c.spare[:last]
	} else {
		c.register[i] = c.fresh()
	}
	return c.register[i]
}

func (c *compiler) fresh() int32 {
	c.registers++
	return int32(c.registers - 1)
}

func (c *compiler) constant(v float64) int32 {
	c.constants = append(c.constants, constant{c.fresh(), v})
	return int32(c.registers - 1)
}
