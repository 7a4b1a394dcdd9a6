package motion

import "math"

// Seconds is how long a change takes at the most that its rate, which lies in the range, may be.
func (r Range) Seconds(change float64) float64 {
	switch {
	case change > 0:
		return change / math.Abs(r.Max)
	case change < 0:
		return -change / math.Abs(r.Min)
	}
	return 0
}
