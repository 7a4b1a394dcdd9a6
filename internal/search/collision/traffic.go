package collision

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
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
	obstacle world.Rigid
	frame    frame // at first
	travel   geom.Vec
	rounding float64 // how far the turning that is left out can move a point
	odometer float64 // how far any point of the obstacle has come by its beginning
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
	for _, r := range c.world.Obstacles.Rigids {
		t.addObstacle(r, c.world.Obstacles.All[r.First].Motion.Waypoints)
	}
	t.tree = index.Build(t.boxes)
}

// Any reports whether anything moves.
func (t *Traffic) Any() bool { return len(t.legs) > 0 }

func (t *Traffic) addObstacle(r world.Rigid, waypoints []scenario.Waypoint) {
	own, lever := index.Empty(), 0.0
	for k := range r.Count {
		s := t.checker.obstacle(r.First + k)
		lo, hi := geom.Bounds(s.convex, geom.Identity())
		own, lever = own.Union(index.Box{Lo: lo, Hi: hi}), max(lever, s.lever)
	}
	centre, bound := own.Lo.Add(own.Hi).Scale(0.5), own.Hi.Sub(own.Lo).Norm()/2
	poseOf := func(w scenario.Waypoint) motion.Pose {
		return motion.Pose{Vec: geom.Vec{X: w.X, Y: w.Y, Z: w.Z}, Yaw: w.Yaw}
	}
	waypoints = thinned(waypoints, lever)
	odometer, yaw := 0.0, waypoints[0].Yaw
	add := func(span Interval, pose motion.Pose, m motion.Move) {
		odometer, yaw = odometer+lever*math.Abs(pose.Yaw-yaw), pose.Yaw
		l := leg{span, r, frameOf(pose), m.Shift, lever * min(math.Abs(m.Turn)/2, 2), odometer}
		first := l.frame.place(centre)
		last := first.Add(l.travel)
		odometer, t.legs = odometer+m.Distance(), append(t.legs, l)
		t.boxes = append(t.boxes, index.Box{Lo: first, Hi: first}.Union(index.Box{Lo: last, Hi: last}).Grow(bound+l.rounding+max(t.checker.extra(r.First), 0), t.checker.world.Dim))
	}
	first, last := waypoints[0], waypoints[len(waypoints)-1]
	add(Interval{math.Inf(-1), first.T}, poseOf(first), motion.Move{})
	for i, b := range waypoints[1:] {
		a, count := waypoints[i], 1.0
		if lever > 0 {
			count = min(max(math.Ceil(math.Abs(b.Yaw-a.Yaw)/turnPerLeg), 1), legsPerTurn)
		}
		each := motion.Move{Turn: b.Yaw - a.Yaw, Shift: poseOf(b).Sub(poseOf(a).Vec)}.Part(1 / count)
		for k := range int(count) {
			from, pose := a.T+(b.T-a.T)*float64(k)/count, poseOf(a).After(each.Part(float64(k)))
			pose.Yaw += each.Turn / 2
			add(Interval{from, from + (b.T-a.T)/count}, pose, each)
		}
	}
	add(Interval{last.T, math.Inf(1)}, poseOf(last), motion.Move{})
}

// thinned leaves out those of very many waypoints that a recorded track has and a guess can do without.
func thinned(waypoints []scenario.Waypoint, lever float64) []scenario.Waypoint {
	const run, tolerance = 256, 1e-3 // waypoints at a time, since the worst case is quadratic; m
	if len(waypoints) <= run {
		return waypoints
	}
	kept := waypoints[:1:1]
	for from := 0; from < len(waypoints)-1; from += run {
		kept = world.Simplify(kept, waypoints[from:min(from+run+1, len(waypoints))], lever, tolerance)
	}
	return kept
}

// Near reports whether anything ever moves within radius of a segment. It may err towards true.
func (t *Traffic) Near(from, to geom.Vec, radius float64) bool {
	t.found = t.tree.Along(from, to, radius, t.found[:0])
	return len(t.found) > 0
}

// Unsafe appends the times at which a moving obstacle is within margin of the bodies at their poses.
// They may overlap, and are in no order.
func (t *Traffic) Unsafe(into []Interval, poses []motion.Pose, margin float64) []Interval {
	c, limit := t.checker, t.checker.Work+mostTests
	for b, pose := range poses {
		for i := range c.bodies[b] {
			part, f := &c.bodies[b][i], frameOf(pose)
			centre := f.place(part.centre)
			t.Near(centre, centre, part.bound+max(margin, 0))
			c.Work, limit = c.Work+2+len(t.found), limit+len(t.found) // to list a leg is no test
			slices.Sort(t.found)
			for legs, n := t.found, 0; len(legs) > 0; legs, n = legs[n:], 0 {
				other := t.legs[legs[0]].obstacle
				for n < len(legs) && t.legs[legs[n]].obstacle == other {
					n++
				}
				if !part.height.Meets(other.Height) {
					continue
				}
				if other.IsIndexed() {
					into = t.passingWhole(into, part, &f, legs[:n], margin, limit)
				}
				for k := other.First; !other.IsIndexed() && k < other.First+other.Count && (k == other.First || c.Work < limit); k++ {
					if part.height.Meets(c.world.Obstacles.All[k].Height) {
						into = t.passing(into, part, &f, k, legs[:n], margin+c.extra(k))
					}
				}
				if c.Work >= limit {
					into = append(into, Interval{t.legs[legs[0]].From, t.legs[legs[n-1]].To})
				}
			}
		}
	}
	return into
}

// passing appends when one part of a body is too near to one part of an obstacle on some of its legs, which are in
// order. The gap changes no faster than the odometer, so one that is wide or deep settles several legs.
func (t *Traffic) passing(into []Interval, part *shape, f *frame, other int32, legs []int32, margin float64) []Interval {
	gap, measuredAt := 0.0, math.Inf(-1)
	for _, k := range legs {
		l := &t.legs[k]
		span, meets := l.Interval, gap < 0
		if math.Abs(gap) <= l.odometer-measuredAt+l.travel.Norm()+l.rounding {
			span, meets, gap = t.meeting(part, f, t.checker.obstacle(other), l, margin)
			measuredAt = l.odometer
		}
		if meets {
			into = extend(into, span)
		}
	}
	return into
}

// passingWhole is passing for an obstacle of many parts. Its gap is that of the nearest, and on each leg only those
// that may be as near are tried. It gives up once the work reaches the limit.
func (t *Traffic) passingWhole(into []Interval, part *shape, f *frame, legs []int32, margin float64, limit int) []Interval {
	c, centre := t.checker, f.place(part.centre)
	box, gap, measuredAt := index.Box{Lo: centre, Hi: centre}.Grow(part.bound, c.world.Dim), 0.0, math.Inf(-1)
	for _, k := range legs {
		l := &t.legs[k]
		if math.Abs(gap) > l.odometer-measuredAt+l.travel.Norm()+l.rounding {
			if gap < 0 {
				into = extend(into, l.Interval)
			}
			continue
		}
		if c.Work >= limit {
			break
		}
		gap, measuredAt = math.Inf(1), l.odometer
		c.world.Obstacles.PassingOf(l.obstacle, part.height, box, l.From, l.To, gap, func(other int32) float64 {
			span, meets, own := t.meeting(part, f, c.obstacle(other), l, margin+c.extra(other))
			if meets {
				into = extend(into, span)
			}
			gap = min(gap, own)
			if meets && span == l.Interval || c.Work >= limit {
				gap = min(gap, 0)
				return math.Inf(-1)
			}
			return margin + max(gap, 0) + l.rounding
		})
	}
	return into
}

// extend adds a span, to the last if that runs on into it.
func extend(spans []Interval, span Interval) []Interval {
	if n := len(spans) - 1; n >= 0 && spans[n].From <= span.From && span.From <= spans[n].To+1e-9 {
		spans[n].To = max(spans[n].To, span.To)
		return spans
	}
	return append(spans, span)
}

// meeting returns when the two parts are too near on one leg, and their gap beyond the margin at its beginning.
func (t *Traffic) meeting(part *shape, body *frame, obstacle *shape, l *leg, margin float64) (span Interval, meets bool, atFirst float64) {
	// In the obstacle's frame, it is the body that slides.
	seen := func(v geom.Vec) geom.Vec { return l.frame.back(flat(v)).vec().Add(geom.Vec{Z: v.Z}) }
	origin, slide, heading := seen(body.Sub(l.frame.Vec)), seen(l.travel).Scale(-1), l.frame.back(point{body.cos, body.sin})
	f := frame{cos: heading.X, sin: heading.Y}
	gap := func(share float64) (float64, float64) {
		f.Vec = origin.Add(slide.Scale(share))
		gap, away := t.checker.separate(part, &f, obstacle, margin+l.rounding, math.Inf(1))
		if t.checker.Work++; share == 0 {
			atFirst = gap - margin
		}
		return gap - margin - l.rounding, away.Dot(slide)
	}
	tolerance := contactShare * part.bound
	enters, meets := firstContact(0, 1, tolerance, gap)
	if span = l.Interval; !meets || slide == (geom.Vec{}) || atFirst < -slide.Norm() {
		return span, meets, atFirst
	}
	if leaves, _ := firstContact(1, enters, tolerance, gap); leaves < 1 {
		span.To = l.From + leaves*(l.To-l.From)
	}
	span.From += enters * (l.To - l.From)
	return span, true, atFirst
}
