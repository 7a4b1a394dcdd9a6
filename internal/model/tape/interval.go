package tape

import (
	"math"

	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/simd"
)

// Interval is a closed range. Its ends are not rounded outwards, so a caller
// that needs a proof allows for rounding once, at the end. An operation that is
// undefined somewhere in its operand gives NaN.
type Interval struct{ Lo, Hi float64 }

// Magnitude is the largest absolute value in the interval.
func (v Interval) Magnitude() float64 { return max(-v.Lo, v.Hi) }

// IntervalRegisters returns scratch memory for Enclose. Write the inputs to its start.
func (t *Scalar) IntervalRegisters() []Interval {
	registers := make([]Interval, len(t.initial))
	for i, v := range t.initial {
		registers[i] = Interval{v, v}
	}
	return registers
}

// Enclose writes to out intervals that hold every value of the outputs.
func (t *Scalar) Enclose(registers, out []Interval) {
	for i := range t.steps {
		s := &t.steps[i]
		a := s.a.of(registers)
		switch s.op {
		case sym.OpAdd:
			b := s.b.of(registers)
			registers[s.result] = Interval{a.Lo + b.Lo, a.Hi + b.Hi}
		case sym.OpMul:
			registers[s.result] = product(a, registers[s.b.register], s.a.register == s.b.register)
		default:
			registers[s.result] = image(s.op, a)
		}
	}
	for i, o := range t.outputs {
		out[i] = o.of(registers)
	}
}

func (o operand) of(registers []Interval) Interval {
	v := registers[o.register]
	if o.sign < 0 {
		return Interval{-v.Hi, -v.Lo}
	}
	return v
}

func product(a, b Interval, square bool) Interval {
	p, q, r, s := a.Lo*b.Lo, a.Lo*b.Hi, a.Hi*b.Lo, a.Hi*b.Hi
	v := Interval{min(p, q, r, s), max(p, q, r, s)}
	if square {
		v.Lo = max(v.Lo, 0)
	}
	return v
}

func image(op sym.Op, a Interval) Interval {
	switch op {
	case sym.OpSin, sym.OpCos:
		// Taylor's theorem about the middle: both have derivatives of at most 1.
		radius := (a.Hi - a.Lo) / 2
		value, slope := simd.Sincos(a.Lo + radius)
		if op == sym.OpCos {
			value, slope = slope, value
		}
		reach := radius * (math.Abs(slope) + radius/2)
		return Interval{max(value-reach, -1), min(value+reach, 1)}
	case sym.OpRecip:
		if a.Lo > 0 || a.Hi < 0 {
			return Interval{1 / a.Hi, 1 / a.Lo}
		}
		return Interval{math.NaN(), math.NaN()}
	default: // the others increase
		return Interval{sym.Apply(op, a.Lo), sym.Apply(op, a.Hi)}
	}
}
