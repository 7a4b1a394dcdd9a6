package scenario

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/vehicle"
)

// edit is a change to a valid file, and the start of what the error must say after the file's name.
type edit struct{ old, new, want string }

func checkRefused(t *testing.T, source string, edits []edit) {
	t.Helper()
	for _, e := range edits {
		_, err := Parse([]byte(strings.Replace(source, e.old, e.new, 1)), "s.yaml")
		if err == nil || !strings.HasPrefix(err.Error(), "s.yaml:"+e.want) {
			t.Errorf("%.60q:\n got %v\nwant s.yaml:%s", e.new, err, e.want)
		}
	}
}

func TestBadKeysAndValues(t *testing.T) {
	checkRefused(t, street, []edit{
		{"obstacles", "obstacels", `11: unknown key "obstacels": did you mean "obstacles"?`},
		{"model:", "mdoel:", `3: vehicle: unknown key "mdoel": did you mean "model"?`},
		{"model: car", "model: cart", `3: vehicle.model: unknown value "cart": did you mean "car"?`},
		{"name: Street", "version: 2\nfuture: 1", "1: version: this program reads version 1"},
		{"name: Street", "version: 1.5", "1: version: expected a whole number"},
		{"name: Street", "Margin: 1", "10: margin: the key is given twice, first on line 1"},
		{"start: {x: -6, y: 9.5, yaw: 0}\n", "", `1: the key "start" is missing`},
		{"x: -6, ", "", `7: start: the key "x" is missing`},
		{"x: -6", "x:-6", `7: start: unknown key "x:-6": put a space after the colon`},
		{"9.5", "9,5", `7: start: unknown key "5": write numbers with a decimal point`},
		{"yaw: 0", "z: 0", `7: start: unknown key "z": expected x, y, yaw, speed or steer`},
		{"yaw: 0", "yaw: ", "7: start.yaw: expected a number, found nothing"},
		{"{x: -6, y: 9.5, yaw: 0}", "[1, 2, 3]", "7: start: expected a mapping"},
		{"0.05", ".nan", "10: margin: expected a finite number"},
		{"0.05", "-0.05", "10: margin: the value must not be negative"},
		{"-6", "1e300", "7: start.x: expected a finite number of at most"},
		{"Street", strings.Repeat("a", 1001), "1: name: the name is longer"},
		{"margin: 0.05", "cost: {effort: [1, 2, 3]}", "10: cost.effort: expected one weight, or one for each of the 2 inputs"},
		{"margin: 0.05", "cost: {time: -1}", "10: cost.time: the value must not be negative"},
		{"yaw: 1.57", "tolerance: {position: -1}", "8: goal.tolerance.position: the value must not be negative"},
		{"Street", strings.Repeat("a", MaxBytes), " larger than the limit of 32 MiB"},
	})
}

func TestImpossibleVehiclesAndEnds(t *testing.T) {
	checkRefused(t, street, []edit{
		{"2.7", "-2.7", "4: vehicle.wheelbase: the value must be positive"},
		{"  wheelbase: 2.7\n", "", `2: vehicle: the key "wheelbase" is missing`},
		{"accel: 1, ", "", `6: vehicle.limits: the key "accel" is missing`},
		{"steer: 0.6", "steer: 35", "6: vehicle.limits.steer: 35 is too large: angles are in radians"},
		{"accel: 1", "accel: 0", "6: vehicle.limits.accel: expected [low, high], or one positive number"},
		{"[-1, 2]", "[2, -1]", "6: vehicle.limits.speed: the low limit must be below"},
		{"[-1, 2]", "[1, 2]", "6: vehicle.limits.speed: the range from 1 to 2 must include 0"},
		{"yaw: 0", "speed: 5", "7: start.speed: 5 is outside the vehicle's limits"},
		{"yaw: 1.57", "steer: 20", "8: goal.steer: 20 is outside the vehicle's limits, which run from -0.6 to 0.6; angles are in radians"},
		{"-6", "-16", "7: start.x: -16 is outside the bounds"},
		{"y: 1.3", "y: 0.5, tolerance: {position: 0.4}", "8: goal.y: 0.5 is outside the bounds"},
		{"[-15, 1]", "[-15, 11]", "9: bounds.min: min is above max in y"},
		{"[15, 10]", "[15, 10, 3]", "9: bounds.max: expected 2 numbers"},
	})
	checkRefused(t, everyKey, []edit{
		{"trailer_yaw: 6.2", "trailer_yaw: 1.3", "11: start.trailer_yaw: the hitch angle yaw − trailer_yaw is -1.3"},
		{"[-1, 1.2]", "[0.5, 1.2]", "10: vehicle.limits.hitch_angle: the range from 0.5 to 1.2 must include 0"},
	})
	drone, _ := ExampleText("quadcopter-window")
	checkRefused(t, string(drone), []edit{
		{"mass: 0.5", "mass: 5", "11: vehicle.limits.rotor_speed: the range from 1.2 to 7.8 must include 14.17"},
		{"0.0039, ", "", "6: vehicle.inertia: found 2 numbers where 3 should be"},
		{"sphere", "circle", "10: vehicle.shape.circle: a quadcopter moves in 3 dimensions"},
		{"{sphere: {radius: 0.25}}", "{polygon: [[0, 0], [1, 0], [0, 1]]}", "10: vehicle.shape.polygon: this shape is flat"},
		{"margin: 0", "map: {grid: {resolution: 1, rows: [.]}}", "15: map: a map is flat"},
		{", z: 3}", "}", `12: start: the key "z" is missing`},
	})
}

func TestBadShapes(t *testing.T) {
	var edits []edit
	for shape, want := range map[string]string{
		"polygon: [[8, 0], [10, 2], [10, 0], [8, 2]]":   `.polygon: in "kiosk", the outline crosses itself near (9, 1)`,
		"polygon: [[8, 0], [10, 2]]":                    `.polygon: in "kiosk", expected at least 3`,
		"polyline: [[8, 0], [10, 2, 1]]":                `.polyline[1]: in "kiosk", expected 2 numbers`,
		"polygon: [8, 0, 10, 2]":                        ".polygon[0]: expected a list of numbers",
		"sphere: {radius: 1}":                           ".sphere: a car moves in 2 dimensions, where there is no sphere: use circle",
		"circle: {radius: 0}":                           `.circle.radius: in "kiosk", the value must be positive`,
		"circle: {radius: 1, centre: [0, 0]}":           `.circle: unknown key "centre": did you mean "center"?`,
		"box: {min: [0, 0]}":                            `.box: in "kiosk", a box needs both`,
		"box: {min: [0, 0], max: [1, 1], yaw: 1}":       `.box: in "kiosk", min and max cannot go with`,
		"box: {size: [1, -1]}":                          `.box.size: in "kiosk", the value must not be negative`,
		"box: {size: [1, 1], rpy: [1, 0, 0]}":           `.box.rpy: in "kiosk", there is no roll or pitch`,
		"ellipse: {radii: [1, 1], p: 3}":                ".ellipse.p: only a superellipse has a p",
		"superellipse: {radii: [1, 1], p: 0}":           ".superellipse.p: p must be above 1",
		"halfspaces: {a: [[1, 0]], b: [1, 2]}":          `.halfspaces.b: in "kiosk", expected a number for each`,
		"halfspaces: {a: [[1, 0]], b: [1]}":             `.halfspaces: in "kiosk", `,
		"conic: {a: [[1, 0]], b: [1], cones: [{p: 2}]}": ".conic.cones[0]: expected {nonnegative: rows}",
		"union: []":                               `.union: in "kiosk", the union is empty`,
		"union: [{point: [1]}]":                   `.union[0].point: in "kiosk", expected 2 numbers`,
		"point: [0, 0], hull: [[0, 0]]":           ".hull: a second shape",
		"motion: []":                              ": the shape is missing",
		"point: [0, 0], motion: [{t: 1}, {t: 1}]": `.motion[1].t: in "kiosk", times must increase`,
		"point: [0, 0], motion: [{t: 1, z: 1}]":   `.motion[0].z: in "kiosk", there is no z`,
		"point: [0, 0], motion: [{x: 1}]":         `.motion[0]: the key "t" is missing`,
	} {
		edits = append(edits, edit{"circle: {radius: 1}", shape, "12: obstacles[0]" + want})
	}
	checkRefused(t, street, edits)
}

func TestBadInlineMaps(t *testing.T) {
	const rows = `["#?.", "2.#"]`
	checkRefused(t, everyKey, []edit{
		{rows, `["...", ".."]`, "15: map.grid.rows[1]: the row has 2 cells, but the first has 3"},
		{rows, `["x"]`, "15: map.grid.rows[0]: unknown cell 'x'"},
		{rows, `[".3"]`, "15: map.grid.rows[0]: the row ends in the count 3"},
		{rows, `["99999999999999999999."]`, "15: map.grid.rows[0]: the map has more than the limit"},
		{rows, `["60000000.", "60000000."]`, "15: map.grid.rows: the map has more than the limit"},
		{rows, "[]", "15: map.grid: the map has no cells"},
		{"resolution: 0.5", "resolution: 0", "15: map.grid.resolution: the value must be positive"},
		{"unknown: free", "file: a.yaml", "15: map: give either file"},
	})
}

func TestScenariosBuiltInGo(t *testing.T) {
	many := Hull(slices.Repeat([][]float64{{0, 0}}, maxShapeVertices))
	endless := Union{nil}
	endless[0] = endless
	for want, change := range map[string]func(*Scenario){
		"start.x: expected a finite number":  func(s *Scenario) { s.Start["x"] = math.NaN() },
		"vehicle.limits.accel: expected a":   func(s *Scenario) { s.Vehicle.Limits["accel"] = Range{math.NaN(), 1} },
		`goal: unknown key "heading"`:        func(s *Scenario) { s.Goal["heading"] = 1 },
		`vehicle: unknown key "hitch"`:       func(s *Scenario) { s.Vehicle.Attachments = map[string]Shape{"hitch": Point{0, 0}} },
		"vehicle.shape: the shape is":        func(s *Scenario) { s.Vehicle.Shape = nil },
		"not a *scenario.Box":                func(s *Scenario) { s.Vehicle.Shape = &Box{} },
		"vehicle.model: unknown model":       func(s *Scenario) { *s = Scenario{} },
		"map: the map has no grid":           func(s *Scenario) { s.Map = &Map{File: "a.yaml"} },
		"has 4 cells, not 0":                 func(s *Scenario) { s.Map = &Map{Grid: &Grid{Width: 2, Height: 2}} },
		"Dim must be 2 or 3":                 func(s *Scenario) { s.Vehicle.Custom = &vehicle.Model{} },
		"more than the limit of 20000":       func(s *Scenario) { s.Obstacles[0].Shape = append(many, many...) },
		"more than the limit of 200000 vert": func(s *Scenario) { s.Obstacles = slices.Repeat([]Obstacle{{Shape: many}}, 10) },
		"nested deeper":                      func(s *Scenario) { s.Vehicle.Shape = endless },
	} {
		s := mustParse(t, street, "")
		change(s)
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) || s.Warnings() != nil {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestACustomModelNamesTheStates(t *testing.T) {
	s := &Scenario{
		Vehicle: Vehicle{Shape: Point{0, 0}, Custom: &vehicle.Model{Dim: 2, States: []vehicle.Variable{{Name: "East"}, {Name: "v", Min: -1, Max: 1}}}},
		Start:   State{"East": 100},
		Bounds:  &Bounds{[]float64{99, 1}, []float64{101, 2}},
	}
	if err := s.Validate(); err != nil {
		t.Error(err)
	}
	if _, err := s.YAML(); err == nil {
		t.Error("a custom model was written")
	}
	if s.Start["v"] = 2; s.Validate() == nil {
		t.Error("the model's limit was not checked")
	}
}

func TestWhatAResultMayHoldIsAValidStart(t *testing.T) {
	s := mustParse(t, street, "")
	s.Start["speed"], s.Start["y"] = 2.0009, 10.0009
	s.Goal["y"], s.Tolerance.Position = 0.7, 0.4
	if err := s.Validate(); err != nil {
		t.Error(err)
	}
}

func TestAnglesThatLookLikeDegrees(t *testing.T) {
	for _, e := range []edit{
		{"yaw: 1.57", "yaw: 90", "goal.yaw: the angle 90 looks like degrees, but is read as radians (90° is 1.5708)"},
		{"yaw: 0", "yaw: -137.31", "start.yaw: the angle -137.31"},
		{"circle: {radius: 1}", "union: [{box: {size: [1, 1], yaw: 45}}]", "obstacles[0]: the angle 45"},
		{"yaw: 1.57", "tolerance: {yaw: 5}", "goal.tolerance.yaw: 5 allows every heading"},
		{"yaw: 0", "yaw: -12.566371", ""},
		{"yaw: 0", "yaw: 3", ""},
	} {
		got := strings.Join(mustParse(t, strings.Replace(street, e.old, e.new, 1), "").Warnings(), "\n")
		if !strings.HasPrefix(got, e.want) || e.want == "" && got != "" {
			t.Errorf("%s: got %q", e.new, got)
		}
	}
}

func BenchmarkValidate(b *testing.B) {
	s := mustParse(b, street, "")
	for b.Loop() {
		if err := s.Validate(); err != nil {
			b.Fatal(err)
		}
	}
}

func TestShapesThatWouldTakeTooLongAreRefused(t *testing.T) {
	circle := func(n int) (points [][]float64) {
		for i := range n {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
			points = append(points, []float64{cos, sin})
		}
		return points
	}
	ones := func(n int) []float64 { return slices.Repeat([]float64{1}, n) }
	for want, shape := range map[string]Shape{
		"halfspaces.a: the shape has 1001 entries": Halfspaces{circle(1001), ones(1001)},
		"conic.a: the shape has 1001 entries":      Conic{A: circle(1001), B: ones(1001)},
		"hull: the shape has 20001 entries":        Hull(circle(20_001)),
		"union[2].halfspaces: the scenario's":      slices.Repeat(Union{Halfspaces{circle(1000), ones(1000)}}, 100),
		"more than the limit of 200000 vertices":   slices.Repeat(Union{Hull(circle(20_000))}, 11),
	} {
		s := mustParse(t, street, "")
		s.Obstacles = []Obstacle{{Shape: shape}}
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
