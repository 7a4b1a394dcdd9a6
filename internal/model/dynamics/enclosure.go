package dynamics

import "github.com/obca/obca/internal/model/tape"

// enclosure is the memory for bounding a function of (x, u) over a box.
type enclosure struct {
	tape           *tape.Scalar
	ranges, values []tape.Interval // the registers, which start with the box, and the outputs
	// The registers and the outputs of deviate.
	deviations, changes []float64
}

// newEnclosure serves deviate for so many of the first outputs.
func newEnclosure(t *tape.Scalar, deviating int) enclosure {
	e := enclosure{tape: t, ranges: t.IntervalRegisters(), values: make([]tape.Interval, t.Outputs()), changes: make([]float64, deviating)}
	e.deviations = make([]float64, len(e.ranges))
	return e
}

func (e *enclosure) setInputs(states int, u []float64) {
	for i, value := range u {
		e.ranges[states+i] = tape.Interval{Lo: value, Hi: value}
	}
}

// widen grows the box of the states.
func (e *enclosure) widen(by []float64) {
	for i, room := range by {
		e.ranges[i] = tape.Interval{Lo: e.ranges[i].Lo - room, Hi: e.ranges[i].Hi + room}
	}
}

func (e *enclosure) enclose() { e.tape.Enclose(e.ranges, e.values) }

// deviate bounds what errors in the states change in the outputs, anywhere in the box that was last enclosed.
// The result is valid until the next call.
func (e *enclosure) deviate(errors []float64) []float64 {
	copy(e.deviations, errors)
	e.tape.Deviate(e.ranges, e.deviations, e.changes)
	return e.changes
}
