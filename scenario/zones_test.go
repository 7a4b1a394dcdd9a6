package scenario

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const zonedTrip = `vehicle: {model: diffdrive, shape: {circle: {radius: 0.3}}, limits: {speed: [-1, 2], accel: 1, yaw_rate: 1, yaw_accel: 2}}
start: {x: 0, y: 0}
goal: {x: 1, y: 0}
`

func mustSurviveWriting(t *testing.T, s *Scenario) {
	t.Helper()
	asYAML, err := s.YAML()
	asJSON, _ := s.MarshalJSON()
	for _, data := range [][]byte{asYAML, asJSON} {
		again, readErr := Parse(data, "again")
		if err != nil || readErr != nil || !reflect.DeepEqual(again.Zones, s.Zones) || !reflect.DeepEqual(again.Map, s.Map) || again.Cost.Map != s.Cost.Map {
			t.Fatalf("%v, %v:\n%s", err, readErr, data)
		}
	}
}

func TestZonesAndValuesSurviveWriting(t *testing.T) {
	for cells, want := range map[string][]uint8{
		"costs: [0, 100, 253, 254, 255]":              {0, 100, 252, 0, 0, 252},
		"costs: [0, 100, 253, 254, 9], threshold: 50": {0, 0, 0, 0, 9, 252},
		"occupancy: [0, 20, 49, 50, -1]":              {0, 20, 49, 0, 0, 49},
	} {
		s, err := Parse([]byte(zonedTrip+`cost: {map: 2}
map: {grid: {resolution: 1, width: 5, `+cells+`}}
zones:
  - {name: a, circle: {radius: 1}, max_speed: 0.5, reverse: false, cost: 2, direction: 0}
  - {polygon: [[0, 0], [1, 0], [0, 1]], direction: [[0, 0], [1, 1]], backtrack: 3}
  - {box: {size: [1, 1]}, reverse: true}`), "s.yaml")
		if err != nil {
			t.Fatal(err)
		}
		if g := s.Map.Grid; !slices.Equal(append(slices.Clone(g.Values), g.Highest), want) {
			t.Errorf("%s has the values %v of %d", cells, g.Values, g.Highest)
		}
		mustSurviveWriting(t, s)
	}
}

func TestABadZoneIsNamed(t *testing.T) {
	for keys, want := range map[string]string{
		"zones: [{circle: {radius: 1}}]":                                           "one or more of",
		"zones: [{circle: {radius: 1}, max_speed: 0}]":                             "zones[0].max_speed",
		"zones: [{circle: {radius: 1}, cost: -1}]":                                 "negative",
		"zones: [{circle: {radius: 1}, backtrack: 2}]":                             "has none",
		"zones: [{circle: {radius: 1}, backtrack: 0}]":                             "",
		"zones: [{circle: {radius: 1}, reverse: maybe}]":                           "zones[0].reverse",
		"zones: [{circle: {radius: 1}, direction: [[1, 1], [1, 1]]}]":              "no length",
		"zones: [{circle: {radius: 1}, direction: []}]":                            "an angle, or a polyline",
		"zones: [{circle: {radius: 1}, direction: north}]":                         "zones[0].direction",
		"zones: [{circle: {radius: 1}, max_sped: 1}]":                              "max_speed",
		"zones: [{polyline: [[0, 0], [1, 1]], cost: 1}]":                           "needs an area",
		"zones: [{hull: [[0, 0], [1, 1], [2, 2]], cost: 1}]":                       "needs an area",
		"zones: [{box: {min: [0, 0], max: [0, 1]}, cost: 1}]":                      "needs an area",
		"zones: [{union: [{circle: {radius: 1}, height: 1}], cost: 1}]":            "only obstacles and bodies have a height",
		"masks: [{keepout: k.yaml}]":                                               "cannot be read from a file here",
		"masks: [{keepout: k.yaml, base: 1}]":                                      "for a speed mask",
		"map: {grid: {resolution: 1, rows: ['..'], values: [1, 2, 3]}}":            "2 cells, not 3",
		"map: {grid: {resolution: 1, rows: ['..'], values: [1, 20], highest: 10}}": "from 0 to 10",
		"map: {grid: {resolution: 1, costs: [1, 2], width: 2, values: [1, 2]}}":    "go with rows",
	} {
		if _, err := Parse([]byte(zonedTrip+keys), "s.yaml"); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", keys, err, want)
		}
	}
}

func TestMasksAreReadAsTheirFiltersDo(t *testing.T) {
	folder := t.TempDir()
	for name, contents := range map[string]string{
		"mask.pgm":  "P2 4 3 255\n0 0 100 100\n40 40 100 100\n40 40 255 0\n",
		"mask.yaml": "{image: mask.pgm, mode: raw, resolution: 0.5, origin: [10, 20, 1], negate: 0, occupied_thresh: 1, free_thresh: 0}",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	read := func(keys string) *Scenario {
		s, err := ParseWithMaps([]byte(zonedTrip+keys), "s.yaml", folder)
		if err != nil {
			t.Fatal(err)
		}
		mustSurviveWriting(t, s)
		return s
	}
	forty, hundred := Union{Box{Min: []float64{10, 20}, Max: []float64{11, 21}}}, Union{Box{Min: []float64{11, 20.5}, Max: []float64{12, 21.5}}}
	for keys, want := range map[string][]float64{
		"multiplier: 0.01":                         {0.4, 1},
		"base: 100, multiplier: -1, unit: percent": {1.2}, // 0% is no limit
		"multiplier: 2, unit: percent":             {1.6}, // nor is 200%
	} {
		s := read("masks: [{speed: mask.yaml, " + keys + "}]")
		if !slices.EqualFunc(s.Zones, want, func(z Zone, limit float64) bool { return math.Abs(*z.MaxSpeed-limit) < 1e-12 }) || !reflect.DeepEqual(s.Zones[0].Shape, forty) {
			t.Errorf("%s gives %+v", keys, s.Zones)
		}
	}
	s := read("cost: {map: 252}\nmasks: [{keepout: mask.yaml}]")
	if len(s.Obstacles) != 1 || !reflect.DeepEqual(s.Obstacles[0].Shape, hundred) || len(s.Zones) != 1 || math.Abs(s.Zones[0].Cost-102) > 1e-9 || len(s.Files()) != 2 {
		t.Errorf("a keep-out mask gives %+v and %+v", s.Obstacles, s.Zones)
	}
}
