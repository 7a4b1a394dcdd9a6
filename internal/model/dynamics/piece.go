package dynamics

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/tape"
)

// Piece is a stretch of a motion under a constant input: a polynomial for each state, and a proven bound on its error.
type Piece struct {
	Start, Seconds float64      // Start counts from that of the whole motion
	Terms          []tape.Terms // in the time since Start
	Error          []float64    // for each state, at every instant
}

// Clone returns a copy that shares no memory.
func (p Piece) Clone() Piece {
	p.Terms, p.Error = slices.Clone(p.Terms), slices.Clone(p.Error)
	return p
}

// State writes the state at a time since the piece's start.
func (p *Piece) State(time float64, x []float64) {
	for i := range p.Terms {
		x[i] = valueAt(&p.Terms[i], time)
	}
}

// Range holds a state between two times since the piece's start, but for its Error.
func (p *Piece) Range(state int, from, to float64) tape.Interval {
	return rangeOf(&p.Terms[state], from, to)
}

// The sums below are written out for a Degree of 6: as loops they are a good part of a check's time.
var _ [7]float64 = tape.Terms{}

func valueAt(c *tape.Terms, t float64) float64 {
	return c[0] + t*(c[1]+t*(c[2]+t*(c[3]+t*(c[4]+t*(c[5]+t*c[6])))))
}

// rangeOf holds a polynomial between two times, neither negative. It leaves its chord by at most its bend × h²/8.
func rangeOf(terms *tape.Terms, from, to float64) tape.Interval {
	doubt := to * (6*math.Abs(terms[3]) + to*(12*math.Abs(terms[4])+to*(20*math.Abs(terms[5])+to*30*math.Abs(terms[6])))) // of the bend
	a, b, h := valueAt(terms, from), valueAt(terms, to), to-from
	bend := 2 * terms[2]
	if math.Abs(b-a) >= (math.Abs(bend)+doubt)*h*h/2 { // its slope keeps its sign
		return tape.Interval{Lo: min(a, b), Hi: max(a, b)}
	}
	return tape.Interval{Lo: min(a, b) - max(bend+doubt, 0)*h*h/8, Hi: max(a, b) + max(doubt-bend, 0)*h*h/8}
}

// majorant bounds the size of each term from 1 of a polynomial's series about any time from 0 to h.
func majorant(terms *tape.Terms, h float64) tape.Terms {
	c1, c2, c3 := math.Abs(terms[1]), math.Abs(terms[2]), math.Abs(terms[3])
	c4, c5, c6 := math.Abs(terms[4]), math.Abs(terms[5]), math.Abs(terms[6])
	return tape.Terms{
		1: c1 + h*(2*c2+h*(3*c3+h*(4*c4+h*(5*c5+h*6*c6)))),
		2: c2 + h*(3*c3+h*(6*c4+h*(10*c5+h*15*c6))),
		3: c3 + h*(4*c4+h*(10*c5+h*20*c6)),
		4: c4 + h*(5*c5+h*15*c6),
		5: c5 + h*6*c6,
		6: c6,
	}
}
