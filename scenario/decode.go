package scenario

import (
	"cmp"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/format/pointcloud"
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
	spec         builtin.Spec
	inline       pointcloud.Room // what the clouds and the meshes have taken so far
	triangulator pointcloud.Triangulator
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
	d.Mapping(root, slices.Concat([]string{"version", "name", "vehicle"}, routeKeys, []string{"fleet", "obstacles", "map", "bounds", "margin", "preferred_margin", "cost"})...)
	if root.Get("fleet") != nil {
		return d.fleet(root)
	}
	s.Name = d.Text(tree.Given(root.Get("name")))
	s.Vehicle = d.vehicle(d.Need(root, "vehicle"))
	if d.Err() != nil {
		return nil, d.Err()
	}
	if q := s.Vehicle.Equations; q != nil { // the ends are read by its names
		if e := cmp.Or(q.checkCounts(), q.checkNames()).under("vehicle"); e != nil {
			e.Line = root.LineOf(e.Path)
			return nil, e
		}
	}
	d.route(root, s)
	s.Obstacles = tree.Each(&d.Reader, tree.Given(root.Get("obstacles")), "a list of shapes", d.obstacle)
	s.Map = d.occupancyMap(tree.Given(root.Get("map")))
	if n := tree.Given(root.Get("bounds")); d.Mapping(n, "min", "max") {
		s.Bounds = &Bounds{d.Numbers(d.Need(n, "min")), d.Numbers(d.Need(n, "max"))}
	}
	s.Margin, s.PreferredMargin = d.optional(root.Get("margin")), d.Number(root.Get("preferred_margin"))
	if n := tree.Given(root.Get("cost")); d.Mapping(n, "time", "effort", "distance", "reverse", "gear_change") {
		s.Cost = Cost{d.optional(n.Get("time")), d.oneOrMore(n.Get("effort")), d.Number(n.Get("distance")), d.Number(n.Get("reverse")), d.Number(n.Get("gear_change"))}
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

func put[V any](m *map[string]V, key string, value V) {
	if *m == nil {
		*m = map[string]V{}
	}
	(*m)[key] = value
}

func (d *decoder) limit(n *tree.Node) Range {
	switch values := d.oneOrMore(n); {
	case n == nil:
		return Range{}
	case n.Kind != tree.List && values[0] > 0:
		return Range{-values[0], values[0]}
	case len(values) == 2:
		return Range{values[0], values[1]}
	}
	d.Failf(n, "expected [low, high], or one positive number for ±")
	return Range{}
}

// state leaves the other keys to its caller.
func (d *decoder) state(n *tree.Node, otherKeys ...string) State {
	state := State{}
	keys := cloneEach(d.spec.States, text.Keyword) // a custom model's names keep their letter case
	if d.Mapping(n, slices.Concat(keys, otherKeys)...) {
		for i := range n.Items {
			if k := slices.Index(keys, text.Keyword(n.Items[i].Key)); k >= 0 && !slices.Contains(otherKeys, keys[k]) {
				state[d.spec.States[k]] = d.Number(&n.Items[i])
			}
		}
	}
	return state
}

func (d *decoder) obstacle(n *tree.Node) Obstacle {
	return Obstacle{
		Shape:  d.shape(n, "name", "motion", "margin"),
		Margin: d.optional(n.Get("margin")),
		Name:   d.Text(tree.Given(n.Get("name"))),
		Motion: tree.Each(&d.Reader, tree.Given(n.Get("motion")), "a list of waypoints", d.waypoint),
	}
}

func (d *decoder) waypoint(n *tree.Node) Waypoint {
	d.Mapping(n, "t", "x", "y", "z", "yaw")
	return Waypoint{d.Number(d.Need(n, "t")), d.Number(n.Get("x")), d.Number(n.Get("y")), d.Number(n.Get("z")), d.Number(n.Get("yaw"))}
}

func (d *decoder) occupancyMap(n *tree.Node) *Map {
	if !d.Mapping(n, "file", "grid", "octomap", "unknown") {
		return nil
	}
	m := &Map{File: d.Text(n.Get("file")), UnknownFree: d.Choice(n.Get("unknown"), "occupied", "free") == "free"}
	switch grid, octoMap := n.Get("grid"), n.Get("octomap"); {
	case m.File != "" && grid == nil && octoMap == nil:
	case m.File == "" && grid != nil && octoMap == nil:
		m.Grid = d.grid(grid, m.UnknownFree)
	case m.File == "" && grid == nil && octoMap != nil:
		var err error
		if m.OctoMap, err = octomap.Binary(string(d.base64(octoMap))); err != nil {
			d.Failf(octoMap, "%v", err)
		}
	default:
		d.Failf(n, "give either file, a ROS map's YAML or an OctoMap; or an inline grid or octomap")
	}
	return m
}
