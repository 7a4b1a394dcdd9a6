package chart

import (
	"math"
	"strconv"
	"strings"
)

// Axis maps values onto a side of a plot.
type Axis struct {
	Label    string
	Log      bool
	Min, Max float64   // if equal, they follow from the data
	Ticks    []float64 // if nil, round numbers
}

func (a Axis) warp(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

// share is 0 at Min and 1 at Max. It is not finite for a value that the axis cannot show.
func (a Axis) share(v float64) float64 {
	return (a.warp(v) - a.warp(a.Min)) / (a.warp(a.Max) - a.warp(a.Min))
}

// fitted gives an axis without a range that of the values, with a share of it to spare at each end.
func (a Axis) fitted(values []float64, spare float64) Axis {
	if a.Min != a.Max {
		return a
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v = a.warp(v); math.Abs(v) < 1e300 {
			low, high = min(low, v), max(high, v)
		}
	}
	room := spare * (high - low)
	if low > high {
		low, high, room = 0, 1, 0
	} else if high-low <= 1e-9*max(1, math.Abs(high)) {
		room = max(0.5, 0.05*math.Abs(high))
	}
	a.Min, a.Max = low-room, high+room
	if a.Log {
		a.Min, a.Max = math.Pow(10, a.Min), math.Pow(10, a.Max)
	}
	return a
}

// RoundTicks returns Ticks, or else at most about so many round values within the range.
func (a Axis) RoundTicks(most float64) []float64 {
	if a.Ticks != nil {
		return a.Ticks
	}
	most = max(most, 2)
	if a.Log && a.Max > 8*a.Min {
		return a.logTicks(most)
	}
	step := RoundStep((a.Max - a.Min) / most)
	var ticks []float64
	for i := 0.0; i <= most+1; i++ {
		if v := (math.Ceil(a.Min/step-1e-9) + i) * step; v <= a.Max+1e-9*step {
			ticks = append(ticks, v)
		}
	}
	return ticks
}

func (a Axis) logTicks(most float64) []float64 {
	decades, mantissas := math.Log10(a.Max/a.Min), []float64{1, 2, 5}
	if 3*decades > max(most, 6) {
		mantissas = mantissas[:1]
	}
	var ticks []float64
	for e := math.Floor(math.Log10(a.Min)); e <= math.Log10(a.Max)+1e-9; e += math.Ceil(decades / most) {
		for _, m := range mantissas {
			if v := m * math.Pow(10, e); math.Abs(a.share(v)-0.5) <= 0.5+1e-9 {
				ticks = append(ticks, v)
			}
		}
	}
	return ticks
}

// RoundStep returns the least number of the form 1, 2 or 5 times a power of ten that is not below v.
func RoundStep(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, m := range [...]float64{1, 2, 5} {
		if m*power >= v {
			return m * power
		}
	}
	return 10 * power
}

// TickLabel prints a round number without the noise of its last digits, and with a true minus sign.
func TickLabel(v float64) string {
	if v == 0 {
		return "0"
	}
	return strings.ReplaceAll(strconv.FormatFloat(v, 'g', 8, 64), "-", "−")
}
