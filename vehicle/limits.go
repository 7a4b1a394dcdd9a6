package vehicle

import "math"

// Limits returns the variable's range, with infinities where it has no limit.
func (v Variable) Limits() (low, high float64) {
	if v.Min == 0 && v.Max == 0 {
		return math.Inf(-1), math.Inf(1)
	}
	return v.Min, v.Max
}
