package compose

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/filetype"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/scenario"
)

// Overrides are the values of the flags that replace a scenario's keys. An empty one is not given.
type Overrides struct {
	Vehicle     string // a file, or the name of a model or an example
	Start, Goal string // "X,Y,YAW" or "X,Y,Z,YAW", and then any NAME=VALUE
	Map         string // a ROS map, an OctoMap, a cloud or a mesh
	Unknown     string // "free" or "occupied"
	Slice       string // "LOW,HIGH": the heights of a cloud or a mesh that count
}

// Load is [scenario.ParseWithMaps] with the overrides. With no name, they stand in for the whole scenario.
func (o Overrides) Load(data []byte, name, folder string) (*scenario.Scenario, error) {
	if o == (Overrides{}) {
		return scenario.ParseWithMaps(data, name, folder)
	}
	d := document{Node: &tree.Node{Kind: tree.Map}, name: name, origins: map[string]string{}}
	var err error
	if name != "" {
		if d.Node, err = readTree(data, name); err != nil {
			return nil, err
		}
	}
	for _, step := range []func(Overrides) error{d.setVehicle, d.setEnds, d.setMap, d.setOptions} {
		if err := step(o); err != nil {
			return nil, err
		}
	}
	s, err := d.parse(folder, filepath.Base(cmp.Or(name, o.Map, "scenario")))
	if err == nil {
		_, s.Warning, _ = text.Decode(data) // the reader of the scenario saw only its tree
	}
	return s, err
}

// document is a scenario's tree while it is changed.
type document struct {
	*tree.Node
	name    string
	origins map[string]string // for a path that has been replaced, the flag or the file that it came from
}

// readTree reads a document in YAML or JSON, or a TPCAP case.
func readTree(data []byte, name string) (*tree.Node, error) {
	source, _, err := text.Decode(data)
	if err != nil {
		return nil, text.InFile(name, err)
	}
	for _, parse := range []func(string) (*tree.Node, error){tree.ParseJSON, tree.ParseYAML} {
		if root, err := parse(source); err == nil && root.Kind == tree.Map {
			return root, nil
		}
	}
	s, err := scenario.Parse(data, name)
	if err != nil {
		return nil, err
	}
	return treeOf(s)
}

func treeOf(s *scenario.Scenario) (*tree.Node, error) {
	data, err := s.MarshalJSON()
	if err != nil {
		return nil, err
	}
	return tree.ParseJSON(string(data))
}

func remove(n *tree.Node, keys ...string) {
	n.Items = slices.DeleteFunc(n.Items, func(item tree.Node) bool { return slices.Contains(keys, text.Keyword(item.Key)) })
}

func set(n *tree.Node, key string, value tree.Node) {
	remove(n, key)
	n.Add(key, value)
}

// parse has the scenario's own reader read the document, and gives a fault its place in what the user wrote.
func (d *document) parse(folder, title string) (*scenario.Scenario, error) {
	const composed = "\x00.json" // no file has this name
	if tree.Given(d.Get("name")) == nil {
		set(d.Node, "name", tree.NewString(strings.TrimSuffix(title, filepath.Ext(title))))
	}
	s, err := scenario.ParseWithMaps(d.JSON(), composed, folder)
	if e, ok := errors.AsType[*scenario.Error](err); ok && e.File == composed {
		e.File, e.Line, e.Column = d.name, d.LineOf(e.Path), 0
		for path, origin := range d.origins {
			if e.Path == path || strings.HasPrefix(e.Path, path+".") {
				if e.File = origin; strings.HasPrefix(origin, "--") {
					e.Line = 0
				}
			}
		}
	}
	return s, err
}

func (d *document) setVehicle(o Overrides) error {
	if o.Vehicle == "" {
		if d.Get("vehicle") == nil {
			return errors.New("there is no vehicle: give --vehicle a file, or " + text.List(VehicleNames(), "or"))
		}
		return nil
	}
	d.origins["vehicle"] = o.Vehicle
	data, err := text.ReadFile(o.Vehicle, scenario.MaxBytes)
	var root *tree.Node
	switch info, _ := os.Stat(o.Vehicle); {
	case err == nil:
		root, err = readTree(data, o.Vehicle)
	case (info == nil || info.IsDir()) && exampleWith(text.Keyword(o.Vehicle)) != nil:
		d.origins["vehicle"] = "--vehicle"
		root, err = treeOf(exampleWith(text.Keyword(o.Vehicle)))
	default:
		err = fmt.Errorf("--vehicle %s: %w; if it is a name, %s", o.Vehicle, err, text.Suggest(o.Vehicle, VehicleNames()))
	}
	if err == nil {
		set(d.Node, "vehicle", *cmp.Or(root.Get("vehicle"), root))
	}
	return err
}

// VehicleNames lists the models that an example has.
func VehicleNames() (names []string) {
	for _, spec := range builtin.All() {
		if exampleWith(spec.Name) != nil {
			names = append(names, spec.Name)
		}
	}
	return names
}

// exampleWith returns the example of that name, or the one that stands for that model, or nil.
func exampleWith(name string) *scenario.Scenario {
	if s, err := scenario.Example(name); err == nil {
		return s
	}
	for _, example := range append([]string{"reverse-parking", "robot-in-a-room"}, scenario.ExampleNames()...) {
		if s, err := scenario.Example(example); err == nil && s.Vehicle.Model == name {
			return s
		}
	}
	return nil
}

// inSpace looks only as far as it must. A fault in the vehicle is for the scenario's reader to find.
func (d *document) inSpace() bool {
	vehicle := d.Get("vehicle")
	if model := vehicle.Get("model"); model != nil {
		if spec, known := builtin.Lookup(text.Keyword(model.Text)); known {
			return spec.Dim == 3
		}
	}
	bodies := vehicle.Get("bodies")
	return bodies != nil && slices.ContainsFunc(bodies.Items, func(body tree.Node) bool { return body.Get("z") != nil })
}

func (d *document) setEnds(o Overrides) error {
	names := []string{"x", "y", "yaw"}
	if d.inSpace() {
		names = []string{"x", "y", "z", "yaw"}
	}
	for _, end := range [2]struct{ key, value string }{{"start", o.Start}, {"goal", o.Goal}} {
		usage := "--" + end.key + " " + strings.ToUpper(strings.Join(names, ","))
		if end.value == "" && d.name == "" {
			return fmt.Errorf("there is no %s: give %s", end.key, usage)
		} else if end.value == "" {
			continue
		}
		state := tree.Node{Kind: tree.Map}
		for i, word := range strings.Split(end.value, ",") {
			name, value, named := strings.Cut(word, "=")
			if !named && i >= len(names) {
				return fmt.Errorf("expected %s and then any NAME=VALUE, found %s", usage, text.Quote(end.value))
			} else if !named {
				name, value = names[i], word
			}
			state.Add(strings.TrimSpace(name), tree.NewString(strings.TrimSpace(value)))
		}
		if tolerance := d.Get(end.key).Get("tolerance"); tolerance != nil {
			state.Add("tolerance", *tolerance)
		}
		remove(d.Node, end.key+"s") // one goal takes the place of several
		set(d.Node, end.key, state)
		d.origins[end.key] = "--" + end.key
	}
	return nil
}

func hasExtension(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

// bulkKey is the key of the obstacle that a file of this name makes, or "" for a map.
func bulkKey(name string) string {
	switch role := filetype.OfName(name).Role; {
	case role == filetype.Mesh:
		return "mesh"
	case role == filetype.Cloud || hasExtension(name, ".csv", ".txt"):
		return "cloud"
	}
	return ""
}

// first returns the keys of the document's first obstacle of one of these kinds, or nil, and its path.
func (d *document) first(kinds ...string) (*tree.Node, string) {
	obstacles := cmp.Or(d.Get("obstacles"), &tree.Node{})
	for i := range obstacles.Items {
		for _, kind := range kinds {
			if keys := obstacles.Items[i].Get(kind); keys != nil && keys.Kind == tree.Map {
				return keys, fmt.Sprintf("obstacles[%d].%s", i, kind)
			}
		}
	}
	return nil, ""
}

// setMap replaces the cells of the map, or the data of the first cloud or mesh, and keeps their other keys.
func (d *document) setMap(o Overrides) error {
	if o.Map == "" {
		return nil
	}
	path, err := filepath.Abs(o.Map)
	if filetype.OfName(path).Role == filetype.MapImage {
		err = fmt.Errorf("--map %s: an image has no scale: give the map's YAML file", o.Map)
	}
	if err != nil {
		return err
	}
	keys, at := d.Get("map"), "map"
	if kind := bulkKey(path); kind != "" {
		if keys, at = d.first(kind); keys == nil {
			obstacles := *cmp.Or(tree.Given(d.Get("obstacles")), &tree.Node{Kind: tree.List})
			obstacles.Items = append(obstacles.Items, tree.Node{Kind: tree.Map, Items: []tree.Node{
				{Key: "name", Kind: tree.String, Text: "the " + kind}, {Key: kind, Kind: tree.Map},
			}})
			set(d.Node, "obstacles", obstacles)
			keys, at = d.first(kind)
		}
	} else if keys == nil || keys.Kind != tree.Map {
		set(d.Node, "map", tree.Node{Kind: tree.Map})
		keys = d.Get("map")
	}
	if d.origins[at] = "--map"; keys != nil {
		remove(keys, "grid", "octomap", "points", "vertices", "faces", "data")
		set(keys, "file", tree.NewString(path))
	}
	return nil
}

func (d *document) setOptions(o Overrides) error {
	if m := d.Get("map"); o.Unknown != "" && (m == nil || m.Kind != tree.Map) {
		return errors.New("--unknown needs a ROS map or an OctoMap")
	} else if o.Unknown != "" {
		set(m, "unknown", tree.NewString(o.Unknown))
		d.origins["map"] = cmp.Or(d.origins["map"], "--unknown")
	}
	if keys, at := d.first("cloud", "mesh"); o.Slice != "" && keys == nil {
		return errors.New("--slice needs a cloud or a mesh")
	} else if o.Slice != "" {
		set(keys, "z", tree.NewList(strings.Split(strings.ReplaceAll(o.Slice, " ", ""), ","), tree.NewString))
		d.origins[at] = cmp.Or(d.origins[at], "--slice")
	}
	return nil
}
