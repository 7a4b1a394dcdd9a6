package scenegen

import (
	"maps"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// The features of a route: via points and goals.

// speeds names the states that give the speed of any vehicle.
var speeds = []string{"speed", "vx", "vy", "vz"}

// addVia takes one or two via points from the witness, with the named states beside the position.
func (d *draft) addVia(widened bool, names ...string) (added bool) {
	knots := d.knotsInMotion(d.straight)
	for range 1 + d.IntN(2) {
		for range attempts {
			k := knots[d.IntN(len(knots))]
			if d.isBeside(k, 0, len(d.Witness.U)) || d.isBeside(k, d.passes...) {
				continue
			}
			via := scenario.Target{State: d.named(d.Witness.X[k], append([]string{"x", "y", "z"}, names...)...)}
			if widened {
				via.Tolerance.Position = d.length * d.ratio(0.03, 0.5)
				d.shift(via.State, heading(d.angle()).Scale(via.Tolerance.Position))
			}
			if widened && slices.Contains(names, "yaw") {
				via.Tolerance.Yaw = d.ratio(0.03, 0.5)
			}
			d.pass(k, via)
			added = true
			break
		}
	}
	return added
}

// isBeside reports whether the witness is at about the same place at a knot as at any of the others.
func (d *draft) isBeside(knot int, others ...int) bool {
	at := position(d.world, d.Witness.X[knot])
	return slices.ContainsFunc(others, func(k int) bool { return position(d.world, d.Witness.X[k]).Sub(at).Norm() < d.length/3 })
}

// addStopLine has the vehicle stand with its reference point on a short line across its way.
func (d *draft) addStopLine() bool {
	k := d.halts[d.IntN(len(d.halts))]
	line := scenario.Target{
		State:     d.named(d.Witness.X[k], "x", "y", "z", "yaw"),
		Tolerance: scenario.Tolerance{Along: d.length * d.ratio(0.01, 0.1), Across: d.length * d.ratio(0.1, 0.6), Yaw: d.ratio(0.05, 0.5)},
	}
	for name := range d.named(d.Witness.X[k], speeds...) {
		line.State[name] = 0
	}
	d.pass(k, line)
	return true
}

// pass puts a via point that the witness meets at a knot in its place among the others.
func (d *draft) pass(knot int, via scenario.Target) {
	i, _ := slices.BinarySearch(d.passes, knot)
	d.passes, d.Via = slices.Insert(d.passes, i, knot), slices.Insert(d.Via, i, via)
}

// shift moves half of all regions off the witness, by less than the given offset, so that a centre may be out of reach.
func (d *draft) shift(centre scenario.State, most geom.Vec) {
	share := max(d.between(-usable, usable), 0)
	centre["x"], centre["y"] = centre["x"]+share*most.X, centre["y"]+share*most.Y
}

func (d *draft) freeYaw() bool {
	if d.Approach != 0 {
		return false
	}
	for _, name := range d.headings() {
		delete(d.Goal, name)
	}
	d.Tolerance.AnyYaw = true
	return true
}

func (d *draft) widenGoalToRectangle() bool {
	if d.Tolerance.AnyYaw {
		return false
	}
	d.Tolerance = scenario.Tolerance{Along: d.length * d.ratio(0.02, 2), Across: d.length * d.ratio(0.01, 0.2), Yaw: d.yawTolerance()}
	corner := geom.Vec{X: d.Tolerance.Along * d.sign(), Y: d.Tolerance.Across * d.sign()}
	d.shift(d.Goal, geom.PlanarPose(0, 0, d.Goal["yaw"]).Apply(corner))
	return true
}

func (d *draft) widenGoalToDisc() bool {
	if d.Tolerance.Along > 0 {
		return false
	}
	if d.Tolerance.Position = d.length * d.ratio(0.01, 0.5); !d.Tolerance.AnyYaw {
		d.Tolerance.Yaw = d.yawTolerance()
	}
	d.shift(d.Goal, heading(d.angle()).Scale(d.Tolerance.Position))
	return true
}

func (d *draft) yawTolerance() float64 {
	if d.chance(0.3) {
		return 0
	}
	return d.ratio(0.01, 0.5)
}

// addGoals hides the goal among others like it, which may be anywhere nearby, and blocked.
func (d *draft) addGoals() bool {
	goal := scenario.Target{State: d.Goal, Tolerance: d.Tolerance, Approach: d.Approach}
	var others []scenario.Target
	for range 1 + d.IntN(4) {
		other, turn := goal, d.angle()*float64(d.IntN(2))
		other.State = maps.Clone(goal.State)
		for axis, name := range []string{"x", "y"} {
			if other.State[name] += d.length * d.between(-4, 4); d.Bounds != nil {
				other.State[name] = min(max(other.State[name], d.Bounds.Min[axis]), d.Bounds.Max[axis])
			}
		}
		for _, name := range d.headings() {
			if _, given := other.State[name]; given {
				other.State[name] += turn
			}
		}
		others = append(others, other)
	}
	d.hideGoal(d.Scenario, others)
	return true
}

// hideGoal makes a scenario's goal one of its goals, among the others.
func (r random) hideGoal(s *scenario.Scenario, others []scenario.Target) {
	s.Goals = slices.Insert(others, r.IntN(len(others)+1), scenario.Target{State: s.Goal, Tolerance: s.Tolerance, Approach: s.Approach})
	s.Goal, s.Tolerance, s.Approach = nil, scenario.Tolerance{}, 0
}
