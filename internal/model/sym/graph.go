package sym

import "math"

// Op is the operation that a node applies to its operands.
type Op uint8

// The operations. Signs travel on references, so there is no negation.
const (
	OpInput Op = iota
	OpConst
	OpAdd
	OpMul
	OpRecip
	OpSin
	OpCos
	OpSqrt
	OpExp
	OpLog
	OpAtan
	OpTanh
)

// Ref names a node, or its negative. The zero Ref is the constant 0.
type Ref int32

// Index is the node's position in the graph; operands come before their users.
func (r Ref) Index() int { return int(r >> 1) }

// Negated reports whether r stands for the node's negative.
func (r Ref) Negated() bool { return r&1 != 0 }

// Node is one operation. An input keeps its number in A; a constant keeps the
// halves of its bit pattern in A and B.
type Node struct {
	Op   Op
	A, B Ref
}

// Value is the value of a constant node.
func (n Node) Value() float64 {
	return math.Float64frombits(uint64(uint32(n.A))<<32 | uint64(uint32(n.B)))
}

// Arity is the number of operands.
func (n Node) Arity() int {
	switch n.Op {
	case OpInput, OpConst:
		return 0
	case OpAdd, OpMul:
		return 2
	}
	return 1
}

// Graph holds expressions. It is not safe for concurrent use.
type Graph struct {
	nodes     []Node
	links     []link         // for each node
	constants map[uint64]Ref // by their bits
	inputs    int
	sweep     []Ref
}

// link threads the nodes into a list for each node, of those that have it as their later operand.
// An equal node is looked for there, in memory that has just been used; a hash table would be all over the cache.
type link struct{ latestUser, previous int32 }

// The first two nodes of every graph.
const (
	zero Ref = 0
	one  Ref = 2
)

// NewGraph returns a graph with no inputs.
func NewGraph() *Graph {
	const usualNodes = 4096 // pages that are not touched cost nothing, and copies do
	g := &Graph{nodes: make([]Node, 0, usualNodes), links: make([]link, 0, usualNodes), constants: map[uint64]Ref{}}
	g.push(Node{Op: OpConst})
	g.constant(1)
	return g
}

// Nodes lists the nodes in an order in which they can be evaluated.
func (g *Graph) Nodes() []Node { return g.nodes }

// InputCount is the number of inputs made so far.
func (g *Graph) InputCount() int { return g.inputs }

// Inputs makes n new inputs, numbered after the earlier ones.
func (g *Graph) Inputs(n int) []Expr {
	made := make([]Expr, n)
	for i := range made {
		made[i] = g.wrap(g.push(Node{Op: OpInput, A: Ref(g.inputs)}))
		g.inputs++
	}
	return made
}

// Reachable marks the nodes that the roots depend on.
func (g *Graph) Reachable(roots []Ref) []bool { return g.reachableBelow(len(g.nodes), roots) }

func (g *Graph) reachableBelow(end int, roots []Ref) []bool {
	live := make([]bool, end)
	for _, r := range roots {
		live[r.Index()] = true
	}
	for i := len(live) - 1; i > 0; i-- {
		if n := g.nodes[i]; live[i] && n.Arity() > 0 {
			live[n.A.Index()], live[n.B.Index()] = true, true
		}
	}
	return live
}

// mostCompared bounds the search for an equal sum or product. One that is missed is only computed twice.
const mostCompared = 64

// intern returns the node that applies an operation, and makes it if there is none.
func (g *Graph) intern(n Node) Ref {
	operand := max(n.A, n.B).Index()
	for i, compared := g.links[operand].latestUser, 0; i > 0 && (compared < mostCompared || n.Arity() == 1); compared++ {
		if g.nodes[i] == n {
			return Ref(i << 1)
		}
		i = g.links[i].previous
	}
	made := g.push(n)
	g.links[made.Index()].previous, g.links[operand].latestUser = g.links[operand].latestUser, int32(made.Index())
	return made
}

func (g *Graph) push(n Node) Ref {
	g.nodes, g.links = append(g.nodes, n), append(g.links, link{})
	return Ref((len(g.nodes) - 1) << 1)
}

func (g *Graph) constant(v float64) Ref {
	if v == 0 {
		return zero
	}
	if v < 0 {
		return g.constant(-v) ^ 1
	}
	bits := math.Float64bits(v)
	if g.constants[bits] == zero {
		g.constants[bits] = g.push(Node{Op: OpConst, A: Ref(bits >> 32), B: Ref(uint32(bits))})
	}
	return g.constants[bits]
}

func (g *Graph) constantValue(r Ref) (float64, bool) {
	n := g.nodes[r.Index()]
	if n.Op != OpConst {
		return 0, false
	}
	if r.Negated() {
		return -n.Value(), true
	}
	return n.Value(), true
}

func negate(r Ref) Ref {
	if r == zero {
		return zero
	}
	return r ^ 1
}

func (g *Graph) add(a, b Ref) Ref {
	if a > b {
		a, b = b, a
	}
	if a == zero {
		return b
	}
	if a == b^1 {
		return zero
	}
	if x, ok := g.constantValue(a); ok {
		if y, ok := g.constantValue(b); ok {
			return g.constant(x + y)
		}
	}
	sign := a & 1
	return g.intern(Node{Op: OpAdd, A: a ^ sign, B: b ^ sign}) ^ sign
}

func (g *Graph) mul(a, b Ref) Ref {
	sign := (a ^ b) & 1
	a, b = min(a, b)&^1, max(a, b)&^1
	if a == zero {
		return zero
	}
	if a == one {
		return b ^ sign
	}
	if x, ok := g.constantValue(a); ok {
		if y, ok := g.constantValue(b); ok {
			return g.constant(x * y * float64(1-2*sign))
		}
	}
	return g.intern(Node{Op: OpMul, A: a, B: b}) ^ sign
}

func (g *Graph) unary(op Op, a Ref) Ref {
	if x, ok := g.constantValue(a); ok {
		return g.constant(Apply(op, x))
	}
	switch op {
	case OpRecip, OpSin, OpAtan, OpTanh:
		return g.intern(Node{Op: op, A: a &^ 1}) ^ a&1
	case OpCos:
		a &^= 1
	}
	return g.intern(Node{Op: op, A: a})
}

// Apply evaluates an operation of one operand.
func Apply(op Op, x float64) float64 {
	switch op {
	case OpRecip:
		return 1 / x
	case OpSin:
		return math.Sin(x)
	case OpCos:
		return math.Cos(x)
	case OpSqrt:
		return math.Sqrt(x)
	case OpExp:
		return math.Exp(x)
	case OpLog:
		return math.Log(x)
	case OpAtan:
		return math.Atan(x)
	case OpTanh:
		return math.Tanh(x)
	}
	return math.NaN()
}
