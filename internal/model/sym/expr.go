package sym

// Expr is a node of a graph, or a constant that belongs to none.
// The zero Expr is the constant 0.
type Expr struct {
	graph *Graph
	ref   Ref
	value float64
}

// Const returns the constant v.
func Const(v float64) Expr { return Expr{value: v} }

func (g *Graph) wrap(r Ref) Expr {
	if v, ok := g.constantValue(r); ok {
		return Const(v)
	}
	return Expr{graph: g, ref: r}
}

// Owns reports whether e may be used in g.
func (g *Graph) Owns(e Expr) bool { return e.graph == nil || e.graph == g }

// Refs returns the nodes of the expressions, which g must own.
func (g *Graph) Refs(es []Expr) []Ref {
	refs := make([]Ref, len(es))
	for i, e := range es {
		refs[i] = g.refOf(e)
	}
	return refs
}

func (g *Graph) refOf(e Expr) Ref {
	if e.graph == nil {
		return g.constant(e.value)
	}
	return e.ref
}

// Constant returns e's value if it depends on no input.
func (e Expr) Constant() (float64, bool) { return e.value, e.graph == nil }

// IsZero reports whether e is the constant 0.
func (e Expr) IsZero() bool { return e.graph == nil && e.value == 0 }

func sharedGraph(a, b Expr) *Graph {
	if a.graph != nil {
		return a.graph
	}
	return b.graph
}

// Add returns e + o.
func (e Expr) Add(o Expr) Expr {
	g := sharedGraph(e, o)
	if g == nil {
		return Const(e.value + o.value)
	}
	return g.wrap(g.add(g.refOf(e), g.refOf(o)))
}

// Mul returns e × o.
func (e Expr) Mul(o Expr) Expr {
	g := sharedGraph(e, o)
	if g == nil {
		return Const(e.value * o.value)
	}
	return g.wrap(g.mul(g.refOf(e), g.refOf(o)))
}

// Neg returns −e.
func (e Expr) Neg() Expr { return Expr{graph: e.graph, ref: negate(e.ref), value: -e.value} }

// Sub returns e − o.
func (e Expr) Sub(o Expr) Expr { return e.Add(o.Neg()) }

// Scale returns k × e.
func (e Expr) Scale(k float64) Expr { return e.Mul(Const(k)) }

// Apply returns op(e) for an operation of one operand.
func (e Expr) Apply(op Op) Expr {
	if e.graph == nil {
		return Const(Apply(op, e.value))
	}
	return e.graph.wrap(e.graph.unary(op, e.ref))
}
