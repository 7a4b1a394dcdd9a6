package scenario

import (
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

// UnmarshalJSON reads the file format. Unlike [Parse] it checks only the keys
// and the types of their values.
func (s *Scenario) UnmarshalJSON(data []byte) error {
	root, err := tree.ParseJSON(string(data))
	if err != nil {
		return inFile("", err)
	}
	if root.Kind == tree.Null {
		return nil
	}
	decoded, err := decode(root)
	if err != nil {
		return inFile("", err)
	}
	*s = *decoded
	return nil
}

// decoder fills a Scenario from a document. What the values mean is for
// Validate to judge.
type decoder struct {
	tree.Reader
	spec builtin.Spec
}

func decode(root *tree.Node) (*Scenario, error) {
	d := decoder{Reader: tree.Reader{Root: root}}
	if root.Get("image") != nil && root.Get("resolution") != nil {
		d.Failf(root, "this is a ROS map, not a scenario: name it in a scenario as map: {file: …}")
	}
	if root.Kind == tree.Map {
		root.Items = slices.DeleteFunc(root.Items, func(n tree.Node) bool { return n.Key == "$schema" || strings.HasPrefix(n.Key, "x-") })
	}
	s := &Scenario{Version: formatVersion}
	if version := root.Get("version"); version != nil && d.Count(version) != formatVersion {
		d.Failf(version, unknownVersion, d.Count(version))
	}
	d.Mapping(root, "version", "name", "vehicle", "start", "goal", "obstacles", "map", "bounds", "margin", "cost")
	s.Name = d.Text(tree.Given(root.Get("name")))
	s.Vehicle = d.vehicle(d.Need(root, "vehicle"))
	if d.Err() != nil {
		return nil, d.Err()
	}
	s.Start = d.state(d.Need(root, "start"))
	s.Goal = d.state(d.Need(root, "goal"), "tolerance")
	if n := tree.Given(root.Get("goal").Get("tolerance")); d.Mapping(n, "position", "yaw") {
		s.Tolerance = Tolerance{d.Number(n.Get("position")), d.Number(n.Get("yaw"))}
	}
	s.Obstacles = tree.Each(&d.Reader, tree.Given(root.Get("obstacles")), "a list of shapes", d.obstacle)
	s.Map = d.occupancyMap(tree.Given(root.Get("map")))
	if n := tree.Given(root.Get("bounds")); d.Mapping(n, "min", "max") {
		s.Bounds = &Bounds{d.Numbers(d.Need(n, "min")), d.Numbers(d.Need(n, "max"))}
	}
	s.Margin = d.optional(root.Get("margin"))
	if n := tree.Given(root.Get("cost")); d.Mapping(n, "time", "effort") {
		s.Cost = Cost{d.optional(n.Get("time")), d.oneOrMore(n.Get("effort"))}
	}
	return s, d.Err()
}

func (d *decoder) optional(n *tree.Node) *float64 {
	if n == nil {
		return nil
	}
	return new(d.Number(n))
}

func (d *decoder) oneOrMore(n *tree.Node) []float64 {
	if n == nil || n.Kind == tree.List {
		return d.Numbers(n)
	}
	return []float64{d.Number(n)}
}

func (d *decoder) vehicle(n *tree.Node) (v Vehicle) {
	if n != nil && n.Get("model") == nil {
		d.Mapping(n, vehicleKeys(builtin.All()...)...) // a misspelt model is the likelier fault
	}
	v.Model = d.Choice(d.Need(n, "model"), modelNames()...)
	if d.spec, _ = builtin.Lookup(v.Model); d.Err() != nil || !d.Mapping(n, vehicleKeys(d.spec)...) {
		return v
	}
	for _, p := range d.spec.Parameters {
		if value := n.Get(p.Key); value != nil {
			put(&v.Parameters, p.Key, d.oneOrMore(value))
		}
	}
	v.Shape = d.bareShape(d.Need(n, d.spec.Bodies[0]))
	for _, key := range d.spec.Bodies[1:] {
		put(&v.Attachments, key, d.bareShape(d.Need(n, key)))
	}
	if limits := d.Need(n, "limits"); d.Mapping(limits, limitKeys(d.spec)...) {
		for i := range limits.Items {
			put(&v.Limits, text.Keyword(limits.Items[i].Key), d.limit(&limits.Items[i]))
		}
	}
	return v
}

func put[V any](m *map[string]V, key string, value V) {
	if *m == nil {
		*m = map[string]V{}
	}
	(*m)[key] = value
}

func (d *decoder) limit(n *tree.Node) Range {
	switch values := d.oneOrMore(n); {
	case n.Kind != tree.List && values[0] > 0:
		return Range{-values[0], values[0]}
	case len(values) == 2:
		return Range{values[0], values[1]}
	}
	d.Failf(n, "expected [low, high], or one positive number for ±")
	return Range{}
}

func (d *decoder) state(n *tree.Node, otherKeys ...string) State {
	state := State{}
	if d.Mapping(n, slices.Concat(d.spec.States, otherKeys)...) {
		for i := range n.Items {
			if name := text.Keyword(n.Items[i].Key); !slices.Contains(otherKeys, name) {
				state[name] = d.Number(&n.Items[i])
			}
		}
	}
	return state
}

func (d *decoder) obstacle(n *tree.Node) Obstacle {
	return Obstacle{
		Shape:  d.shape(n, "name", "motion"),
		Name:   d.Text(tree.Given(n.Get("name"))),
		Motion: tree.Each(&d.Reader, tree.Given(n.Get("motion")), "a list of waypoints", d.waypoint),
	}
}

func (d *decoder) waypoint(n *tree.Node) Waypoint {
	d.Mapping(n, "t", "x", "y", "z", "yaw")
	return Waypoint{d.Number(d.Need(n, "t")), d.Number(n.Get("x")), d.Number(n.Get("y")), d.Number(n.Get("z")), d.Number(n.Get("yaw"))}
}

func (d *decoder) occupancyMap(n *tree.Node) *Map {
	if !d.Mapping(n, "file", "grid", "unknown") {
		return nil
	}
	m := &Map{File: d.Text(n.Get("file")), UnknownFree: d.Choice(n.Get("unknown"), "occupied", "free") == "free"}
	if (m.File == "") == (n.Get("grid") == nil) {
		d.Failf(n, "give either file, a ROS map's YAML, or an inline grid")
	}
	m.Grid = d.grid(n.Get("grid"), m.UnknownFree)
	return m
}

func modelNames() (names []string) {
	for _, spec := range builtin.All() {
		names = append(names, spec.Name)
	}
	return names
}

func vehicleKeys(specs ...builtin.Spec) []string {
	keys := []string{"model", "limits"}
	for _, spec := range specs {
		for _, key := range slices.Concat(spec.Bodies, parameterKeys(spec)) {
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

func parameterKeys(spec builtin.Spec) (keys []string) {
	for _, p := range spec.Parameters {
		keys = append(keys, p.Key)
	}
	return keys
}

func limitKeys(spec builtin.Spec) (keys []string) {
	for _, l := range spec.Limits {
		keys = append(keys, l.Key)
	}
	return keys
}
