package scenario

import (
	"math"
	"slices"
)

// Follow leads a point of the vehicle's first body along a line, all of it and in order.
type Follow struct {
	Polyline [][]float64 // it may cross itself
	Point    []float64   // in the body's frame; none: the reference point
	// Within makes it a rule: a place moves along the line to its end, never backwards, and is always this near to
	// the point. It begins at the first place that is so. If Within is nil, the line is a wish.
	Within *float64
}

const (
	maxLinePoints = 1_000_000
	maxLineLength = 1e6  // m
	leastWithin   = 1e-3 // m: the tolerance of every rule
)

var (
	follow     = pointerTo(record((*Follow).keys))
	linePoints = listOf[[][]float64](position, pointsWanted, 2, maxLinePoints)
	within     = pointerTo(length.checked(func(metres float64) *Error {
		if metres < leastWithin {
			return fault("", "expected at least %g m, found %g: leave it out for a line that is only a wish", leastWithin, metres)
		}
		return checkNumbers(metres)
	}))
)

func (f *Follow) keys(w *walk) {
	key(w, "polyline", required, &f.Polyline, linePoints, "Its points, in order; it may cross itself")
	w.rule(func(*walk) *Error { return f.checkLength().under("polyline") })
	key(w, "point", optional, &f.Point, optionalPosition, "The point of the first body that is led, in that body's frame; the reference point if left out")
	key(w, "within", optional, &f.Within, within, "How far the point may leave the line, m; without it the line is a wish")
}

func (f *Follow) checkLength() *Error {
	metres := 0.0
	for i := 1; i < len(f.Polyline); i++ {
		squared := 0.0
		for axis, value := range f.Polyline[i] {
			step := value - f.Polyline[i-1][axis]
			squared += step * step
		}
		metres += math.Sqrt(squared)
	}
	switch {
	case len(f.Polyline) > maxLinePoints:
		return fault("", "there are more than the limit of %d points", maxLinePoints)
	case metres < leastWithin:
		return fault("", "a line needs at least two points that differ")
	case metres > maxLineLength:
		return fault("", "the line is %.4g km long, more than the limit of %g km: is it in metres?", metres/1e3, maxLineLength/1e3)
	}
	return nil
}

// Ends returns the poses that have the point on the line's ends, and head along it. A file's start and goal
// default to them. They are nil if the line has no points.
func (f *Follow) Ends() (start, goal State) { return f.end(false, nil), f.end(true, nil) }

// end returns the pose at the line's first point or its last. A yaw among the given entries is kept.
func (f *Follow) end(last bool, given State) State {
	if len(f.Polyline) == 0 {
		return nil
	}
	points, sign := slices.Clone(f.Polyline), 1.0
	if last {
		slices.Reverse(points)
		sign = -1
	}
	var at, led [3]float64
	copy(at[:], points[0])
	copy(led[:], f.Point)
	yaw, fixed := given["yaw"]
	for _, p := range points {
		if !fixed && len(p) >= 2 && math.Hypot(p[0]-at[0], p[1]-at[1]) >= leastWithin {
			yaw = math.Atan2(sign*(p[1]-at[1])+0, sign*(p[0]-at[0])) // adding 0 turns −0 into 0
			break
		}
	}
	sin, cos := math.Sincos(yaw)
	pose := State{"x": at[0] - cos*led[0] + sin*led[1], "y": at[1] - sin*led[0] - cos*led[1], "yaw": yaw}
	if len(points[0]) == 3 {
		pose["z"] = at[2] - led[2]
	}
	return pose
}

// endPresence tells whether a file must have a start and a goal.
func endPresence(w *walk) presence {
	if w.job == describing || w.find("follow", nullable) != nil {
		return optional
	}
	return required
}

// defaultEnds puts a start or a goal that a file gives no position on its end of the line.
func (s *Scenario) defaultEnds(w *walk, m *Member) {
	f := *ofRoute(w, &s.Follow, &m.Follow)
	if f == nil || !w.reads() {
		return
	}
	fill := func(state *State, last, freeYaw bool) {
		if state.namesAny(axes[:]...) {
			return
		}
		for name, value := range f.end(last, *state) {
			if slices.Contains(w.spec.States, name) && (name != "yaw" || !freeYaw) {
				put(state, name, value)
			}
		}
	}
	if fill(ofRoute(w, &s.Start, &m.Start), false, false); len(*ofRoute(w, &s.Goals, &m.Goals)) == 0 {
		fill(ofRoute(w, &s.Goal, &m.Goal), true, ofRoute(w, &s.Tolerance, &m.Tolerance).AnyYaw)
	}
}

// needsEnds makes the schema of a route require a start and one kind of goal, unless it has a line.
func (s schema) needsEnds() schema {
	return s.with("anyOf", []schema{needs("start").exactlyOne("goal", "goals"), needs("follow").with("not", schema{"required": []string{"goal", "goals"}})})
}
