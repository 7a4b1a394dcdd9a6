package sym

// Gradient returns the derivatives of f with respect to the given inputs, by
// one reverse sweep.
func (g *Graph) Gradient(f Expr, inputs []Expr) []Expr {
	root := g.refOf(f)
	adjoint := g.zeros(len(g.nodes))
	push := func(to, amount Ref) {
		adjoint[to.Index()] = g.add(adjoint[to.Index()], withSignOf(to, amount))
	}
	push(root, one)
	for i := root.Index(); i > 0; i-- {
		n, weight := g.nodes[i], adjoint[i]
		switch {
		case weight == zero || n.Arity() == 0:
		case n.Op == OpAdd:
			push(n.A, weight)
			push(n.B, weight)
		case n.Op == OpMul:
			g.pushProduct(push, n.A, weight, n.B)
			g.pushProduct(push, n.B, weight, n.A)
		default:
			push(n.A, g.mul(weight, g.slope(i)))
		}
	}
	return g.lookUp(adjoint, g.Refs(inputs))
}

func (g *Graph) pushProduct(push func(to, amount Ref), to, a, b Ref) {
	if g.nodes[to.Index()].Op != OpConst {
		push(to, g.mul(a, b))
	}
}

// Along returns the rate of change of each output when each of the inputs
// changes at the matching rate, by one forward sweep.
func (g *Graph) Along(outputs, inputs, rates []Expr) []Expr {
	roots, seeds := g.Refs(outputs), g.Refs(rates)
	end := 0
	for _, r := range append(g.Refs(inputs), roots...) {
		end = max(end, r.Index()+1)
	}
	live, tangent := g.reachableBelow(end, roots), g.zeros(end)
	for i, input := range inputs {
		tangent[input.ref.Index()] = seeds[i]
	}
	for i := range tangent {
		n := g.nodes[i]
		if !live[i] || n.Arity() == 0 {
			continue
		}
		da, db := withSignOf(n.A, tangent[n.A.Index()]), withSignOf(n.B, tangent[n.B.Index()])
		switch {
		case da == zero && db == zero:
		case n.Op == OpAdd:
			tangent[i] = g.add(da, db)
		case n.Op == OpMul:
			tangent[i] = g.add(g.mul(da, n.B), g.mul(n.A, db))
		default:
			tangent[i] = g.mul(da, g.slope(i))
		}
	}
	return g.lookUp(tangent, roots)
}

// Slopes returns, for each node that the roots need and that has one operand, its derivative by that.
func (g *Graph) Slopes(roots []Ref) []Ref {
	live := g.Reachable(roots)
	slopes := make([]Ref, len(live))
	for i, needed := range live {
		if needed && g.nodes[i].Arity() == 1 {
			slopes[i] = g.slope(i)
		}
	}
	return slopes
}

// Substitute copies outputs of the graph from into g, with from's inputs
// replaced by the values. It only reads from.
func (g *Graph) Substitute(from *Graph, outputs []Ref, values []Expr) []Expr {
	live := from.Reachable(outputs)
	image, replacements := make([]Ref, len(live)), g.Refs(values)
	for i := range image {
		n := from.nodes[i]
		if !live[i] {
			continue
		}
		switch n.Op {
		case OpInput:
			image[i] = replacements[n.A]
		case OpConst:
			image[i] = g.constant(n.Value())
		case OpAdd:
			image[i] = g.add(withSignOf(n.A, image[n.A.Index()]), withSignOf(n.B, image[n.B.Index()]))
		case OpMul:
			image[i] = g.mul(image[n.A.Index()], image[n.B.Index()])
		default:
			image[i] = g.unary(n.Op, withSignOf(n.A, image[n.A.Index()]))
		}
	}
	return g.lookUp(image, outputs)
}

// zeros returns the scratch memory of one sweep.
func (g *Graph) zeros(n int) []Ref {
	if n > cap(g.sweep) {
		g.sweep = make([]Ref, cap(g.nodes))
	}
	clear(g.sweep[:n])
	return g.sweep[:n]
}

// slope is the derivative of node i, which has one operand, by that operand.
func (g *Graph) slope(i int) Ref {
	n, self := g.nodes[i], Ref(i<<1)
	switch n.Op {
	case OpRecip:
		return negate(g.mul(self, self))
	case OpSin:
		return g.unary(OpCos, n.A)
	case OpCos:
		return negate(g.unary(OpSin, n.A))
	case OpSqrt:
		return g.mul(g.constant(0.5), g.unary(OpRecip, self))
	case OpExp:
		return self
	case OpLog:
		return g.unary(OpRecip, n.A)
	case OpTanh:
		return g.add(one, negate(g.mul(self, self)))
	default: // OpAtan
		return g.unary(OpRecip, g.add(one, g.mul(n.A, n.A)))
	}
}

func (g *Graph) lookUp(byNode, refs []Ref) []Expr {
	found := make([]Expr, len(refs))
	for i, r := range refs {
		found[i] = g.wrap(withSignOf(r, byNode[r.Index()]))
	}
	return found
}

func withSignOf(sign, r Ref) Ref {
	if sign.Negated() {
		return negate(r)
	}
	return r
}
