package oracle

import "math"

// Number is hyper-dual: a value, its derivatives along two directions, and the mixed second derivative
// (Fike and Alonso, 2011).
type Number struct{ Value, First, Second, Mixed float64 }

// Add returns a + b.
func (a Number) Add(b Number) Number {
	return Number{a.Value + b.Value, a.First + b.First, a.Second + b.Second, a.Mixed + b.Mixed}
}

// Sub returns a − b.
func (a Number) Sub(b Number) Number { return a.Add(b.Mul(Number{Value: -1})) }

// Mul returns a·b.
func (a Number) Mul(b Number) Number {
	return Number{
		a.Value * b.Value, a.First*b.Value + a.Value*b.First, a.Second*b.Value + a.Value*b.Second,
		a.Mixed*b.Value + a.First*b.Second + a.Second*b.First + a.Value*b.Mixed,
	}
}

// chain applies a function, given with its first two derivatives at a's value.
func (a Number) chain(value, slope, curvature float64) Number {
	return Number{value, slope * a.First, slope * a.Second, slope*a.Mixed + curvature*a.First*a.Second}
}

// Sin returns sin a.
func (a Number) Sin() Number {
	return a.chain(math.Sin(a.Value), math.Cos(a.Value), -math.Sin(a.Value))
}

// Cos returns cos a.
func (a Number) Cos() Number {
	return a.chain(math.Cos(a.Value), -math.Sin(a.Value), -math.Cos(a.Value))
}

// Atan returns arctan a.
func (a Number) Atan() Number {
	slope := 1 / (1 + a.Value*a.Value)
	return a.chain(math.Atan(a.Value), slope, -2*a.Value*slope*slope)
}

// Exp returns eᵃ.
func (a Number) Exp() Number { return a.chain(math.Exp(a.Value), math.Exp(a.Value), math.Exp(a.Value)) }

// Log returns ln a.
func (a Number) Log() Number { return a.chain(math.Log(a.Value), 1/a.Value, -1/(a.Value*a.Value)) }

// Pow returns aᵖ.
func (a Number) Pow(p float64) Number {
	return a.chain(math.Pow(a.Value, p), p*math.Pow(a.Value, p-1), p*(p-1)*math.Pow(a.Value, p-2))
}
