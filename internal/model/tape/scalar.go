package tape

import (
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/simd"
)

// Scalar evaluates expressions at one point, or over one box of points.
type Scalar struct {
	steps   []step
	initial []float64 // the registers before a run: the inputs, then constants and results
	outputs []operand
}

type operand struct {
	register int32
	sign     float64
}

type step struct {
	op     sym.Op
	result int32
	a, b   operand
}

// NewScalar compiles the outputs. Input i of the graph is register i.
func NewScalar(g *sym.Graph, outputs []sym.Expr) *Scalar {
	roots := g.Refs(outputs)
	t, _ := newScalar(g, roots, g.Reachable(roots))
	return t
}

// newScalar compiles the live nodes, and also returns the operand that stands for each reference.
func newScalar(g *sym.Graph, roots []sym.Ref, live []bool) (*Scalar, func(sym.Ref) operand) {
	count := 0
	for _, needed := range live {
		if needed {
			count++
		}
	}
	t := &Scalar{steps: make([]step, 0, count), initial: make([]float64, g.InputCount(), g.InputCount()+count), outputs: make([]operand, 0, len(roots))}
	register := make([]int32, len(live))
	use := func(r sym.Ref) operand {
		if r.Negated() {
			return operand{register[r.Index()], -1}
		}
		return operand{register[r.Index()], 1}
	}
	for i, n := range g.Nodes() {
		switch {
		case !live[i]:
		case n.Op == sym.OpInput:
			register[i] = int32(n.A)
		case n.Op == sym.OpConst:
			register[i] = int32(len(t.initial))
			t.initial = append(t.initial, n.Value())
		default:
			register[i] = int32(len(t.initial))
			t.initial = append(t.initial, 0)
			t.steps = append(t.steps, step{n.Op, register[i], use(n.A), use(n.B)})
		}
	}
	for _, r := range roots {
		t.outputs = append(t.outputs, use(r))
	}
	return t, use
}

// Outputs is the number of results.
func (t *Scalar) Outputs() int { return len(t.outputs) }

// Registers returns scratch memory for Run. Write the inputs to its start.
func (t *Scalar) Registers() []float64 { return append([]float64(nil), t.initial...) }

// Run writes the outputs to out.
func (t *Scalar) Run(registers, out []float64) {
	steps, angle, sin, cos := t.steps, 0.0, 0.0, 1.0
	for i := range steps {
		s := &steps[i]
		a := s.a.sign * registers[s.a.register]
		switch s.op {
		case sym.OpAdd:
			registers[s.result] = a + s.b.sign*registers[s.b.register]
		case sym.OpMul:
			registers[s.result] = a * registers[s.b.register]
		case sym.OpSin, sym.OpCos:
			if a != angle { // as a rule the two come together
				angle = a
				sin, cos = simd.Sincos(a)
			}
			if registers[s.result] = sin; s.op == sym.OpCos {
				registers[s.result] = cos
			}
		default:
			registers[s.result] = sym.Apply(s.op, a)
		}
	}
	for i, o := range t.outputs {
		out[i] = o.sign * registers[o.register]
	}
}
