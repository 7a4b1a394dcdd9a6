package collision

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// Interval is a span of time. Either end may be infinite.
type Interval struct{ From, To float64 }

// Merge sorts intervals, and joins those that overlap.
func Merge(intervals []Interval) []Interval {
	slices.SortFunc(intervals, func(a, b Interval) int { return cmp.Compare(a.From, b.From) })
	merged := intervals[:0]
	for _, next := range intervals {
		if n := len(merged) - 1; n >= 0 && next.From <= merged[n].To {
			merged[n].To = max(merged[n].To, next.To)
		} else {
			merged = append(merged, next)
		}
	}
	return merged
}

// SafeAround returns the safe interval that holds a time, given the merged unsafe ones.
func SafeAround(unsafe []Interval, time float64) (safe Interval, ok bool) {
	safe = Interval{math.Inf(-1), math.Inf(1)}
	for _, u := range unsafe {
		if u.From > time {
			safe.To = u.From
			break
		}
		safe.From = u.To
	}
	return safe, safe.From <= time
}

// Traffic is the moving obstacles, as legs on which they move evenly without turning. The distance
// from a pose to such a leg is convex in time, so a query costs the same however long a leg lasts.
type Traffic struct {
	checker *Checker
	legs    []leg
	boxes   []index.Box
	tree    index.Tree
	found   []int32
}

type leg struct {
	Interval
	parts    []int32
	pose     motion.Pose // at first
	travel   geom.Vec
	rounding float64 // how far the turning that is left out can move a point
}

const (
	turnPerLeg  = 0.1 // rad
	legsPerTurn = 64  // at most, between two waypoints
	// mostTests bounds a query's work: beyond it, a leg that comes near counts as blocking.
	mostTests = 20_000
)

// Reset prepares for the checker's world.
func (t *Traffic) Reset(c *Checker) {
	t.checker, t.legs, t.boxes = c, t.legs[:0], t.boxes[:0]
	all := c.world.Obstacles.All
	for moving := c.world.Obstacles.Moving; len(moving) > 0; {
		count := 1
		for count < len(moving) && all[moving[count]].Motion == all[moving[0]].Motion {
			count++
		}
		t.addObstacle(moving[:count], all[moving[0]].Motion.Waypoints)
		moving = moving[count:]
	}
	t.tree = index.Build(t.boxes)
}

// Any reports whether anything moves.
func (t *Traffic) Any() bool { return len(t.legs) > 0 }

func (t *Traffic) addObstacle(parts []int32, waypoints []scenario.Waypoint) {
	own, lever := index.Empty(), 0.0
	for _, part := range parts {
		s := t.checker.obstacle(part)
		lo, hi := geom.Bounds(s.convex, geom.Identity())
		own, lever = own.Union(index.Box{Lo: lo, Hi: hi}), max(lever, s.lever)
	}
	centre, bound := own.Lo.Add(own.Hi).Scale(0.5), own.Hi.Sub(own.Lo).Norm()/2
	poseOf := func(w scenario.Waypoint) motion.Pose {
		return motion.Pose{Vec: geom.Vec{X: w.X, Y: w.Y, Z: w.Z}, Yaw: w.Yaw}
	}
	add := func(l leg) {
		first := l.pose.Place(centre)
		last := first.Add(l.travel)
		l.parts = parts
		t.legs = append(t.legs, l)
		t.boxes = append(t.boxes, index.Box{Lo: first, Hi: first}.Union(index.Box{Lo: last, Hi: last}).Grow(bound+l.rounding+max(t.checker.extra(parts[0]), 0), t.checker.world.Dim))
	}
	first, last := waypoints[0], waypoints[len(waypoints)-1]
	add(leg{Interval: Interval{math.Inf(-1), first.T}, pose: poseOf(first)})
	add(leg{Interval: Interval{last.T, math.Inf(1)}, pose: poseOf(last)})
	for i, b := range waypoints[1:] {
		a, count := waypoints[i], 1.0
		if lever > 0 {
			count = min(max(math.Ceil(math.Abs(b.Yaw-a.Yaw)/turnPerLeg), 1), legsPerTurn)
		}
		each := motion.Move{Turn: b.Yaw - a.Yaw, Shift: poseOf(b).Sub(poseOf(a).Vec)}.Part(1 / count)
		for k := range int(count) {
			from, pose := a.T+(b.T-a.T)*float64(k)/count, poseOf(a).After(each.Part(float64(k)))
			pose.Yaw += each.Turn / 2
			add(leg{Interval: Interval{from, from + (b.T-a.T)/count}, pose: pose, travel: each.Shift, rounding: lever * min(math.Abs(each.Turn)/2, 2)})
		}
	}
}

// Near reports whether anything ever moves within radius of a segment. It may err towards true.
func (t *Traffic) Near(from, to geom.Vec, radius float64) bool {
	t.found = t.tree.Along(from, to, radius, t.found[:0])
	return len(t.found) > 0
}

// Unsafe appends the times at which a moving obstacle is within margin of the bodies at their poses.
// They may overlap, and are in no order.
func (t *Traffic) Unsafe(into []Interval, poses []motion.Pose, margin float64) []Interval {
	c, tests := t.checker, 0
	for b, pose := range poses {
		for i := range c.bodies[b] {
			part := &c.bodies[b][i]
			centre := pose.Place(part.centre)
			c.Work += 2
			t.Near(centre, centre, part.bound+max(margin, 0))
			for _, k := range t.found {
				l := &t.legs[k]
				if tests += len(l.parts); tests > mostTests {
					into = append(into, l.Interval)
					continue
				}
				for _, other := range l.parts {
					if span, meets := t.meeting(part, pose, c.obstacle(other), l, margin+c.extra(other)); meets {
						into = append(into, span)
					}
				}
			}
		}
	}
	return into
}

// meeting returns when one part of a body is too near to one part of an obstacle on one leg.
func (t *Traffic) meeting(part *shape, pose motion.Pose, obstacle *shape, l *leg, margin float64) (Interval, bool) {
	// In the obstacle's frame, it is the body that slides.
	f := frameOf(motion.Pose{Vec: l.pose.See(pose.Vec), Yaw: pose.Yaw - l.pose.Yaw})
	origin, slide := f.Vec, motion.Pose{Yaw: l.pose.Yaw}.See(l.travel).Scale(-1)
	margin += l.rounding
	gap := func(share float64) (float64, float64) {
		f.Vec = origin.Add(slide.Scale(share))
		gap, away := t.checker.separate(part, &f, obstacle, margin, math.Inf(1))
		return gap - margin, away.Dot(slide)
	}
	tolerance := contactShare * part.bound
	enters, meets := firstContact(0, 1, tolerance, gap)
	if !meets || slide == (geom.Vec{}) {
		return l.Interval, meets
	}
	span := l.Interval
	if leaves, _ := firstContact(1, enters, tolerance, gap); leaves < 1 {
		span.To = l.From + leaves*(l.To-l.From)
	}
	span.From += enters * (l.To - l.From)
	return span, true
}
