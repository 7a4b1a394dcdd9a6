package obca_test

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/scenario"
)

// A breach changes a scenario so that a trajectory which was right for it breaks one rule. x is a state halfway
// along. If check cannot tell, it must list the rule as unjudged, under a name that ends as given.
type breach struct {
	unjudged string
	spoil    func(s *scenario.Scenario, x scenario.State)
}

func via(state scenario.State, tolerance scenario.Tolerance) []scenario.Target {
	return []scenario.Target{{State: state, Tolerance: tolerance}}
}

func post(x scenario.State, aside float64) []scenario.Obstacle {
	return []scenario.Obstacle{{Shape: scenario.Point{x["x"], x["y"] + aside}}}
}

func around(x scenario.State, z scenario.Zone) []scenario.Zone {
	z.Shape = scenario.Ball{Radius: 0.5, Center: []float64{x["x"], x["y"]}}
	return []scenario.Zone{z}
}

func shifted(x scenario.State, name string, by float64) scenario.State {
	x = maps.Clone(x)
	x[name] += by
	return x
}

// breaches has some for each field of a scenario that is a rule.
var breaches = map[string][]breach{
	"Scenario.Start": {
		{"", func(s *scenario.Scenario, _ scenario.State) { s.Start["y"] = 0.1 }},
		{"start.speed", func(s *scenario.Scenario, _ scenario.State) { s.Start["speed"] = 1 }},
		{"start.steer", func(s *scenario.Scenario, _ scenario.State) { s.Start["steer"] = -0.6 }},
	},
	"Scenario.Goal": {
		{"", func(s *scenario.Scenario, _ scenario.State) { s.Goal["yaw"] += 0.1 }},
		{"goal.speed", func(s *scenario.Scenario, _ scenario.State) { s.Goal["speed"] = 1 }},
	},
	"Scenario.Goals": {{"goal.speed", func(s *scenario.Scenario, _ scenario.State) {
		s.Goal, s.Goals = nil, []scenario.Target{{State: shifted(s.Goal, "x", 1)}, {State: shifted(s.Goal, "speed", 1)}}
	}}},
	"Scenario.Via": {
		{"", func(s *scenario.Scenario, x scenario.State) {
			s.Via = slices.Concat(via(scenario.State{"x": x["x"]}, scenario.Tolerance{}), via(scenario.State{"x": x["x"] / 2}, scenario.Tolerance{}))
		}},
		{"via[0].speed", func(s *scenario.Scenario, x scenario.State) {
			s.Via = via(scenario.State{"x": x["x"], "speed": 0}, scenario.Tolerance{})
		}},
		{"via[0].steer", func(s *scenario.Scenario, x scenario.State) {
			s.Via = via(scenario.State{"x": x["x"], "steer": -0.5}, scenario.Tolerance{Position: 0.3})
		}},
	},
	"Scenario.Follow": {{"", func(s *scenario.Scenario, x scenario.State) {
		s.Follow = &scenario.Follow{Polyline: [][]float64{{0, 0}, {x["x"], x["y"] + 1.5}, {s.Goal["x"], s.Goal["y"]}}, Within: new(0.5)}
	}}},
	"Tolerance.Position": {{"", func(s *scenario.Scenario, x scenario.State) {
		s.Via = via(scenario.State{"x": x["x"], "y": x["y"] + 0.5}, scenario.Tolerance{Position: 0.3})
	}}},
	"Tolerance.Yaw": {{"", func(s *scenario.Scenario, _ scenario.State) { s.Goal["yaw"], s.Tolerance.Yaw = s.Goal["yaw"]+0.2, 0.1 }}},
	"Tolerance.Along": {{"", func(s *scenario.Scenario, _ scenario.State) {
		s.Goal["x"], s.Tolerance = s.Goal["x"]+0.5, scenario.Tolerance{Along: 0.1, Across: 1}
	}}},
	"Tolerance.Across": {{"", func(s *scenario.Scenario, _ scenario.State) {
		s.Goal["y"], s.Tolerance = s.Goal["y"]+0.5, scenario.Tolerance{Along: 1, Across: 0.1}
	}}},
	"Scenario.Approach": {{"", func(s *scenario.Scenario, _ scenario.State) { s.Approach = 4 }}},
	"Target.Approach": {{"", func(s *scenario.Scenario, _ scenario.State) {
		s.Goal, s.Goals = nil, []scenario.Target{{State: s.Goal, Approach: -1}}
	}}},
	"Scenario.Hold": {{"", func(s *scenario.Scenario, _ scenario.State) {
		s.Hold, s.Obstacles = 100, post(s.Goal, 0)
		s.Obstacles[0].Motion = []scenario.Waypoint{{T: 50, Y: 20}, {T: 51}}
	}}},
	"Vehicle.Constraints": {{"limits.power", func(s *scenario.Scenario, _ scenario.State) {
		s.Vehicle.Constraints = []scenario.Constraint{{Name: "power", Value: "speed*accel", Limit: scenario.Range{Min: -0.01, Max: 0.01}}}
	}}},
	"Scenario.Obstacles": {{"", func(s *scenario.Scenario, x scenario.State) { s.Obstacles = post(x, 0) }}},
	"Scenario.Margin":    {{"", func(s *scenario.Scenario, x scenario.State) { s.Obstacles, s.Margin = post(x, 4), new(4.0) }}},
	"Obstacle.Margin": {{"", func(s *scenario.Scenario, x scenario.State) {
		s.Obstacles = post(x, 4)
		s.Obstacles[0].Margin = new(4.0)
	}}},
	"Obstacle.Height": {{"", func(s *scenario.Scenario, x scenario.State) {
		s.Obstacles, s.Vehicle.Shape = post(x, 0), scenario.Prism{Shape: s.Vehicle.Shape, Height: scenario.Range{Max: 2.01}}
		s.Obstacles[0].Height = &scenario.Range{Min: 2, Max: 3}
	}}},
	"Obstacle.Motion": {{"", func(s *scenario.Scenario, x scenario.State) {
		s.Obstacles = post(x, 20)
		s.Obstacles[0].Motion = []scenario.Waypoint{{}, {T: 0.5, Y: -20}}
	}}},
	"Scenario.Map": {{"", func(s *scenario.Scenario, _ scenario.State) {
		s.Map = &scenario.Map{Grid: &scenario.Grid{Width: 3, Height: 1, Resolution: 10, Origin: [3]float64{-15, -5}, Blocked: []bool{false, false, true}}}
	}}},
	"Scenario.Zones": {
		{"zones.max_speed", func(s *scenario.Scenario, x scenario.State) { s.Zones = around(x, scenario.Zone{MaxSpeed: new(0.1)}) }},
		{"", func(s *scenario.Scenario, x scenario.State) {
			s.Zones = around(x, scenario.Zone{Direction: &scenario.Direction{Angle: 3}, Backtrack: 9})
		}},
	},
	"Scenario.Bounds": {{"", func(s *scenario.Scenario, x scenario.State) {
		s.Bounds, s.Tolerance.Position = &scenario.Bounds{Min: []float64{-1, -1}, Max: []float64{x["x"], 9}}, 9
	}}},
	"Vehicle.Parameters": {{"", func(s *scenario.Scenario, _ scenario.State) { s.Vehicle.Parameters["wheelbase"] = []float64{30} }}},
	"Vehicle.Shape": {{"", func(s *scenario.Scenario, x scenario.State) {
		s.Obstacles, s.Vehicle.Shape = post(x, 4), scenario.Ball{Radius: 4.5}
	}}},
}

// notRules says why each other field needs no breach.
var notRules = map[string]string{
	"Scenario.Version": isLabel, "Scenario.Warning": isLabel, "Scenario.Name": isLabel, "Obstacle.Name": isLabel, "Member.Name": isLabel,
	"Scenario.Cost": isWish, "Scenario.PreferredMargin": isWish, "Tolerance.AnyYaw": "it only allows more",
	"Scenario.Vehicle": hasParts, "Scenario.Tolerance": hasParts, "Scenario.Fleet": hasParts,
	"Target.State": hasParts, "Target.Tolerance": hasParts, "Obstacle.Shape": hasParts,
	"Vehicle.Limits": "each has a test below", "Scenario.MaxGearChanges": needsReverse, "Scenario.MaxReverse": needsReverse, "Vehicle.GearChangeTime": needsReverse,
	"Vehicle.Model": isCompiled, "Vehicle.Attachments": isCompiled, "Vehicle.Trailers": isCompiled, "Vehicle.Equations": isCompiled, "Vehicle.Custom": isCompiled,
}

const (
	isLabel      = "it is a label"
	needsReverse = "its breach needs a trajectory that reverses: see TestCheckJudgesTheGears"
	isWish       = "it is a wish"
	hasParts     = "its parts have breaches"
	isCompiled   = "it becomes equations, limits and shapes"
)

func TestEveryKeyIsARuleWithABreachOrIsNone(t *testing.T) {
	for _, value := range []any{scenario.Scenario{}, scenario.Target{}, scenario.Tolerance{}, scenario.Obstacle{}, scenario.Vehicle{}, scenario.Member{}} {
		for field := range reflect.TypeOf(value).Fields() {
			key := reflect.TypeOf(value).Name() + "." + field.Name
			if _, ofMember := value.(scenario.Member); ofMember && field.Name != "Name" { // each breach is also made in a fleet
				key = "Scenario." + field.Name
			}
			if field.IsExported() && breaches[key] == nil && notRules[key] == "" {
				t.Errorf("%s is new: give it a breach, and have check judge it or list it as unjudged; or else say why it is no rule", key)
			}
		}
	}
}

// inFleet moves the route into the one member of a fleet.
func inFleet(s *scenario.Scenario) *scenario.Scenario {
	s = s.Clone()
	member := scenario.Member{Name: "one"}
	for field, value := range reflect.ValueOf(&member).Elem().Fields() {
		if own := reflect.ValueOf(s).Elem().FieldByName(field.Name); field.Name != "Name" && field.Name != "Vehicle" {
			value.Set(own)
			own.SetZero()
		}
	}
	s.Fleet = []scenario.Member{member}
	return s
}

// everyKind is the kinds of trajectory that check reads.
var everyKind = []string{"states and inputs", "poses", "a path", "a fleet", "a fleet's poses"}

// eachCheck has a result judged as each of the kinds.
func eachCheck(t *testing.T, s *scenario.Scenario, r *obca.Result, kinds []string, visit func(kind string, report *obca.Report, err error)) {
	t.Helper()
	samples, err := r.Resample(0.1)
	if err != nil {
		t.Fatal(err)
	}
	poses := obca.PoseTrack{T: samples.T}
	placing := func(name string) bool {
		return len(name) == 1 && name >= "x" || strings.HasSuffix(name, "yaw") || name == "steer" && s.Vehicle.Model == "articulated"
	}
	poses.Names = slices.DeleteFunc(slices.Clone(r.StateNames), func(name string) bool { return !placing(name) })
	for _, x := range samples.States {
		var row []float64
		for _, name := range poses.Names {
			row = append(row, x[slices.Index(r.StateNames, name)])
		}
		poses.Rows = append(poses.Rows, row)
	}
	path, ctx := obca.PoseTrack{Names: poses.Names, Rows: poses.Rows}, t.Context()
	checks := map[string]func() (*obca.Report, error){
		"states and inputs": func() (*obca.Report, error) { return obca.Check(ctx, s, r.Trajectory) },
		"poses":             func() (*obca.Report, error) { return obca.CheckPoses(ctx, s, poses) },
		"a path":            func() (*obca.Report, error) { return obca.CheckPoses(ctx, s, path) },
		"a fleet":           func() (*obca.Report, error) { return obca.CheckFleet(ctx, inFleet(s), []obca.Trajectory{r.Trajectory}) },
		"a fleet's poses":   func() (*obca.Report, error) { return obca.CheckFleetPoses(ctx, inFleet(s), []obca.PoseTrack{poses}) },
	}
	for _, kind := range kinds {
		report, err := checks[kind]()
		visit(kind, report, err)
	}
}

func mustAllPass(t *testing.T, s *scenario.Scenario, r *obca.Result) {
	t.Helper()
	eachCheck(t, s, r, everyKind, func(kind string, report *obca.Report, err error) {
		if err != nil || report.Status != obca.OK || kind != "a path" && len(report.Unjudged) > 0 {
			t.Errorf("as %s, an honest trajectory gets %+v, %v", kind, report, err)
		}
	})
}

// mustNonePass lets only a path leave the rule unjudged, or be refused for its lack of times. A fleet may refuse a goal that moves.
func mustNonePass(t *testing.T, s *scenario.Scenario, r *obca.Result, kinds []string, unjudged string) {
	t.Helper()
	eachCheck(t, s, r, kinds, func(kind string, report *obca.Report, err error) {
		switch {
		case err != nil:
			if !strings.Contains(err.Error(), "no times") && !strings.Contains(err.Error(), "hold their goals") {
				t.Errorf("as %s: %v", kind, err)
			}
		case report.Status == obca.OK && (kind != "a path" || unjudged == "" || !slices.ContainsFunc(report.Unjudged, func(rule string) bool { return strings.HasSuffix(rule, unjudged) })):
			t.Errorf("as %s it passes, with %q unjudged", kind, report.Unjudged)
		}
	})
}

func TestCheckJudgesEachRuleOrSaysThatItCannot(t *testing.T) {
	s := openGround(t, scenario.State{"x": 6, "y": 1.5, "yaw": 0.6})
	r := planOK(t, s, alone)
	mustAllPass(t, s, r)
	halfway, _, _ := r.Sample(r.Duration / 2)
	x := scenario.State{}
	for i, name := range r.StateNames {
		x[name] = halfway[i]
	}
	for key, list := range breaches {
		t.Run(key, func(t *testing.T) {
			t.Parallel()
			for _, b := range list {
				spoilt := s.Clone()
				b.spoil(spoilt, x)
				mustNonePass(t, spoilt, r, everyKind, b.unjudged)
			}
		})
	}
}

func TestCheckPassesAStopThatIsMade(t *testing.T) {
	for _, tolerance := range []float64{0, 0.4} {
		s := openGround(t, scenario.State{"x": 6, "y": 0})
		s.Via = via(scenario.State{"x": 3, "speed": 0, "steer": 0}, scenario.Tolerance{Position: tolerance})
		mustAllPass(t, s, planOK(t, s, alone))
	}
}

func TestCheckJudgesEachLimitOrSaysThatItCannot(t *testing.T) {
	// The names under which a path lists a limit, where they are not its key.
	unjudged := map[string]string{"omni/accel": "ax", "rotor_speed": "rotor1", "velocity": "vx", "body_rate": "p", "tilt": "roll", "wheel_speed": "wheel_speed on the left"}
	examples := map[string]*scenario.Scenario{}
	for _, name := range scenario.ExampleNames() {
		s := example(t, name)
		s.Vehicle.Trailers = nil
		examples[s.Vehicle.Model] = &scenario.Scenario{Vehicle: s.Vehicle}
	}
	for _, spec := range builtin.All() {
		t.Run(spec.Name, func(t *testing.T) {
			t.Parallel()
			s := examples[spec.Name]
			if s == nil {
				t.Fatal("no example has this vehicle")
			}
			maps.DeleteFunc(s.Vehicle.Limits, func(key string, _ scenario.Range) bool { return key == builtin.JerkLimit.Key })
			s.Start, s.Goal = scenario.State{"x": 0, "y": 0}, scenario.State{"x": 3, "y": 0.4, "yaw": 0.2}
			if spec.Dim == 3 {
				s.Start["z"], s.Goal["z"] = 0, 1
			} else if len(spec.Bodies) > 1 {
				s.Goal["x"], s.Goal["y"], s.Tolerance.Yaw = 8, 1, 0.15
			}
			r, kinds := planOK(t, s, alone), everyKind[:3]
			if !*long && spec.Name != "car" { // a fit that must fail is slow, and knows no kind of vehicle
				kinds = kinds[:1]
			}
			for _, limit := range spec.Limits {
				if limit == builtin.JerkLimit { // it changes the states, so the trajectory is another vehicle's
					continue
				}
				t.Run(limit.Key, func(t *testing.T) {
					spoilt, name := s.Clone(), limit.Key
					spoilt.Vehicle.Limits[name] = scenario.Range{Min: -0.004, Max: 0.004}
					if limit.Needs != "" {
						spoilt.Vehicle.Parameters = map[string][]float64{limit.Needs: {0.5}}
					}
					if name == "rotor_speed" {
						hover := compiled(t, s).RestInputs()[0]
						spoilt.Vehicle.Limits[name] = scenario.Range{Min: hover - 0.1, Max: hover + 0.1}
					}
					mustNonePass(t, spoilt, r, kinds, "limits."+cmp.Or(unjudged[spec.Name+"/"+name], unjudged[name], name))
				})
			}
		})
	}
}
