package tape

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/simd"
)

// compiler writes a program in static single assignment form: its addresses number values, until
// allocate gives them registers.
type compiler struct {
	*Batch
	graph  *sym.Graph
	values simd.Address
	terms  []term          // for each node
	trig   map[sym.Ref]int // an angle's call
}

// term is ±a·b, not yet computed. A sum takes it as it is, so most products need no instruction.
type term struct {
	a, b     simd.Address
	negative bool
}

// The first values. The inputs follow.
const (
	zero simd.Address = iota
	one
	firstInput
)

func plain(value simd.Address) term { return term{a: value, b: one} }

func (t term) signed(r sym.Ref) term {
	t.negative = t.negative != r.Negated()
	return t
}

// NewBatch compiles the outputs.
func NewBatch(g *sym.Graph, outputs []sym.Expr) *Batch {
	roots := g.Refs(outputs)
	c := newCompiler(g, g.Reachable(roots), 0)
	results := make([]term, len(roots))
	for i, r := range roots {
		results[i] = c.terms[r.Index()].signed(r)
	}
	return c.allocate(results)
}

// Partial names the derivative of one function by one input.
type Partial struct{ Function, Input int }

// NewPartials compiles the derivatives that are not always 0, and lists them in the order of its outputs,
// which is by function. They are those of all functions by the graph's first inputs, and the upper triangle
// of those of a gradient, whose entries count as further functions.
//
// It differentiates in forward mode as it compiles. To do so in the graph takes twice as long, and far more memory.
func NewPartials(g *sym.Graph, functions, gradient []sym.Expr) (*Batch, []Partial) {
	roots := g.Refs(slices.Concat(functions, gradient))
	slopes := g.Slopes(roots)
	c := newCompiler(g, g.Reachable(slices.Concat(roots, slopes)), len(gradient))
	neededFrom, tangents := firstNeeds(g, roots, len(functions)), make([]term, len(slopes))
	var partials []Partial
	table := make([]term, len(roots)*len(gradient))
	for input := range gradient {
		c.differentiate(input, neededFrom, slopes, tangents)
		for i, r := range roots[:len(functions)+input+1] {
			table[i*len(gradient)+input] = tangents[r.Index()].signed(r)
		}
	}
	results := table[:0]
	for at, t := range table {
		if t.a != zero {
			results, partials = append(results, t), append(partials, Partial{at / len(gradient), at % len(gradient)})
		}
	}
	return c.allocate(results), partials
}

// firstNeeds gives, for each node, the first input by which its derivative is needed.
func firstNeeds(g *sym.Graph, roots []sym.Ref, functions int) []int32 {
	nodes := g.Nodes()
	first := slices.Repeat([]int32{math.MaxInt32}, len(nodes))
	for i, r := range roots {
		first[r.Index()] = min(first[r.Index()], int32(max(i-functions, 0)))
	}
	for i, n := range slices.Backward(nodes) {
		if n.Arity() > 0 {
			first[n.A.Index()], first[n.B.Index()] = min(first[n.A.Index()], first[i]), min(first[n.B.Index()], first[i])
		}
	}
	return first
}

// newCompiler compiles the live nodes, and leaves room for so many sweeps more.
func newCompiler(g *sym.Graph, live []bool, sweeps int) *compiler {
	nodes := g.Nodes()
	c := &compiler{
		Batch: &Batch{inputs: g.InputCount(), constants: []constant{{zero, 0}, {one, 1}}, program: make([]simd.Instruction, 0, len(nodes)*(2+sweeps)/2)},
		graph: g, values: firstInput + simd.Address(g.InputCount()), terms: make([]term, len(nodes)), trig: map[sym.Ref]int{},
	}
	for i, n := range nodes {
		if live[i] {
			c.terms[i] = c.compile(n)
		}
	}
	return c
}

func (c *compiler) compile(n sym.Node) term {
	switch n.Op {
	case sym.OpInput:
		return plain(firstInput + simd.Address(n.A))
	case sym.OpConst:
		return c.constant(n.Value())
	case sym.OpAdd:
		return c.sum(c.terms[n.A.Index()].signed(n.A), c.terms[n.B.Index()].signed(n.B))
	case sym.OpMul:
		return c.product(&c.terms[n.A.Index()], &c.terms[n.B.Index()])
	case sym.OpSin, sym.OpCos: // one call gives both
		if _, called := c.trig[n.A]; !called {
			c.trig[n.A] = len(c.calls)
			c.call(sym.OpSin, n.A)
		}
		return plain(c.calls[c.trig[n.A]].results[n.Op-sym.OpSin])
	}
	return plain(c.call(n.Op, n.A))
}

// differentiate finds the nodes' derivatives by one input.
func (c *compiler) differentiate(input int, neededFrom []int32, slopes []sym.Ref, tangents []term) {
	nodes := c.graph.Nodes()[:len(tangents)]
	for i := range nodes {
		n, t := &nodes[i], term{}
		switch {
		case int(neededFrom[i]) > input:
		case n.Op == sym.OpInput && int(n.A) == input:
			t = plain(one)
		case n.Op <= sym.OpConst || tangents[n.A.Index()].a|tangents[n.B.Index()].a == zero:
		case n.Op == sym.OpAdd:
			t = c.sum(tangents[n.A.Index()].signed(n.A), tangents[n.B.Index()].signed(n.B))
		case n.Op == sym.OpMul:
			t = c.sum(c.product(&tangents[n.A.Index()], &c.terms[n.B.Index()]), c.product(&tangents[n.B.Index()], &c.terms[n.A.Index()]))
		default:
			t = c.product(&tangents[n.A.Index()], &c.terms[slopes[i].Index()]).signed(n.A).signed(slopes[i])
		}
		tangents[i] = t
	}
}

func (c *compiler) fresh() simd.Address {
	c.values++
	return c.values - 1
}

func (c *compiler) constant(v float64) term {
	switch v {
	case 0:
		return term{}
	case 1:
		return plain(one)
	}
	c.constants = append(c.constants, constant{c.fresh(), v})
	return plain(c.values - 1)
}

// emit computes first ± second, whatever the sign of first.
func (c *compiler) emit(first, second term) simd.Address {
	c.program = append(c.program, simd.Instruction{})
	op := &c.program[len(c.program)-1]
	op.Result, op.A, op.B, op.C, op.D, op.Sign = c.fresh(), first.a, first.b, second.a, second.b, 1
	if second.negative {
		op.Sign = -1
	}
	return op.Result
}

func (c *compiler) sum(x, y term) term {
	if x.a == zero {
		return y
	} else if y.a == zero {
		return x
	}
	y.negative = y.negative != x.negative
	return term{c.emit(x, y), one, x.negative}
}

// product computes its factors if they are products, and leaves the results in their places for other readers.
func (c *compiler) product(x, y *term) term {
	switch negative := x.negative != y.negative; {
	case x.a == zero || y.a == zero:
		return term{}
	case x.a == one:
		return term{y.a, y.b, negative}
	case y.a == one:
		return term{x.a, x.b, negative}
	default:
		return term{c.factor(x), c.factor(y), negative}
	}
}

func (c *compiler) factor(t *term) simd.Address {
	if t.b != one {
		t.a, t.b = c.emit(*t, term{}), one
	}
	return t.a
}

// value computes a term with its sign.
func (c *compiler) value(t term) simd.Address {
	if t.b == one && !t.negative {
		return t.a
	}
	return c.emit(term{}, t)
}

func (c *compiler) call(op sym.Op, r sym.Ref) simd.Address {
	operand := c.value(c.terms[r.Index()].signed(r))
	c.calls = append(c.calls, call{op: op, after: len(c.program), operand: operand, results: [2]simd.Address{c.fresh(), c.fresh()}})
	return c.values - 2
}
