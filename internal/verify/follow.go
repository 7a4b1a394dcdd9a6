package verify

import (
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/line"
)

// The led point's track is cut into chords, each with a proven bound on how far the true motion is from it at
// the same instant. A leash that is shorter by that bound then decides the rule for the chords exactly.

const (
	// chordError is the part of the Tolerance that is left for that bound.
	chordError = 0.3 * Tolerance
	// A breach is measured on so many chords. The verdict is known after the first.
	mostBreaches = 4000
)

// following is the check of a line that is a rule.
type following struct {
	world.Follow
	leash    line.Leash
	joined   bool
	breaches int
	at       geom.Vec // where the point was last
	// allowance is how many more metres it may travel before it has joined the line.
	allowance float64
}

func (v *Verifier) beginFollowing(t traj.Trajectory, o Options) {
	f := &v.following
	if f.Follow = (world.Follow{}); o.IgnoreGoal || !v.w.Follow.IsRule() {
		return
	}
	f.Follow, f.breaches, f.at = v.w.Follow, 0, v.w.Led(v.motion.evaluator, t.X[0])
	if f.joined = f.leash.Attach(f.Line, f.at, f.Within+Tolerance-chordError); !f.joined {
		f.allowance = wayBack(v.w, f.Line.Nearest(f.at, 0, f.Line.Length()).Distance)
	}
}

// wayBack is more than a vehicle needs, in metres, to get to a line on open ground: to stop, to turn round, and to line up.
func wayBack(w *world.World, distance float64) float64 {
	const turns = 1.5
	stopping, radius := w.Manoeuvring()
	return 2*(distance+stopping) + turns*2*math.Pi*(radius+w.Follow.Scale+w.Follow.Point.Norm())
}

// checkFollowing follows the point over a span of the present step.
func (v *Verifier) checkFollowing(place int32) {
	f, m := &v.following, &v.motion
	if f.Line == nil || f.breaches > mostBreaches {
		return
	}
	s, lever := m.spans[place], f.Point.Norm()
	bound := m.boundOf(&s, 0)
	sag, doubt := s.sag(bound.Accel+lever*bound.SpinAccel), m.slack()+lever*bound.SpinError
	if place == wholeStep { // a knot may lie a defect away from where the last interval ends
		v.leadTo(s.a, 0)
	}
	// A long chord could pass over a line that it has yet to join, and would not tell where it leaves one.
	to := m.pose(s.b, 0).Apply(f.Point)
	strides := to.Sub(f.at).Norm() > max(f.Within/2, f.Scale/20) && !(f.joined && f.leash.Allows(to, f.Within+Tolerance-chordError))
	if sag+min(doubt, chordError/2) > chordError || strides {
		if first := m.halves(place); first != 0 {
			v.checkFollowing(first)
			v.checkFollowing(first + 1)
			return
		}
	}
	v.leadTo(s.b, sag+doubt)
}

// leadTo takes the point to a sample, along a chord that is within an error of the truth.
func (v *Verifier) leadTo(sample int32, err float64) {
	f, time := &v.following, v.motion.times[sample]
	from, to, radius := f.at, v.motion.pose(sample, 0).Apply(f.Point), f.Within+Tolerance-max(err, chordError)
	if f.at = to; !f.joined {
		if f.joined = f.leash.Attach(f.Line, to, radius); !f.joined {
			v.checkReturn(from, time)
		}
		return
	}
	if f.leash.Move(to, radius) {
		return
	}
	place := f.leash.Farthest()
	excess := f.leastExcess(to, radius)
	if f.breaches++; !f.leash.Move(to, radius+excess) {
		f.breaches = math.MaxInt32 // it is not finite
	}
	if v.interval < len(v.report.Outside) {
		v.report.Outside[v.interval] = max(v.report.Outside[v.interval], Tolerance+excess)
	}
	excess += radius - f.Within
	what := "leaves the line"
	if f.Line.Nearest(to, 0, f.Line.Length()).Distance <= radius {
		what = "does not follow the line in order: it leaves its place"
	}
	v.report.note(Fault{Kind: Follow, Name: "within", Interval: v.interval, Time: time, Excess: excess},
		"it %s by %.4g m at %.2f s, %s, and follow.within is %.4g m", what, f.Within+excess, time, v.w.Where(to, place), f.Within)
}

// leastExcess is about by how much the leash must be longer for a move.
func (f *following) leastExcess(to geom.Vec, radius float64) float64 {
	const halvings, farthest = 10, 1e15
	low, high := 0.0, Tolerance
	for high < farthest && !f.leash.Allows(to, radius+high) {
		low, high = high, 2*high
	}
	for range halvings {
		if middle := (low + high) / 2; f.leash.Allows(to, radius+middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// checkReturn charges a move before the line is joined, unless an obstacle may be in the way to that.
func (v *Verifier) checkReturn(from geom.Vec, time float64) {
	f := &v.following
	foot := f.Line.Nearest(f.at, 0, f.Line.Length())
	if len(v.w.Exact.Moving) > 0 || len(v.w.Exact.Along(world.EveryHeight, f.at, foot.Vec, f.Scale, nil)) > 0 {
		return
	}
	if f.allowance -= f.at.Sub(from).Norm(); f.allowance < 0 {
		v.report.note(Fault{Kind: Follow, Name: "within", Interval: v.interval, Time: time, Excess: foot.Distance - f.Within},
			"it starts off the line and does not come back as soon as it can: at %.2f s it is still %.4g m away, %s", time, foot.Distance, v.w.Where(f.at, foot.Place))
		f.breaches = math.MaxInt32
	}
}

// endFollowing checks that the place has got to the line's end.
func (v *Verifier) endFollowing(t traj.Trajectory) {
	f := &v.following
	if f.Line == nil || f.breaches > mostBreaches {
		return
	}
	left, text := f.Line.Length(), "it never comes within follow.within of the line"
	if f.joined {
		left -= f.leash.Farthest()
		text = fmt.Sprintf("it ends at %.2f s with %.4g m of the line left to follow, %s", t.Duration(), left, v.w.Where(f.at, f.leash.Farthest()))
	}
	if !f.joined || !(left <= 1e-6) {
		v.report.note(Fault{Kind: Follow, Name: "polyline", Interval: intervalAt(t, len(t.U)), Time: t.Duration(), Excess: left}, "%s", text)
	}
}
