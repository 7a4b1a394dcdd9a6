package world

import (
	"math"
	"sort"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// Stretch bounds a motion over some time.
type Stretch struct {
	// Speed and Spin are the greatest. Both jump at waypoints, by SpeedJumps and SpinJumps in all.
	Speed, Spin, SpeedJumps, SpinJumps float64

	// These hold the waypoints on the way.
	places index.Box
	yaws   scenario.Range
}

func (s Stretch) join(o Stretch) Stretch {
	return Stretch{
		max(s.Speed, o.Speed), max(s.Spin, o.Spin), s.SpeedJumps + o.SpeedJumps, s.SpinJumps + o.SpinJumps,
		s.places.Union(o.places), scenario.Range{Min: min(s.yaws.Min, o.yaws.Min), Max: max(s.yaws.Max, o.yaws.Max)},
	}
}

// through is the stretch that only holds a waypoint.
func through(w scenario.Waypoint) Stretch {
	at := geom.Vec{X: w.X, Y: w.Y, Z: w.Z}
	return Stretch{places: index.Box{Lo: at, Hi: at}, yaws: scenario.Range{Min: w.Yaw, Max: w.Yaw}}
}

// fewLegs is how many legs are quicker to walk through than to look up.
const fewLegs = 16

// Over bounds the motion on every leg between waypoints that two times touch. Its cost is logarithmic in their number.
func (m *Motion) Over(from, to float64) Stretch {
	first := m.After(from)
	last := max(first, sort.Search(len(m.Waypoints), func(i int) bool { return m.Waypoints[i].T >= to }))
	velocity, spin := m.ratesBefore(first)
	s := Stretch{Speed: velocity.Norm(), Spin: math.Abs(spin), places: index.Empty(), yaws: scenario.Range{Min: math.Inf(1), Max: math.Inf(-1)}}
	if last-first <= fewLegs {
		for i := first; i < last; i++ {
			s = s.join(m.legFrom(i))
		}
		return s
	}
	m.indexing.Do(m.indexLegs)
	for lo, hi := first+len(m.Waypoints), last+len(m.Waypoints); lo < hi; lo, hi = (lo+1)/2, hi/2 {
		if lo%2 == 1 {
			s = s.join(m.legs[lo])
		}
		if hi%2 == 1 {
			s = s.join(m.legs[hi-1])
		}
	}
	return s
}

// indexLegs builds a segment tree: node i joins nodes 2i and 2i+1, and the second half are the legs.
func (m *Motion) indexLegs() {
	n := len(m.Waypoints)
	m.legs = make([]Stretch, 2*n)
	for i := range n {
		m.legs[n+i] = m.legFrom(i)
	}
	for i := n - 1; i > 0; i-- {
		m.legs[i] = m.legs[2*i].join(m.legs[2*i+1])
	}
}

// legFrom is waypoint i, with the jump there and the leg that follows.
func (m *Motion) legFrom(i int) Stretch {
	before, spinBefore := m.ratesBefore(i)
	after, spinAfter := m.ratesBefore(i + 1)
	s := through(m.Waypoints[i])
	s.Speed, s.Spin, s.SpeedJumps, s.SpinJumps = after.Norm(), math.Abs(spinAfter), after.Sub(before).Norm(), math.Abs(spinAfter-spinBefore)
	return s
}

// ratesBefore are those on the way to waypoint i.
func (m *Motion) ratesBefore(i int) (velocity geom.Vec, spin float64) {
	if i == 0 || i == len(m.Waypoints) {
		return velocity, 0
	}
	a, b := m.Waypoints[i-1], m.Waypoints[i]
	return geom.Vec{X: b.X - a.X, Y: b.Y - a.Y, Z: b.Z - a.Z}.Scale(1 / (b.T - a.T)), (b.Yaw - a.Yaw) / (b.T - a.T)
}

// seen returns a box, in the obstacle's frame, that holds a given one at all times from one to another.
func (m *Motion) seen(box index.Box, from, to float64) index.Box {
	s := m.Over(from, to).join(through(m.at(from))).join(through(m.at(to)))
	lo, hi := box.Lo.Sub(s.places.Hi), box.Hi.Sub(s.places.Lo)
	middle, half := lo.Add(hi).Scale(0.5), hi.Sub(lo).Scale(0.5)
	turn, farthest := geom.PlanarPose(0, 0, (s.yaws.Min+s.yaws.Max)/2).R, math.Hypot(max(-lo.X, hi.X), max(-lo.Y, hi.Y))
	cos, sin := math.Abs(turn.X.X), math.Abs(turn.X.Y)
	middle, half = turn.TMulVec(middle), geom.Vec{X: cos*half.X + sin*half.Y, Y: sin*half.X + cos*half.Y, Z: half.Z}
	// A turn moves a point by at most its arc, and its circle's diameter.
	swing := farthest * min((s.yaws.Max-s.yaws.Min)/2, 2)
	return index.Box{Lo: middle.Sub(half), Hi: middle.Add(half)}.Grow(swing+Shortfall(farthest), 2)
}
