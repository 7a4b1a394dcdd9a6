package motion

// Appearance is what pictures and the editor show of a vehicle, besides its shapes.
type Appearance struct {
	Axles []Axle
	// Hitches has one for each body after the first, or none.
	Hitches []Hitch
	// Rotors has the places of the rotors' hubs, in the first body's frame.
	Rotors [][2]float64
	Plots  []Plot
}

// None stands for no variable.
const None = -1

// Wheels is what an axle carries.
type Wheels uint8

// The kinds of wheels.
const (
	Pair   Wheels = iota // one on each side
	Single               // one in the middle
	Corner               // one near each corner of the body, wherever the axle is
)

// Axle lies across a body, Ahead of its origin.
type Axle struct {
	Body   int
	Ahead  float64
	Wheels Wheels
	Steer  int // the state that turns its wheels, or None
}

// Hitch lies Offset behind the origin of the body in front, and Length ahead of its own body's.
type Hitch struct{ Length, Offset float64 }

// Plot is a chart over time.
type Plot struct {
	Title, Unit string
	Traces      []Trace
}

// Trace is one curve: a state or an input, less another if that is not None.
type Trace struct {
	Name           string
	Variable, Less int // among the states and then the inputs
	Limit          Range
}

// Of returns the curve's value, given the states and then the inputs.
func (t Trace) Of(z []float64) float64 {
	if t.Less == None {
		return z[t.Variable]
	}
	return z[t.Variable] - z[t.Less]
}
