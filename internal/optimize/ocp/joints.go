package ocp

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/world"
)

// jointRanges is the Term that holds each joint in the range in which its two bodies are apart.
type jointRanges struct{}

// Load implements Term.
func (jointRanges) Load(b *Builder) Reviser {
	var stops jointStops
	w := b.World()
	for i := range w.Joints {
		joint := &w.Joints[i]
		free := w.RangeOf(joint)
		// A bound is never crossed on the way, which a row may be.
		for k := 0; joint.Less == motion.None && k <= b.Intervals(); k++ {
			b.Narrow(k, joint.State, free.Min, free.Max)
		}
		for side, end := range [2]float64{free.Min, free.Max} {
			if !math.IsInf(end, 0) {
				stops = append(stops, jointStop{joint, float64(1 - 2*side), end})
			}
		}
	}
	if stops == nil {
		return nil
	}
	return stops
}

// jointStop is one end of a joint's range: sign·(joint − end) ≥ 0.
type jointStop struct {
	*world.Joint
	sign, end float64
}

// Parameters implements Lookup.
func (s *jointStop) Parameters(_ *Builder, _ int, into []float64) { into[0], into[1] = s.sign, s.end }

type jointStops []jointStop

// Revise gives rows to the intervals in which a joint is within one interval's usual turn of a stop.
func (stops jointStops) Revise(b *Builder) bool {
	for id := range stops {
		s := &stops[id]
		room := func(k int) float64 { return s.sign * (s.Of(b.State(k)) - s.end) }
		for k := range b.Intervals() {
			if min(room(k), room(k+1)) < headingPerStep {
				b.Require(k, id, jointRoom{s.State, s.Less}, s)
			}
		}
	}
	return false
}

// jointRoom is the Function of how far a joint's control points are from a stop. The first is the interval before's.
type jointRoom struct{ state, less int }

// Parameters implements Function.
func (jointRoom) Parameters() int { return 2 }

// Express implements Function.
func (j jointRoom) Express(in Interval, parameters []sym.Expr) (rows []sym.Expr) {
	sign, end := parameters[0], parameters[1]
	for _, x := range in.States()[1:] {
		value := x[j.state]
		if j.less != motion.None {
			value = value.Sub(x[j.less])
		}
		rows = append(rows, value.Sub(end).Mul(sign))
	}
	return rows
}
