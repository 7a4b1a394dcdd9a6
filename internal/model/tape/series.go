package tape

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/sym"
)

// Degree is that of the power series.
const Degree = 6

// Terms is the coefficients of a power series in time, from the constant one.
type Terms [Degree + 1]float64

// Series evaluates expressions on power series, one order at a time (Taylor-mode differentiation).
// Order 0 is a run of the Scalar, which has the same registers.
//
// A function of one operand needs no rule of its own. From y′ = g′(a)·a′, its term k follows from the
// lower terms of its slope g′(a), and the slopes of slopes soon repeat.
type Series struct {
	*Scalar
	signed, unsigned []recurrence
}

type recurrenceKind uint8

const (
	sumOfSeries recurrenceKind = iota
	productOfSeries
	chainedSeries // b is the slope of the result by a
)

type recurrence struct {
	kind   recurrenceKind
	result int32
	a, b   operand
	degree int // a has no higher term
}

// NewSeries compiles the rates of the graph's first inputs. The other inputs are constant in time.
func NewSeries(g *sym.Graph, rates []sym.Expr) *Series {
	roots := g.Refs(rates)
	live, slopes := withSlopes(g, roots)
	scalar, use := newScalar(g, roots, live)
	t, degrees := &Series{Scalar: scalar}, degreesOf(g, roots, live)
	for i, n := range g.Nodes() {
		if n.Arity() == 0 || degrees[i] == 0 {
			continue
		}
		a, b := degrees[n.A.Index()], degrees[n.B.Index()]
		r := recurrence{result: use(sym.Ref(i << 1)).register, a: use(n.A), b: use(n.B), degree: a}
		switch {
		case n.Op == sym.OpAdd:
			r.kind = sumOfSeries
		case n.Op != sym.OpMul:
			r.kind, r.b = chainedSeries, use(slopes[i])
		case a <= b:
			r.kind = productOfSeries
		default:
			r.kind, r.a, r.b, r.degree = productOfSeries, r.b, r.a, b
		}
		t.signed = append(t.signed, r)
		r.a.sign, r.b.sign = 1, 1
		t.unsigned = append(t.unsigned, r)
	}
	return t
}

// degreesOf bounds the degree of each live node's series. Many are short: a speed is as a rule linear in time.
func degreesOf(g *sym.Graph, rates []sym.Ref, live []bool) []int {
	degrees := make([]int, len(live))
	for changed := true; changed; {
		changed = false
		for i, n := range g.Nodes() {
			degree := 0
			switch {
			case !live[i]:
			case n.Op == sym.OpInput && int(n.A) < len(rates):
				degree = 1 + degrees[rates[n.A].Index()]
			case n.Op == sym.OpAdd:
				degree = max(degrees[n.A.Index()], degrees[n.B.Index()])
			case n.Op == sym.OpMul:
				degree = degrees[n.A.Index()] + degrees[n.B.Index()]
			case n.Arity() == 1:
				degree = Degree * degrees[n.A.Index()]
			}
			if degree = min(degree, Degree); degree > degrees[i] {
				degrees[i], changed = degree, true
			}
		}
	}
	return degrees
}

// withSlopes marks the nodes that the roots need, with their slopes and the slopes of those.
func withSlopes(g *sym.Graph, roots []sym.Ref) (live []bool, slopes []sym.Ref) {
	for roots = slices.Clone(roots); ; {
		slopes = g.Slopes(roots)
		live = g.Reachable(roots)
		known := len(roots)
		for _, slope := range slopes {
			if slope != 0 && !live[slope.Index()] {
				roots = append(roots, slope)
			}
		}
		if len(roots) == known {
			return live, slopes
		}
	}
}

// SeriesRegisters returns scratch memory for Expand or for Majorize. Write the inputs to its start.
func (t *Series) SeriesRegisters() []Terms { return make([]Terms, len(t.initial)) }

// Expand computes term k ≥ 1 of each register, given that of the inputs and all the lower ones.
func (t *Series) Expand(registers []Terms, k int) { expand(t.signed, registers, k) }

// Term returns term k of an output.
func (t *Series) Term(registers []Terms, output, k int) float64 {
	o := t.outputs[output]
	return o.sign * registers[o.register][k]
}

// Majorize bounds the size of every term, at every instant of some time (Cauchy's method of majorants).
// ranges are the registers of an Enclose over that time, and the inputs have such bounds on their terms from 1.
// A bound is not finite where the expression may not be smooth.
func (t *Series) Majorize(ranges []Interval, registers []Terms) {
	for i, r := range ranges {
		registers[i][0] = r.Magnitude()
	}
	for k := 1; k <= Degree; k++ {
		expand(t.unsigned, registers, k)
	}
}

// LastBound returns the bound that Majorize has found on the last term of an output.
func (t *Series) LastBound(registers []Terms, output int) float64 {
	return math.Abs(t.Term(registers, output, Degree))
}

func expand(recurrences []recurrence, registers []Terms, k int) {
	if k < 1 || k > Degree { // spares the checks of every index below
		return
	}
	share := 1 / float64(k)
	for i := range recurrences {
		r := &recurrences[i]
		a, b, term := &registers[r.a.register], &registers[r.b.register], 0.0
		switch last := min(k, r.degree); r.kind {
		case sumOfSeries:
			term = r.a.sign*a[k] + r.b.sign*b[k]
		case productOfSeries:
			for j := 0; j <= last; j++ {
				term += a[j] * b[k-j]
			}
		case chainedSeries:
			for j, weight := 1, 1.0; j <= last; j, weight = j+1, weight+1 {
				term += weight * a[j] * b[k-j]
			}
			term *= r.a.sign * r.b.sign * share
		}
		registers[r.result][k] = term
	}
}
