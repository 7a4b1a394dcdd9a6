package scenario

import (
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

var (
	members    = listOf[[]Member](record((*Member).keys), "a list of vehicles", 1, maxFleet)
	ownVehicle = pointerTo(anyVehicle)
)

// fleetState is what a walk knows of a fleet's vehicles.
type fleetState struct {
	shared, first *builtin.Spec // nil: there is none
	inMember      bool
}

// fleetKeys take the place of the vehicle and the route. A fleet is checked as the scenarios of its members alone.
func (s *Scenario) fleetKeys(w *walk) {
	if w.reads() {
		w.checkFleet(w.node)
	}
	if w.reads() && w.node.Get("vehicle") != nil || w.job == writing && s.Vehicle.given() && s.Vehicle.Custom == nil {
		key(w, "vehicle", required, &s.Vehicle, anyVehicle, "")
		w.shared = new(w.spec)
	}
	key(w, "fleet", required, &s.Fleet, members, "")
	key(w, "hold", optional, &s.Hold, size, "")
	s.gearKeys(w, &noMember)
	if w.first != nil { // for the scene
		w.spec = *w.first
	}
}

func (d *decoder) checkFleet(root *tree.Node) {
	if count := len(d.Items(root.Get("fleet"), "a list of vehicles")); count == 0 || count > maxFleet {
		d.Failf(root.Get("fleet"), "expected from 1 to %d vehicles, found %d", maxFleet, count)
	}
	given := slices.DeleteFunc(slices.Clone(root.Items), func(n tree.Node) bool {
		name := text.Keyword(n.Key)
		return name != "fleet" && (slices.Contains([]string{"hold", "max_gear_changes", "max_reverse"}, name) || !slices.Contains(routeNames(), name))
	})
	if len(given) > 1 {
		d.Failf(root.Get(text.Keyword(given[1].Key)), "give either %s or %s, not both: each vehicle of a fleet has its own route", given[0].Key, given[1].Key)
	}
}

func (m *Member) keys(w *walk) {
	vehicle := required
	if w.shared != nil {
		vehicle, w.spec = optional, *w.shared
	}
	key(w, "name", required, &m.Name, identifier, "")
	key(w, "vehicle", vehicle, &m.Vehicle, ownVehicle, "")
	if w.first == nil {
		w.first = new(w.spec)
	}
	w.inMember = true
	noScenario.routeKeys(w, m)
	w.inMember = false
}

// withFleet adds the key fleet to the schema of a file. The rules for each model hold for a member as for a scenario.
func withFleet(root schema) schema {
	keys, models := root["properties"].(schema), root["allOf"].([]schema)
	member := schema{"name": schema{"type": "string", "minLength": 1}, "vehicle": keys["vehicle"]}
	for _, key := range routeNames() {
		member[key] = keys[key]
	}
	keys["fleet"] = list(object(member, "name").needsEnds().with("dependentSchemas", schema{"vehicle": reference("models")}), 1, maxFleet).
		doc("Several vehicles, in place of start and goal. One without a vehicle has the scenario's")
	alone := schema{"required": root["required"], "anyOf": root["anyOf"]}
	for _, key := range []string{"required", "anyOf", "allOf"} {
		delete(root, key)
	}
	root["$defs"].(schema)["models"] = schema{"allOf": models}
	return root.with("dependentSchemas", schema{"vehicle": reference("models")}).with("if", needs("fleet")).
		with("then", schema{"not": anyOf(needs("start"), needs("goal"), needs("goals"), needs("via"), needs("follow"))}).with("else", alone)
}
