package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

// eachMiss visits by how much a state lies outside a target, in each quantity that the target holds.
func eachMiss(w *world.World, t *world.Target, x []float64, visit func(name string, excess float64)) {
	var offset [3]float64
	for i, state := range w.Model.States {
		switch miss, axis := x[i]-t.State[i], slices.Index(w.Position, i); {
		case t.Free[i]:
		case axis >= 0:
			offset[axis] = miss
		case state.Heading:
			visit(state.Name, math.Abs(math.Remainder(miss, 2*math.Pi))-t.Tolerance.Yaw)
		default:
			visit(state.Name, math.Abs(miss))
		}
	}
	if t.IsRectangle() {
		sin, cos := math.Sincos(t.State[w.Yaw()])
		along, across := offset[0]*cos+offset[1]*sin, offset[1]*cos-offset[0]*sin
		visit("position", max(math.Abs(along)-t.Tolerance.Along, math.Abs(across)-t.Tolerance.Across, math.Abs(offset[2])))
	} else {
		visit("position", math.Hypot(math.Hypot(offset[0], offset[1]), offset[2])-t.Tolerance.Position)
	}
}

// Miss is the most by which a state lies outside a target, in any quantity.
func Miss(w *world.World, t *world.Target, x []float64) float64 {
	worst := math.Inf(-1)
	eachMiss(w, t, x, func(_ string, excess float64) { worst = max(worst, excess) })
	return worst
}

// NearestGoal returns the place among the world's Targets of the first that a state meets, or else of the nearest.
func NearestGoal(w *world.World, x []float64) (nearest int) {
	least := math.Inf(1)
	for i, goal := range w.Targets() {
		if miss := max(Miss(w, &goal, x), Tolerance); miss < least {
			nearest, least = i, miss
		}
	}
	return nearest
}

// Passes returns a knot for each via point, in order: the first that meets it, which leaves most for
// the others, or else the nearest.
func Passes(w *world.World, t traj.Trajectory) (knots []int) {
	from := 0
	for i := range w.Via {
		least := math.Inf(1)
		for k := from; k < len(t.X) && least > Tolerance; k++ {
			if miss := Miss(w, &w.Via[i], t.X[k]); miss < least {
				from, least = k, miss
			}
		}
		knots = append(knots, from)
	}
	return knots
}

func (v *Verifier) checkRoute(t traj.Trajectory, o Options) {
	w, last := v.w, len(t.U)
	v.checkTarget(t, t.X[0], 0, Start, "the start", &world.Target{State: w.Start, Free: make([]bool, len(w.Start))})
	if v.approach = (approach{}); o.IgnoreGoal {
		return
	}
	if !o.BetweenKnots {
		v.report.Via = Passes(w, t)
	}
	for i, time := 0, 0.0; i < len(w.Via); i++ {
		var x []float64
		if o.BetweenKnots {
			x, time = v.passing(t, &w.Via[i], time)
		} else {
			x, time = t.X[v.report.Via[i]], t.T[v.report.Via[i]]
		}
		v.checkTarget(t, x, time, Via, fmt.Sprintf("via point %d", i+1), &w.Via[i])
	}
	v.report.Goal = NearestGoal(w, t.X[last])
	goal := w.Targets()[v.report.Goal]
	if v.checkTarget(t, t.X[last], t.T[last], Goal, "the goal", &goal); goal.Approach != 0 {
		v.findApproach(t, goal.Approach)
	}
	if fault := Restless(w, t.X[last], t.T[last]); fault != nil {
		v.report.Faults = append(v.report.Faults, *fault)
	}
}

// passing returns the first state from a time on that meets a target, or else the nearest, and its time.
// Within an interval it takes the miss to fall and then rise.
func (v *Verifier) passing(t traj.Trajectory, target *world.Target, from float64) (x []float64, time float64) {
	const narrowings = 40
	x, time = t.X[len(t.U)], t.Duration()
	least, probe, flow := math.Inf(1), make([]float64, len(x)), v.motion.flow
	for k := t.Interval(from); k < len(t.U) && least > Tolerance; k++ {
		if !flow.Follow(v.done, t.X[k], t.U[k], t.T[k+1]-t.T[k]) {
			break // the interval's own check reports it
		}
		missAt := func(at float64) float64 {
			flow.State(at-t.T[k], probe)
			miss := Miss(v.w, target, probe)
			if miss < least {
				x, time, least = slices.Clone(probe), at, miss
			}
			return miss
		}
		change := 0.0
		for i, value := range t.X[k+1] {
			change += math.Abs(value - t.X[k][i])
		}
		a, b := max(t.T[k], from), t.T[k+1]
		for i, near := 0, min(missAt(a), missAt(b)) < change; near && i < narrowings && least > Tolerance; i++ {
			if third := (b - a) / 3; missAt(a+third) < missAt(b-third) {
				b -= third
			} else {
				a += third
			}
		}
	}
	return x, time
}

func (v *Verifier) checkTarget(t traj.Trajectory, x []float64, time float64, kind Kind, title string, target *world.Target) {
	eachMiss(v.w, target, x, func(name string, excess float64) {
		if !(excess <= Tolerance) {
			v.report.note(Fault{Kind: kind, Name: name, Interval: t.Interval(time), Time: time, Excess: excess},
				"%s's %s is missed by %.4g", title, name, excess)
		}
	})
}

// An approach may stray so many metres from its line, and so many radians from its heading.
const approachWidth, approachAngle = 0.005, 0.01

// approach is the quantity that keeps the end of a trajectory straight.
type approach struct {
	v                 *Verifier
	length            float64
	end               geom.Vec
	ahead, left, away geom.Vec // level unit vectors; away points from the end back along the line
	first             int      // the last knot before it
	nearest           float64  // how near to the end the vehicle has come
}

// findApproach takes the line from the trajectory's last pose.
func (v *Verifier) findApproach(t traj.Trajectory, length float64) {
	e, a := v.motion.evaluator, &v.approach
	e.Poses(t.X[len(t.U)], v.landed)
	ahead := geom.Vec{X: v.landed[0].R.X.X, Y: v.landed[0].R.X.Y}.Unit()
	*a = approach{
		v: v, length: math.Abs(length), end: v.landed[0].T, nearest: math.Inf(1),
		ahead: ahead, left: geom.Vec{X: -ahead.Y, Y: ahead.X}, away: ahead.Scale(-math.Copysign(1, length)),
	}
	longest := 0.0
	for a.first = len(t.U); a.first >= 0; a.first-- {
		e.Poses(t.X[a.first], v.landed)
		if longest = max(longest, v.landed[0].T.Sub(a.end).Dot(a.away)); longest >= a.length-Tolerance {
			return
		}
	}
	v.report.note(Fault{Kind: Goal, Name: "approach", Interval: intervalAt(t, len(t.U)), Time: t.Duration(), Excess: a.length - longest},
		"the goal's approach is %.4g m too short, or in the wrong gear", a.length-longest)
	*a = approach{}
}

// toGo is how far the vehicle has yet to go.
func (a *approach) toGo(sample int32) float64 {
	return a.v.motion.pose(sample, 0).T.Sub(a.end).Dot(a.away)
}

// strayed is how far beyond what is allowed the vehicle is off the line and its heading, less the Tolerance that is granted later.
func (a *approach) strayed(sample int32) (position, heading float64) {
	pose := a.v.motion.pose(sample, 0)
	// A tilted body's yaw is that of its x or of its y axis, by the order of its angles.
	offset, sine := pose.T.Sub(a.end), max(math.Abs(pose.R.X.Dot(a.left)), math.Abs(pose.R.Y.Dot(a.ahead)))
	if pose.R.X.Dot(a.ahead) < 0 {
		sine = 1
	}
	return math.Hypot(offset.Dot(a.left), offset.Z) - approachWidth + Tolerance, sine - math.Sin(approachAngle) + Tolerance
}

// excess is positive only where the vehicle is both astray and within the approach's length.
func (a *approach) excess(sample int32) float64 {
	position, heading := a.strayed(sample)
	return min(max(position, heading), a.length-a.toGo(sample))
}

func (a *approach) most(s *span) float64 {
	bound := a.v.motion.boundOf(s, 0)
	positionA, headingA := a.strayed(s.a)
	positionB, headingB := a.strayed(s.b)
	astray := max(max(positionA, positionB)+s.sag(bound.Accel), max(headingA, headingB)+s.sag(bound.SpinAccel))
	return min(astray, a.length-min(a.toGo(s.a), a.toGo(s.b))+s.sag(bound.Accel))
}

func (a *approach) doubt(s *span) float64 {
	bound := a.v.motion.boundOf(s, 0)
	return max(bound.Error, bound.SpinError)
}

// checkApproach proves that the present step keeps to the line, and checks that it does not go back along it.
func (v *Verifier) checkApproach() {
	a := &v.approach
	if a.length == 0 || v.interval < a.first {
		return
	}
	at := Fault{Kind: Goal, Name: "approach", Interval: v.interval}
	if e := excursionOf(v, a); !(e.proven <= Tolerance) {
		at.Time, at.Excess = v.motion.times[e.sample], e.proven
		v.report.note(at, "the goal's approach is not straight at %.2f s", at.Time)
	}
	if at.Time, at.Excess = v.motion.times[stepEnd], a.toGo(stepEnd)-a.nearest; at.Excess > approachWidth && a.nearest < a.length {
		v.report.note(at, "the goal's approach turns back at %.2f s", at.Time)
	}
	a.nearest = min(a.nearest, a.toGo(stepEnd))
}
