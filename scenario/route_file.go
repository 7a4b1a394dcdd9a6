package scenario

import (
	"maps"
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// routeKeys say where a vehicle goes.
var routeKeys = []string{"start", "goal", "goals", "via", "hold"}

// anyYaw is how a file frees the heading.
const anyYaw = "any"

// route reads the routeKeys of a mapping.
func (d *decoder) route(n *tree.Node, s *Scenario) {
	s.Start = d.state(d.Need(n, "start"))
	s.Via = tree.Each(&d.Reader, tree.Given(n.Get("via")), "a list of states", func(n *tree.Node) Target { return d.target(n, false) })
	s.Hold = d.Number(n.Get("hold"))
	goal := func(n *tree.Node) Target { return d.target(n, true) }
	switch goals := n.Get("goals"); {
	case goals == nil:
		t := goal(d.Need(n, "goal"))
		s.Goal, s.Tolerance, s.Approach = t.State, t.Tolerance, t.Approach
	case n.Get("goal") != nil:
		d.Failf(goals, eitherGoal)
	default:
		if s.Goals = tree.Each(&d.Reader, goals, "a list of states", goal); len(s.Goals) == 0 {
			d.Failf(goals, "expected at least one goal")
		}
	}
}

func (d *decoder) target(n *tree.Node, isGoal bool) (t Target) {
	otherKeys := []string{"tolerance"}
	if isGoal && !slices.Contains(d.spec.States, "approach") { // a custom model may have taken the name
		otherKeys, t.Approach = append(otherKeys, "approach"), d.Number(n.Get("approach"))
	}
	if yaw := n.Get("yaw"); yaw != nil && text.Keyword(yaw.Text) == anyYaw && slices.Contains(d.spec.States, "yaw") {
		otherKeys, t.Tolerance.AnyYaw = append(otherKeys, "yaw"), true
	}
	t.State = d.state(n, otherKeys...)
	if n := tree.Given(n.Get("tolerance")); d.Mapping(n, "position", "yaw", "along", "across") {
		t.Tolerance.Position, t.Tolerance.Yaw = d.Number(n.Get("position")), d.Number(n.Get("yaw"))
		t.Tolerance.Along, t.Tolerance.Across = d.Number(n.Get("along")), d.Number(n.Get("across"))
	}
	return t
}

// route adds the routeKeys to a mapping.
func (e encoder) route(n *mapping, s *Scenario) *mapping {
	n.with("start", e.state(s.Start).Node).with("via", tree.NewList(s.Via, e.target))
	if len(s.Goals) == 0 {
		n.with("goal", e.target(s.goals()[0]))
	}
	return n.with("goals", tree.NewList(s.Goals, e.target)).withNonzero("hold", s.Hold)
}

func (e encoder) target(t Target) tree.Node {
	n := e.state(t.State)
	if t.Tolerance.AnyYaw {
		n.with("yaw", tree.NewString(anyYaw))
	}
	tolerance := newMapping().withNonzero("position", t.Tolerance.Position).
		withNonzero("along", t.Tolerance.Along).withNonzero("across", t.Tolerance.Across).withNonzero("yaw", t.Tolerance.Yaw)
	return n.with("tolerance", tolerance.Node).withNonzero("approach", t.Approach).Node
}

func cloneTarget(t Target) Target {
	t.State = maps.Clone(t.State)
	return t
}

// routeSchema has the routeKeys, for a vehicle with the given schema of a state.
func routeSchema(state func() schema) schema {
	size := func(doc string) schema { return number().with("minimum", 0).doc(doc) }
	target := func(extra schema) schema {
		t := state()
		keys := t["properties"].(schema)
		keys["yaw"] = anyOf(number(), schema{"const": anyYaw})
		keys["tolerance"] = object(schema{
			"position": size("The radius of a disc or a ball, m"), "yaw": size("To either side, for every heading, rad"),
			"along": size("In place of position: to either side along the heading, m"), "across": size("And across it, m"),
		})
		maps.Copy(keys, extra)
		return t
	}
	goal, via := target(schema{"approach": number().doc("The last so many metres are straight along the heading; negative is in reverse")}), target(nil)
	delete(via, "required")
	return schema{
		"start": state(), "goal": goal.doc("States by name, and a tolerance that widens the goal to a region"),
		"goals": list(goal, 1, maxTargets).doc("In place of goal: any one of them will do"),
		"via":   list(via, 0, maxTargets).doc("States to pass, in order; only the entries named count"),
		"hold":  size("Seconds for which the vehicle must also be clear while it stands at the goal"),
	}
}
