package scenario

import (
	_ "embed"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/geom"
)

// street has one key on each line, so that tests can tell lines apart.
//
//go:embed testdata/street.yaml
var street string

//go:embed testdata/every-key.yaml
var everyKey string

func mustParse(t testing.TB, source, name string) *Scenario {
	t.Helper()
	s, err := Parse([]byte(source), name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEveryKeyIsRead(t *testing.T) {
	want := &Scenario{
		Version: 1,
		Name:    "Every key: <b>\"\x1b[2J",
		Vehicle: Vehicle{
			Model:       "trailer",
			Parameters:  map[string][]float64{"wheelbase": {3}, "hitch_offset": {-0.2}, "trailer_length": {6}},
			Shape:       Union{Point{0, 0}, Ball{1, []float64{1, 0}}},
			Attachments: map[string]Shape{"trailer_shape": Box{Size: []float64{8, 2}, Center: []float64{2, 0}, RPY: [3]float64{2: 0.1}}},
			Limits:      map[string]Range{"speed": {0, 2}, "accel": {-1, 1}, "steer": {-0.6, 0.6}, "steer_rate": {-0.6, 0.6}, "hitch_angle": {-1, 1.2}},
		},
		Start:     State{"x": 1, "y": 2, "trailer_yaw": 6.2},
		Goal:      State{"x": 1e10, "y": 1e-9, "steer": 0},
		Tolerance: Tolerance{Position: 0.5, Yaw: 0.1},
		Margin:    new(0.0),
		Cost:      Cost{Time: new(2.0), Effort: []float64{0.1, 0}},
		Map:       &Map{UnknownFree: true, Grid: &Grid{Width: 3, Height: 2, Resolution: 0.5, Origin: [3]float64{1, 2, 0.3}, Blocked: []bool{false, false, true, true, false, false}}},
		Obstacles: []Obstacle{
			{Name: "a", Shape: Polygon{{0, 0}, {1, 0}, {0, 1}}, Motion: []Waypoint{{}, {1, 2, 3, 0, 4}}},
			{Shape: Polyline{{0, 0}, {1, 0}}},
			{Shape: Hull{{0, 0}}},
			{Shape: Ellipsoid{Radii: []float64{1, 2}, RPY: [3]float64{2: 1}}},
			{Shape: Ellipsoid{Radii: []float64{1, 2}, Center: []float64{3, 4}, P: 4}},
			{Shape: Halfspaces{[][]float64{{0, -2}, {3, 3}, {-1, 1}}, []float64{10, 6, -7}}},
			{Shape: Conic{
				[][]float64{{0, 0}, {1, 0}, {0, 1}, {0, 0}, {1, 0}, {0, 1}, {1, 0}}, []float64{1, 0, 0, 1, 0, 0, 0.5},
				[]geom.Cone{{Size: 3, P: 2}, {Size: 3, P: 3}, {Size: 1}},
			}},
		},
	}
	if got := mustParse(t, everyKey, ""); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %#v\nwant %#v", *got, *want)
	}
}

// checkRoundTrip requires a scenario to come back from each way of writing it.
func checkRoundTrip(t *testing.T, s *Scenario) {
	t.Helper()
	s.Warning = ""
	if s.Map != nil {
		s.Map = &Map{Grid: s.Map.Grid} // unknown cells have been decided
	}
	asYAML, yamlErr := s.YAML()
	asJSON, jsonErr := json.Marshal(s)
	unmarshalled := new(Scenario)
	if err := errors.Join(yamlErr, jsonErr, json.Unmarshal(asJSON, unmarshalled)); err != nil {
		t.Fatal(err)
	}
	for _, back := range []*Scenario{mustParse(t, string(asYAML), ".yaml"), unmarshalled, s.Clone()} {
		if !reflect.DeepEqual(back, s) {
			t.Errorf("%s came back as\n%#v, not\n%#v", asYAML, *back, *s)
		}
	}
}

func TestExamplesAreValidAndSurviveWriting(t *testing.T) {
	checkRoundTrip(t, mustParse(t, everyKey, ""))
	for _, name := range ExampleNames() {
		s, err := Example(name)
		if err != nil || len(s.Warnings()) > 0 {
			t.Fatal(name, err)
		}
		checkRoundTrip(t, s)
	}
	if _, err := Example("reverse-parkin"); err == nil || !strings.Contains(err.Error(), `"reverse-parking"`) {
		t.Errorf("got %v", err)
	}
}

func TestAWideMapIsWrittenAsRuns(t *testing.T) {
	s := mustParse(t, street+`map: {grid: {resolution: 1, rows: ["#300.12#"]}}`, "")
	if data, _ := s.YAML(); !strings.Contains(string(data), `"#300.12#"`) {
		t.Errorf("got %s", data)
	}
	checkRoundTrip(t, s)
}

// scribble overwrites every number that a value reaches, except those of a Grid.
func scribble(v reflect.Value) {
	switch v.Kind() {
	case reflect.Float64:
		if v.CanSet() {
			v.SetFloat(-99)
		}
	case reflect.Pointer, reflect.Interface:
		if v.Type() != reflect.TypeFor[*Grid]() {
			scribble(v.Elem())
		}
	case reflect.Slice:
		for i := range v.Len() {
			scribble(v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			scribble(v.Field(i))
		}
	case reflect.Map:
		for _, key := range v.MapKeys() {
			scribble(v.MapIndex(key))
		}
		v.Clear()
	}
}

func TestACloneSharesNothingThatMayChange(t *testing.T) {
	for _, source := range []string{street, everyKey} {
		s := mustParse(t, source, "")
		scribble(reflect.ValueOf(s.Clone()))
		if !reflect.DeepEqual(s, mustParse(t, source, "")) {
			t.Errorf("the original changed: %+v", *s)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := mustParse(t, street, "")
	for _, source := range []string{
		"\ufeff" + strings.ReplaceAll(street, "\n", "\r\n\r\n"),
		"```yaml\n" + street + "```\n",
		strings.NewReplacer("model: car", "Model: CAR", "x:", "X:", "circle", "Circle").Replace(street),
		strings.NewReplacer("2.7", `"2.7"`, "-6", "−6", "margin: ", "margin:\u00a0").Replace(street),
		"$schema: s.json\nx-rate: &rate 0.6\nmap:\n" + strings.ReplaceAll(street, "0.6", "*rate"),
	} {
		if got := mustParse(t, source, "a.YAML"); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", source, *got)
		}
	}
	s := mustParse(t, strings.Replace(street, "kiosk", "caf\xe9", 1), "")
	if w := s.Warnings(); s.Obstacles[0].Name != "café" || len(w) != 1 || !strings.Contains(w[0], "Windows-1252") {
		t.Errorf("got %q and %q", s.Obstacles[0].Name, w)
	}
}

const tpcapCase = "1.5,2,0.25,10,-2,3,2,3,4,0,5,1,5,0,6,20,0,21,0,21,1.5,20,1.5"

func TestTPCAPCases(t *testing.T) {
	want := mustParse(t, `
vehicle: {model: car, wheelbase: 2.8, shape: {box: {min: [-0.929, -0.971], max: [3.76, 0.971]}}, limits: {speed: 2.5, accel: 1, steer: 0.75, steer_rate: 0.5}}
start: {x: 1.5, y: 2, yaw: 0.25, steer: 0}
goal: {x: 10, y: -2, yaw: 3, steer: 0}
margin: 0.01
obstacles: [{polygon: [[0, 5], [1, 5], [0, 6]]}, {polygon: [[20, 0], [21, 0], [21, 1.5], [20, 1.5]]}]`, "Case.yaml")
	for _, source := range []string{
		tpcapCase + ",\r\n",
		"Case 21\n\n" + tpcapCase,
		strings.ReplaceAll(tpcapCase, ",", "\n"),
		strings.NewReplacer(",", ";", ".", ",").Replace(tpcapCase),
		"value\n" + strings.NewReplacer(",", "\n", ".", ",").Replace(tpcapCase),
	} {
		for _, name := range []string{"Case.CSV", "Case"} {
			if got := mustParse(t, source, name); !reflect.DeepEqual(got, want) {
				t.Errorf("%q: got %+v", source, *got)
			}
		}
	}
	for source, want := range map[string]string{
		"1,2,3":                  "starts with 7 numbers",
		"0,0,0,1,1,1,1e9":        "the number of obstacles",
		"0,0,0,1,1,1,1,2.5":      "a number of vertices",
		tpcapCase + ",7":         "call for 23 numbers, but the file has 24",
		"n/a" + tpcapCase[3:]:    "c.csv:1: value 1:",
		"t,x\n0,1,2,3\n1,2,3,4":  "c.csv:2: a TPCAP case is one row or one column",
		"a title and no numbers": "found no numbers",
		strings.ReplaceAll("0,0,0,1,1,1,1,4,0,0,2,2,2,0,0,2", ",", "\n"): "c.csv:9: obstacles[0].polygon: the outline crosses itself near (1, 1)",
	} {
		if _, err := Parse([]byte(source), "c.csv"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", source, err, want)
		}
	}
}

func TestOnlyLoadReadsAMapFromAFile(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string]string{
		"room.pgm":   "P2 4 1 255 0 150 205 254",
		"room.yaml":  "{image: room.pgm, resolution: 2, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.196}",
		"scale.yaml": "{image: room.pgm, resolution: 2, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.196, mode: scale}",
		"a.yaml":     street + "map: {file: room.yaml}",
		"b.yaml":     street + "map: {file: room.yaml, unknown: free}",
		"c.yaml":     street + "map: {file: scale.yaml, unknown: free}",
		"d.yaml":     street + "map: {file: missing.yaml}",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string][]bool{"a.yaml": {true, true, true, false}, "b.yaml": {true, false, false, false}, "c.yaml": {true, true, false, false}} {
		if s, err := Load(filepath.Join(folder, name)); err != nil || !slices.Equal(s.Map.Grid.Blocked, want) {
			t.Errorf("%s: got %v, %v", name, s, err)
		}
	}
	for name, want := range map[string]string{"d.yaml": "d.yaml:13: map.file: ", "room.yaml": "this is a ROS map", "": "a folder"} {
		if _, err := Load(filepath.Join(folder, name)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	t.Chdir(folder)
	if _, err := Parse([]byte(street+"map: {file: room.yaml}"), "a.yaml"); err == nil || !strings.Contains(err.Error(), "inline") {
		t.Errorf("Parse gave %v", err)
	}
}

func FuzzParse(f *testing.F) {
	asJSON, _ := json.Marshal(mustParse(f, everyKey, ""))
	drone, _ := ExampleText("curved-shapes")
	for _, source := range []string{street, everyKey, tpcapCase, string(asJSON), string(drone)} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		s, err := Parse([]byte(source), "")
		if err == nil {
			checkRoundTrip(t, s)
		} else if _, ok := errors.AsType[*Error](err); !ok || strings.ContainsAny(err.Error(), "\n\x1b") {
			t.Errorf("got %#v", err)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	asYAML, _ := ExampleText("reverse-parking")
	asJSON, _ := json.Marshal(mustParse(b, string(asYAML), ""))
	for name, data := range map[string][]byte{"yaml": asYAML, "json": asJSON, "csv": []byte(tpcapCase)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustParse(b, string(data), "a."+name)
			}
		})
	}
}
