package scenario

import (
	"cmp"
	"slices"
)

// Target is one of a scenario's Goals, or a via point.
type Target struct {
	// State is, for a goal, as a scenario's Goal. Of a via point, only the entries that are named count.
	State     State
	Tolerance Tolerance
	// Approach is as the scenario's. A via point has none.
	Approach float64
}

// maxTargets bounds the goals, and the via points, that a file can ask for.
const maxTargets = 10_000

// goals returns the Goals, or else the one goal.
func (s *Scenario) goals() []Target {
	if len(s.Goals) > 0 {
		return s.Goals
	}
	return []Target{{s.Goal, s.Tolerance, s.Approach}}
}

// eachTarget visits the via points and then the goals, up to the first fault, which it puts under the target's key.
func (s *Scenario) eachTarget(visit func(t *Target, isVia bool) *Error) *Error {
	for i := range s.Via {
		if e := visit(&s.Via[i], true); e != nil {
			return e.at(i).under("via")
		}
	}
	for i, goal := range s.goals() {
		if e := visit(&goal, false); e != nil && len(s.Goals) > 0 {
			return e.at(i).under("goals")
		} else if e != nil {
			return e.under("goal")
		}
	}
	return nil
}

func (s *Scenario) checkTargetCounts(*walk) *Error {
	switch {
	case len(s.Goals) > 0 && (len(s.Goal) > 0 || s.Tolerance != Tolerance{} || s.Approach != 0):
		return fault("goals", eitherGoal)
	case len(s.Goals) > maxTargets:
		return fault("goals", "there are more than the limit of %d goals", maxTargets)
	case len(s.Via) > maxTargets:
		return fault("via", "there are more than the limit of %d via points", maxTargets)
	}
	return nil
}

const eitherGoal = "give either goal or goals, not both"

// isCustom tells that the vehicle's pose map, not its states, places its reference point.
func (v *Vehicle) isCustom() bool { return v.Custom != nil || v.Equations != nil }

func (b *builtVehicle) has(state string) bool { return slices.Contains(b.spec.States, state) }

// hasPose reports whether the states place and turn the vehicle, as a rectangle or an approach needs.
func (b *builtVehicle) hasPose() bool { return b.has("x") && b.has("y") && b.has("yaw") }

const needsPose = "this needs a vehicle with the states x, y and yaw"

func (b *builtVehicle) checkGoal(t *Target) *Error {
	free := b.spec.FreeAtGoal
	if t.Tolerance.AnyYaw {
		free = slices.Concat(free, []string{"yaw"})
	}
	switch e := cmp.Or(b.checkState(t.State, free...), checkNumbers(t.Approach).under("approach")); {
	case e != nil || t.Approach == 0:
		return e
	case !b.hasPose():
		return fault("approach", needsPose)
	case t.Tolerance.AnyYaw:
		return fault("approach", "an approach runs along the goal's heading, so its yaw cannot be any")
	}
	speed := b.Model.States[max(slices.Index(b.spec.States, "speed"), 0)]
	if low, high := speed.Limits(); speed.Name == "speed" && (t.Approach < 0 && low >= 0 || t.Approach > 0 && high <= 0 || t.Approach*t.State["speed"] < 0) {
		return fault("approach", "%g is in a gear that the vehicle's limits or the goal's speed rule out: positive is forwards, and negative in reverse", t.Approach)
	}
	return nil
}

func (b *builtVehicle) checkVia(t *Target) *Error {
	position := slices.DeleteFunc(slices.Clone(axes[:b.Model.Dim]), func(axis string) bool { return !b.has(axis) })
	switch e := checkKeys(t.State, b.spec.States); {
	case e != nil:
		return e
	case t.Approach != 0:
		return fault("approach", "only a goal has an approach")
	case len(t.State) == 0 || len(position) > 0 && !t.State.namesAny(position...):
		return fault("", "a via point needs its position, or a part of it")
	case t.Tolerance.isRectangle() && (!t.State.namesAny("x") || !t.State.namesAny("y") || !t.State.namesAny("yaw")):
		return fault("tolerance", "along and across are in the frame of the via point's pose: give its x, y and yaw")
	}
	return cmp.Or(b.checkEntries(t.State, 0), b.checkHitches(t.State, 0, b.spec.States))
}

func (s State) namesAny(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		_, given := s[name]
		return given
	})
}

func (t Tolerance) isRectangle() bool { return t.Along != 0 || t.Across != 0 }

func (b *builtVehicle) checkTolerance(target *Target) *Error {
	switch t := target.Tolerance; {
	case t.AnyYaw && (!b.has("yaw") || target.State.namesAny("yaw")):
		return fault("", "AnyYaw is for a vehicle with the state yaw, and a State that leaves it out")
	case !t.isRectangle():
	case t.Position != 0:
		return fault("", "give either position, or along and across, not both")
	case !b.hasPose():
		return fault("along", needsPose)
	case t.AnyYaw:
		return fault("", "along and across are in the frame of the pose, so its yaw cannot be any: give it, with a yaw tolerance of 3.15")
	}
	return nil
}
