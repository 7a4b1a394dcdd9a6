package scenario

import (
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// In a file, a fleet is read and written as the scenarios of its members alone, so that a member's
// keys mean just what a scenario's do.

// entries returns those of a mapping's entries whose keys pass a test.
func entries(n *tree.Node, keep func(key string) bool) []tree.Node {
	return slices.DeleteFunc(slices.Clone(n.Items), func(item tree.Node) bool { return !keep(text.Keyword(item.Key)) })
}

func isRouteKey(key string) bool { return slices.Contains(routeKeys, key) }

func (d *decoder) fleet(root *tree.Node) (*Scenario, error) {
	members := tree.Each(&d.Reader, root.Get("fleet"), "a list of vehicles", func(n *tree.Node) *tree.Node {
		d.Mapping(n, append([]string{"name", "vehicle"}, routeKeys...)...)
		if d.Text(d.Need(n, "name")); root.Get("vehicle") == nil {
			d.Need(n, "vehicle")
		}
		return n
	})
	if len(members) == 0 || len(members) > maxFleet {
		d.Failf(root.Get("fleet"), "expected from 1 to %d vehicles, found %d", maxFleet, len(members))
	}
	if given := entries(root, func(key string) bool { return key == "fleet" || isRouteKey(key) && key != "hold" }); len(given) > 1 {
		d.Failf(root.Get(given[1].Key), "give either %s or %s, not both: each vehicle of a fleet has its own route", given[0].Key, given[1].Key)
	}
	var shared Vehicle
	hold := d.Number(root.Get("hold"))
	if n := root.Get("vehicle"); n != nil {
		shared = d.vehicle(n)
	}
	if d.Err() != nil {
		return nil, d.Err()
	}
	var s *Scenario
	for i, n := range members {
		own := n.Get("vehicle") != nil
		document := &tree.Node{Kind: tree.Map, Line: n.Line, Items: slices.Concat(
			entries(n, func(key string) bool { return key != "name" }),
			entries(root, func(key string) bool {
				return key == "vehicle" && !own || i == 0 && key != "vehicle" && key != "fleet" && key != "hold"
			}),
		)}
		alone, err := decode(document)
		if err != nil {
			return nil, inFile("", err).ofMember(i, own)
		}
		m := alone.takeRoute()
		if m.Name = d.Text(n.Get("name")); own {
			m.Vehicle = new(alone.Vehicle)
		}
		if i == 0 {
			s, alone.Vehicle, alone.Hold = alone, shared, hold
		}
		s.Fleet = append(s.Fleet, m)
	}
	return s, nil
}

func (s *Scenario) encodeFleet() (*tree.Node, error) {
	if e := s.validate(true); e != nil {
		return nil, e
	}
	fleet := tree.Node{Kind: tree.List, Key: "fleet"}
	for i, m := range s.Fleet {
		alone, err := s.bare(i).encode()
		if err != nil {
			return nil, inFile("", err).ofMember(i, m.Vehicle != nil)
		}
		member := newMapping().with("name", tree.NewString(m.Name))
		member.Items = append(member.Items, entries(alone, func(key string) bool { return isRouteKey(key) || key == "vehicle" && m.Vehicle != nil })...)
		fleet.Items = append(fleet.Items, member.Node)
	}
	scene, err := s.Alone(0).encode()
	if err != nil {
		return nil, err
	}
	isTitle := func(key string) bool { return key == "version" || key == "name" }
	root := &mapping{tree.Node{Kind: tree.Map, Items: entries(scene, isTitle)}}
	if built, _ := s.Vehicle.build(); built != nil && s.Vehicle.Custom == nil {
		root.with("vehicle", encoder{built.spec}.vehicle(&s.Vehicle))
	}
	root.with("fleet", fleet).withNonzero("hold", s.Hold)
	root.Items = append(root.Items, entries(scene, func(key string) bool { return !isTitle(key) && !isRouteKey(key) && key != "vehicle" })...)
	return &root.Node, nil
}
