package world

import (
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world/line"
	"github.com/obca/obca/scenario"
)

// Follow is a line along which a point of the first body is led.
type Follow struct {
	Line   *line.Line // nil: there is none
	Point  geom.Vec
	Within float64 // +Inf for a wish
	// Scale is the length by which straying is measured: the reach of the first body.
	Scale float64
	// Passed is the metres of the scenario's line that lie before this part of it.
	Passed float64
}

const (
	// strayingPrice is how many times its usual cost a second costs besides, for each Scale that the point is off the line.
	strayingPrice = 5
	// A wiggle makes no corner below this share of the Scale.
	detailShare = 0.1
	leastScale  = 0.1 // m, for a body that is a mere point
)

// followOf needs the world's vehicle and frame.
func (w *World) followOf(given *scenario.Follow) Follow {
	if given == nil {
		return Follow{}
	}
	f, points := Follow{Within: math.Inf(1), Scale: max(w.Bodies[0].Reach, leastScale)}, make([]geom.Vec, len(given.Polyline))
	for i, p := range given.Polyline {
		points[i] = vec(p).Sub(w.Origin)
	}
	if len(given.Point) > 0 {
		f.Point = vec(given.Point)
	}
	if given.Within != nil {
		f.Within = *given.Within
	}
	return f.Along(points)
}

// Along returns the same for the line through other points.
func (f Follow) Along(points []geom.Vec) Follow {
	f.Line = line.New(points, min(f.Within/2, detailShare*f.Scale))
	return f
}

// IsRule reports whether there is a line, and it is more than a wish.
func (f Follow) IsRule() bool { return f.Line != nil && !math.IsInf(f.Within, 1) }

// Price is what a second costs besides, in seconds, for each metre that the point is off the line.
func (f Follow) Price() float64 { return strayingPrice / f.Scale }

// Between returns the same for the part of the line between two places.
func (f Follow) Between(from, to float64) Follow {
	if f.Line != nil {
		f.Line, f.Passed = f.Line.Section(from, to), f.Passed+max(from, 0)
	}
	return f
}

// Begin returns the foot of a point that starts to follow: by the first place that is within reach, or
// about as near as any.
func (f Follow) Begin(p geom.Vec) line.Foot {
	const tolerance = 5e-4 // m: less than the verifier's
	nearest, radius := f.Line.Nearest(p, 0, f.Line.Length()), f.Within+tolerance
	if !f.IsRule() || nearest.Distance > radius {
		radius = nearest.Distance + f.Scale/2
	}
	first, _ := f.Line.First(p, radius)
	foot := f.Line.Nearest(p, first, first)
	for { // downhill from there
		next := f.Line.Nearest(p, foot.Place, foot.Place+min(radius, f.Scale))
		if !(next.Distance < foot.Distance-1e-9) {
			return foot
		}
		foot = next
	}
}

// Led returns where the point is in a state.
func (w *World) Led(e *dynamics.Evaluator, x []float64) geom.Vec {
	poses := make([]geom.Pose, len(w.Bodies))
	e.Poses(x, poses)
	return poses[0].Apply(w.Follow.Point)
}

// LedTrack returns where the point is at each knot.
func (w *World) LedTrack(e *dynamics.Evaluator, t traj.Trajectory) []geom.Vec {
	track := make([]geom.Vec, len(t.X))
	for k, x := range t.X {
		track[k] = w.Led(e, x)
	}
	return track
}

// Feet returns how far along the line a trajectory is at each knot, or nil if there is no line.
func (w *World) Feet(e *dynamics.Evaluator, t traj.Trajectory) []line.Foot {
	if w.Follow.Line == nil {
		return nil
	}
	track := w.LedTrack(e, t)
	return w.Follow.Line.Trace(w.Follow.Begin(track[0]), track)
}

// Straying is the price, in seconds, of how far a trajectory leaves the line before its end. It ranks
// attempts, and is no part of the Cost.
func (w *World) Straying(e *dynamics.Evaluator, t traj.Trajectory) (seconds float64) {
	feet := w.Feet(e, t)
	for k := 1; k < len(feet) && feet[k-1].Place < w.Follow.Line.Length(); k++ {
		seconds += w.Follow.Price() * feet[k].Distance * (t.T[k] - t.T[k-1])
	}
	return seconds
}

// Finishes reports whether a trajectory gets to about the end of the line, if there is one.
func (w *World) Finishes(e *dynamics.Evaluator, t traj.Trajectory) bool {
	feet := w.Feet(e, t)
	return feet == nil || w.Follow.IsAtEnd(feet[len(feet)-1].Place, w.Goal)
}

// IsAtEnd reports whether what is left of the line after a place is too little to leave a goal for.
func (f Follow) IsAtEnd(place float64, goal Target) bool {
	return f.Line.Length()-place <= f.Scale+goal.Leeway()
}

// Where words a local position, and the place on the line that goes with it.
func (w *World) Where(p geom.Vec, place float64) string {
	p = p.Add(w.Origin)
	text := fmt.Sprintf("%.2f, %.2f", p.X, p.Y)
	if w.Dim == 3 {
		text += fmt.Sprintf(", %.2f", p.Z)
	}
	return fmt.Sprintf("at (%s), %.2f m along the line", text, w.Follow.Passed+place)
}

// Manoeuvring returns the metres in which the vehicle stops from its top speed, and the radius of its usual
// turn. They are +Inf if they are unknown.
func (w *World) Manoeuvring() (stopping, radius float64) {
	k := w.Kinematics()
	if k == nil {
		return math.Inf(1), math.Inf(1)
	}
	for _, gear := range k.Gears[motion.Forward : motion.Reverse+1] {
		stopping = max(stopping, gear.Top*gear.Fall/2)
	}
	return stopping, k.Drive.Radius(motion.Scale{Size: w.Follow.Scale, Lever: w.Follow.Scale})
}
