package ocp

import (
	"math"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// A moving obstacle's place is (x, y, z, yaw). A kernel cannot look waypoints
// up, so at each knot it is handed the current time and the place's Taylor
// series there, which gives it exact first and second derivatives. Between
// knots it follows the cubic that matches those, as the body does, and in a wait their chord.
const (
	placeSize  = 4
	seriesSize = 1 + 3*placeSize
)

// blendShare is the share of a step over which the corners of an obstacle's motion are rounded.
const blendShare = 0.25

// seenByMover is the Function that gives a body's control poses in a moving obstacle's frame.
type seenByMover int

// Parameters implements Function.
func (seenByMover) Parameters() int { return 2 * seriesSize }

// Express implements Function.
func (body seenByMover) Express(in Interval, series []sym.Expr) []sym.Expr {
	ends, time := in.tangents(int(body)), in.z[in.clock()]
	from, to := placeAt(series, time), placeAt(series[seriesSize:], time.Add(in.h))
	waiting := addScaled(make([]sym.Expr, placeSize), sym.Const(1).Sub(in.parameters[runningParameter]), addScaled(to, sym.Const(-1), from))
	leaving, arriving := addScaled(waiting, in.moving, rateAt(series, time)), addScaled(waiting, in.moving, rateAt(series[seriesSize:], time.Add(in.h)))
	return controlPoses(in.layouts[body], [2]tangent{seenFrom(from, leaving, ends[0]), seenFrom(to, arriving, ends[1])})
}

// moverSeries is its Lookup.
type moverSeries struct{ motion *world.Motion }

// Parameters implements Lookup.
func (m moverSeries) Parameters(b *Builder, k int, into []float64) {
	p := b.program
	// A rounded corner is cut short. So a repair that splits an interval must sharpen it too.
	time, blend := p.Stages[k].Z[p.t.clock()], blendShare*min(p.Scale[p.t.step], p.spans[k].guessedStep)
	from, to := motionSeries(m.motion, time, blend), motionSeries(m.motion, time+b.Seconds(k), blend)
	copy(into, from[:])
	copy(into[seriesSize:], to[:])
}

// placeAt evaluates a series at a time.
func placeAt(series []sym.Expr, time sym.Expr) []sym.Expr {
	since := time.Sub(series[0])
	value, rate, halfAccel := series[1:1+placeSize], series[1+placeSize:1+2*placeSize], series[1+2*placeSize:seriesSize]
	return addScaled(value, since, addScaled(rate, since, halfAccel))
}

// rateAt is the derivative of placeAt.
func rateAt(series []sym.Expr, time sym.Expr) []sym.Expr {
	return addScaled(series[1+placeSize:1+2*placeSize], time.Sub(series[0]).Scale(2), series[1+2*placeSize:seriesSize])
}

// seenFrom returns a tangent in the frame of an obstacle that is at place, and moves by shift over the interval.
func seenFrom(place, shift []sym.Expr, t tangent) (seen tangent) {
	cos, sin := place[3].Apply(sym.OpCos), place[3].Apply(sym.OpSin)
	unturn := func(v []sym.Expr) []sym.Expr {
		return []sym.Expr{cos.Mul(v[0]).Add(sin.Mul(v[1])), cos.Mul(v[1]).Sub(sin.Mul(v[0])), v[2]}
	}
	for column := 0; column < dynamics.PoseSize; column += 3 {
		v, dv := t.pose[column:column+3], t.change[column:column+3]
		if column == 0 {
			v, dv = addScaled(v, sym.Const(-1), place), addScaled(dv, sym.Const(-1), shift)
		}
		v = unturn(v)
		seen.pose = append(seen.pose, v...)
		seen.change = append(seen.change, addScaled(unturn(dv), shift[3], []sym.Expr{v[1], v[0].Neg(), {}})...)
	}
	return seen
}

// motionSeries returns the Taylor series at a time of a motion whose corners
// are rounded into parabolas over ±blend seconds: Newton's method would
// otherwise cycle about a knot that falls on a corner.
func motionSeries(m *world.Motion, time, blend float64) (series [seriesSize]float64) {
	series[0] = time
	value, rate, halfAccel := series[1:], series[1+placeSize:], series[1+2*placeSize:]
	next := m.After(time)
	from, velocity := m.Waypoints[max(next-1, 0)], velocityBefore(m, next)
	for i, start := range placeOf(from) {
		value[i], rate[i] = start+velocity[i]*(time-from.T), velocity[i]
	}
	for corner := m.After(time - blend); corner < len(m.Waypoints) && m.Waypoints[corner].T < time+blend; corner++ {
		since := time - m.Waypoints[corner].T
		inside, side := blend-math.Abs(since), 1.0
		if since >= 0 {
			side = -1
		}
		before, after := velocityBefore(m, corner), velocityBefore(m, corner+1)
		for i := range placeSize {
			jump := (after[i] - before[i]) / (4 * blend)
			value[i] += jump * inside * inside
			rate[i] += 2 * jump * inside * side
			halfAccel[i] += jump
		}
	}
	return series
}

func placeOf(w scenario.Waypoint) [placeSize]float64 { return [placeSize]float64{w.X, w.Y, w.Z, w.Yaw} }

// velocityBefore is the rate of the place on the way to waypoint i.
func velocityBefore(m *world.Motion, i int) (velocity [placeSize]float64) {
	if i == 0 || i == len(m.Waypoints) {
		return velocity
	}
	from, to := m.Waypoints[i-1], m.Waypoints[i]
	for j, end := range placeOf(to) {
		velocity[j] = (end - placeOf(from)[j]) / (to.T - from.T)
	}
	return velocity
}
