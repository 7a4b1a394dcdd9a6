package scenario

import (
	"slices"
	"sync"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// anyYaw is how a file frees the heading.
const anyYaw = "any"

var (
	start = modelRecord(func(s *State, w *walk) {
		s.keys(w)
		w.rule(func(w *walk) *Error { return w.vehicle.checkStart(*s) })
	})
	goal      = modelRecord((*Target).goalKeys).noting("description", "States by name, and a tolerance that widens the goal to a region")
	goals     = listOf[[]Target](goal, "a list of states", 1, maxTargets)
	viaPoints = listOf[[]Target](modelRecord((*Target).viaKeys), "a list of states", 0, maxTargets)
	tolerance = record((*Tolerance).keys)

	// A route is of a scenario or of a member. These stand in for the other, and are never written.
	noScenario Scenario
	noMember   Member
	// routeNames are the keys that a member of a fleet has for itself.
	routeNames = sync.OnceValue(func() []string { return namesOf(new(walk), ownRouteKeys, new(Scenario)) })
)

// routeKeys say where a vehicle goes. Each has a field in a member of a fleet too.
func (s *Scenario) routeKeys(w *walk, m *Member) {
	w.list("start", "goal", "goals")
	key(w, "follow", nullable, ofRoute(w, &s.Follow, &m.Follow), follow, "A line to lead a point of the vehicle along; start and goal default to its ends")
	key(w, "start", endPresence(w), ofRoute(w, &s.Start, &m.Start), start, "")
	w.rule(s.checkTargetCounts)
	key(w, "via", nullable, ofRoute(w, &s.Via, &m.Via), viaPoints, "States to pass, in order; only the entries named count")
	s.goalKeys(w, m)
	s.defaultEnds(w, m)
	key(w, "hold", optional, ofRoute(w, &s.Hold, &m.Hold), size, "Seconds for which the vehicle must also be clear while it stands at the goal")
	s.gearKeys(w, m)
}

func ownRouteKeys(s *Scenario, w *walk) { s.routeKeys(w, &noMember) }

// ofRoute returns the field of the route that the walk is in.
func ofRoute[V any](w *walk, own, member *V) *V {
	if w.inMember {
		return member
	}
	if w.job == separating {
		*own = *member
	}
	return own
}

// goalKeys has goal, which is three fields, and goals in its place.
func (s *Scenario) goalKeys(w *walk, m *Member) {
	state, region, approach, all := ofRoute(w, &s.Goal, &m.Goal), ofRoute(w, &s.Tolerance, &m.Tolerance), ofRoute(w, &s.Approach, &m.Approach), ofRoute(w, &s.Goals, &m.Goals)
	one := Target{*state, *region, *approach}
	several := w.find("goals", optional)
	switch {
	case several != nil && w.node.Get("goal") != nil:
		w.Failf(several, eitherGoal)
	case several == nil && len(*all) == 0, w.job == copying:
		key(w, "goal", endPresence(w), &one, goal, "")
	}
	if w.fills() {
		*state, *region, *approach = one.State, one.Tolerance, one.Approach
	}
	key(w, "goals", optional, all, goals, "In place of goal: any one of them will do")
	if several != nil && len(*all) == 0 {
		w.Failf(several, "expected at least one goal")
	}
}

// keys has the model's states, but for those whose keys mean something else here.
func (s *State) keys(w *walk, taken ...string) {
	if w.reads() {
		*s = State{}
	}
	copyEntries(w, s, coordinate)
	for i := 0; w.job != checking && i < len(w.spec.States); i++ {
		name, p := w.spec.States[i], optional
		spelt := name
		if w.job != writing { // a custom model's names keep their letter case
			spelt = text.Keyword(name)
		}
		if slices.Contains(axes[:w.spec.Dim], name) {
			p = expected
		}
		if w.job == writing || !slices.Contains(taken, spelt) {
			entry(w, spelt, p, s, name, coordinate, "")
		}
	}
	switch {
	case w.job != describing:
	case w.spec.Tows:
		w.object.with("patternProperties", schema{"^trailer[1-9][0-9]*_yaw$": number()})
	case w.spec.States == nil: // a custom model's
		w.object.with("additionalProperties", number())
	}
}

func (t *Target) keys(w *walk, taken ...string) {
	if yaw := w.find("yaw", optional); yaw != nil && text.Keyword(yaw.Text) == anyYaw && slices.Contains(w.spec.States, "yaw") {
		t.Tolerance.AnyYaw = true
	}
	if t.Tolerance.AnyYaw {
		taken = append(taken, "yaw")
	}
	t.State.keys(w, taken...)
	switch {
	case w.job == writing && t.Tolerance.AnyYaw:
		w.write("yaw", tree.NewString(anyYaw))
	case w.job == describing:
		w.describe("yaw", optional, anyOf(number(), schema{"const": anyYaw}), "")
	}
	w.rule(func(w *walk) *Error { return w.vehicle.checkTolerance(t).under("tolerance") })
	key(w, "tolerance", nullable, &t.Tolerance, tolerance, "")
}

func (t *Target) goalKeys(w *walk) {
	w.rule(func(w *walk) *Error { return w.vehicle.checkGoal(t) })
	if w.job == reading && slices.Contains(w.spec.States, "approach") { // a custom model has taken the name
		t.keys(w)
		return
	}
	t.keys(w, "approach")
	key(w, "approach", optional, &t.Approach, finite, "The last so many metres are straight along the heading; negative is in reverse")
}

func (t *Target) viaKeys(w *walk) {
	w.rule(func(w *walk) *Error { return w.vehicle.checkVia(t) })
	t.keys(w)
	delete(w.object, "required") // only the entries named count
}

func (t *Tolerance) keys(w *walk) {
	w.list("position", "yaw")
	key(w, "position", optional, &t.Position, size, "The radius of a disc or a ball, m")
	key(w, "along", optional, &t.Along, size, "In place of position: to either side along the heading, m")
	key(w, "across", optional, &t.Across, size, "And across it, m")
	key(w, "yaw", optional, &t.Yaw, size, "To either side, for every heading, rad")
}
