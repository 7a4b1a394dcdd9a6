package service

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Scene is a scenario whose top-level keys can be replaced. It never changes, and may be invalid: each
// use validates it, so that keys can be replaced in any order.
type Scene struct {
	*scenario.Scenario
	// outline is its document without the obstacles and the map. The scenario's own reader reads it with the changes.
	outline []tree.Node
}

// NewScene takes a valid scenario.
func NewScene(s *scenario.Scenario) (Scene, error) {
	data, err := Bare(s).MarshalJSON()
	if err != nil {
		return Scene{}, err
	}
	document, err := tree.ParseJSON(string(data))
	if err != nil {
		return Scene{}, err
	}
	return Scene{s, document.Items}, nil
}

// Bare returns the scenario without its bulk: the obstacles and the map.
func Bare(s *scenario.Scenario) *scenario.Scenario {
	bare := *s
	bare.Obstacles, bare.Map = nil, nil
	return &bare
}

// rivalKeys are those of which a scenario has only one.
var rivalKeys = map[string]string{"goal": "goals", "goals": "goal"}

// With replaces the keys of a mapping. An empty value removes its key, and goal and goals replace each other.
func (s Scene) With(changes *tree.Node) (Scene, error) {
	document := tree.Node{Kind: tree.Map}
	for _, item := range s.outline {
		key := text.Keyword(item.Key)
		rival, hasRival := rivalKeys[key]
		if changes.Get(key) == nil && (!hasRival || tree.Given(changes.Get(rival)) == nil) {
			document.Items = append(document.Items, item)
		}
	}
	for _, item := range changes.Items {
		if item.Kind != tree.Null {
			document.Items = append(document.Items, item)
		}
	}
	changed := new(scenario.Scenario)
	if err := changed.UnmarshalJSON(document.JSON()); err != nil {
		return s, WithoutLine(err)
	}
	changed.Warning = s.Warning
	if changes.Get("obstacles") == nil {
		changed.Obstacles = s.Obstacles
	}
	if changes.Get("map") == nil {
		changed.Map = s.Map
	}
	return Scene{changed, slices.DeleteFunc(document.Items, func(n tree.Node) bool {
		return text.Keyword(n.Key) == "obstacles" || text.Keyword(n.Key) == "map"
	})}, nil
}

// WithBulk replaces the obstacles and the map, which it keeps.
func (s Scene) WithBulk(obstacles []scenario.Obstacle, m *scenario.Map) Scene {
	s.Scenario = Bare(s.Scenario)
	s.Obstacles, s.Map = obstacles, m
	return s
}

// WithState replaces the start or the goal by the vehicle's first states, less any NaN. What else the key has, such
// as a tolerance, stays.
func (s Scene) WithState(key string, values []float64) (Scene, error) {
	names := world.SpecOf(s.Vehicle).States
	if len(values) > len(names) {
		return s, fmt.Errorf("%s: there are %d entries, but the vehicle has only %s", key, len(values), text.List(names, "and"))
	}
	state, changes := tree.Node{Kind: tree.Map}, tree.Node{Kind: tree.Map}
	if old := (&tree.Node{Kind: tree.Map, Items: s.outline}).Get(key); old != nil {
		state.Items = slices.DeleteFunc(slices.Clone(old.Items), func(n tree.Node) bool {
			return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, n.Key) })
		})
	}
	for i, value := range values {
		if !math.IsNaN(value) {
			state.Add(names[i], tree.NewNumber(value))
		}
	}
	changes.Add(key, state)
	return s.With(&changes)
}

// scenarioKeys are the top-level keys of the format.
var scenarioKeys = sync.OnceValue(func() []string {
	var schema struct{ Properties map[string]json.RawMessage }
	_ = json.Unmarshal(scenario.Schema(), &schema) // it is JSON that this program has just written
	delete(schema.Properties, "$schema")
	return slices.Sorted(maps.Keys(schema.Properties))
})

// ParseMapping reads a mapping in JSON or YAML. No text is an empty one.
func ParseMapping(source, what string) (*tree.Node, error) {
	if strings.TrimSpace(source) == "" {
		return &tree.Node{Kind: tree.Map}, nil
	}
	root, err := tree.ParseJSON(source)
	if err != nil {
		root, err = tree.ParseYAML(source)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", what, err)
	}
	if root.Kind != tree.Map {
		return nil, fmt.Errorf("%s: expected a mapping, such as {key: value}", what)
	}
	return root, nil
}

// WithoutLine drops an error's line number, for a document that nobody has seen.
func WithoutLine(err error) error {
	if e, ok := errors.AsType[*scenario.Error](err); ok && e.File == "" {
		e.Line = 0
	} else if e, ok := errors.AsType[*text.Error](err); ok && e.File == "" {
		e.Line = 0
	}
	return err
}
