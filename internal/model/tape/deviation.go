package tape

import (
	"math"

	"github.com/obca/obca/internal/model/sym"
)

// Deviate bounds how much the first outputs change when a point of a box is moved a little, even out of the box.
// ranges are the registers of an Enclose over the box. deviations has as many, all 0 but for the inputs', which
// bound the move. It needs no derivative, so it also serves for the length of a vector at zero.
func (t *Scalar) Deviate(ranges []Interval, deviations, out []float64) {
	last := int32(0)
	for _, o := range t.outputs[:len(out)] {
		last = max(last, o.register)
	}
	for i := range t.steps {
		s := &t.steps[i]
		if s.result > last {
			break
		}
		switch a, b := deviations[s.a.register], deviations[s.b.register]; {
		case s.op == sym.OpAdd:
			deviations[s.result] = a + b
		case s.op == sym.OpMul:
			deviations[s.result] = ranges[s.a.register].Magnitude()*b + a*(ranges[s.b.register].Magnitude()+b)
		case s.op == sym.OpSin || s.op == sym.OpCos || a == 0:
			deviations[s.result] = a
		default:
			deviations[s.result] = deviation(s.op, s.a.of(ranges), a)
		}
	}
	for i := range out {
		out[i] = deviations[t.outputs[i].register]
	}
}

// deviation bounds the change of a function when its operand starts in a range and moves by at most d.
func deviation(op sym.Op, from Interval, d float64) float64 {
	least := max(from.Lo-d, -from.Hi-d, 0) // of the operand's size
	switch op {
	case sym.OpRecip:
		return d / (least * least)
	case sym.OpSqrt:
		return min(d/math.Sqrt(from.Lo), math.Sqrt(d))
	case sym.OpExp:
		return min(d, 1) * math.Exp(from.Hi+d)
	case sym.OpLog:
		return d / least
	case sym.OpAtan:
		return d / (1 + least*least)
	default: // OpTanh, whose slope is under 4·exp(−2·|x|)
		return d * min(1, 4*math.Exp(-2*least))
	}
}
