package obca_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

const (
	robot = `vehicle: {model: diffdrive, shape: {box: {size: [0.9, 0.6]}},
  limits: {speed: [-0.6, 0.8], accel: 0.5, yaw_rate: 1, yaw_accel: 1.5}}
start: {x: 0, y: 0}` + "\n"
	sweeper = "obstacles: [{name: sweeper, circle: {radius: 0.5}, motion: [{t: 0, x: 4, y: -12}, {t: 24, x: 4, y: 12}]}]\n"
	fastCar = `vehicle: {model: car, wheelbase: 2.7, shape: {box: {min: [-1, -1], max: [3.7, 1]}}, limits: {speed: 15, accel: 3, steer: 0.6, steer_rate: 0.6%s}}
start: {x: 0, y: 0, speed: 14}
goal: {x: 45, y: 35, yaw: 1.5708, speed: 10}` + "\n"
)

func parse(t *testing.T, text string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse([]byte(text), "scene.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func speedAt(r *obca.Result, time float64) float64 { return instantAt(r, time)["speed"] }

func TestEachKeyDoesWhatItSays(t *testing.T) {
	for name, c := range map[string]struct {
		text  string
		holds func(r *obca.Result) bool
	}{
		"lateral_accel": {strings.Replace(fastCar, "%s", ", lateral_accel: 4", 1), func(r *obca.Result) bool { return math.Abs(r.MaxLateralAccel-4) < 0.05 }},
		"jerk": {strings.Replace(carFromOrigin, "accel: 1,", "accel: 1, jerk: 0.5,", 1) + "goal: {x: 20, y: 0}", func(r *obca.Result) bool {
			return r.StateNames[5] == "accel" && r.InputNames[0] == "jerk" && math.Abs(r.Duration-14) < 0.3 // 10 s, and 4 s for the ramps
		}},
		"reverse": {robot + "goal: {x: -12, y: 0}\ncost: {reverse: 2}", func(r *obca.Result) bool { return r.ReverseDistance < 0.5 }},
		"distance": {robot + "goal: {x: 5, y: 5}\ncost: {distance: 20}", func(r *obca.Result) bool {
			return r.Distance < 1.005*math.Hypot(5, 5) && r.Cost > r.Duration+20*r.Distance
		}},
		"gear_change": {carFromOrigin + "goal: {x: 0, y: 1, yaw: 3.14}\ncost: {gear_change: 30}", func(r *obca.Result) bool { return r.GearChanges == 0 }},
		"the figures of a run backwards": {carFromOrigin + "goal: {x: -7, y: 0}", func(r *obca.Result) bool {
			return math.Abs(r.Distance-7)+math.Abs(r.ReverseDistance-7)+r.MaxLateralAccel < 0.01 && r.GearChanges == 0
		}},
		"room where there is room": {robot + "goal: {x: 9, y: 0}\npreferred_margin: 0.7\nobstacles: [{point: [4, 0.1]}]", func(r *obca.Result) bool { return *r.MinClearance > 0.62 }},
		"the middle of a door": {robot + "goal: {x: 9, y: 1}\npreferred_margin: 0.7\nobstacles: [{polyline: [[4, 2], [4, 30]]}, {polyline: [[4, 1], [4, -30]]}]",
			func(r *obca.Result) bool { return *r.MinClearance > 0.16 }},
		"round, not between": {robot + "goal: {x: 16, y: 0}\npreferred_margin: 0.6\nobstacles: [{circle: {center: [8, 0.7], radius: 0.3}}, {circle: {center: [8, -0.7], radius: 0.3}}]",
			func(r *obca.Result) bool { return *r.MinClearance > 0.5 }},
		"an absurd preference": {robot + "goal: {x: 9, y: 0}\npreferred_margin: 1e9\nobstacles: [{point: [4, 0.1]}]", func(r *obca.Result) bool { return r.Duration < 30 }},
		"a wider margin":       {robot + "goal: {x: 9, y: 0}\nobstacles: [{point: [4, 0.1], margin: 1}]", func(r *obca.Result) bool { return math.Abs(*r.MinClearance-1) < 0.05 }},
		"a cloud's margin": {robot + "goal: {x: 9, y: 0}\nobstacles: [{cloud: {points: [[4, 0.1], [4.1, 0.2], [4.2, 0]]}, margin: 1}, {cloud: {points: [[4, 3]]}}]",
			func(r *obca.Result) bool { return *r.MinClearance > 0.999 }},
		"a narrower margin": {robot + "goal: {x: 9, y: 0}\nmargin: 0.5\nobstacles: [{polyline: [[4, 0.35], [4, 30]], margin: 0}, {polyline: [[4, -0.35], [4, -30]], margin: 0.02}]",
			func(r *obca.Result) bool { return r.Distance < 9.01 }},
		"via without a stop": {carFromOrigin + "goal: {x: 40, y: 0}\nvia: [{x: 13, y: 5}, {x: 27, y: -4}]", func(r *obca.Result) bool {
			return speedAt(r, r.ViaTimes[0]) > 1.9 && speedAt(r, r.ViaTimes[1]) > 1.9
		}},
		"via with a stop":       {carFromOrigin + "goal: {x: 20, y: 0}\nvia: [{x: 10, y: 0, speed: 0}]", func(r *obca.Result) bool { return math.Abs(r.Duration-14) < 0.3 }},
		"via a line":            {robot + "goal: {x: 6, y: 0}\nvia: [{y: 3}]", func(r *obca.Result) bool { return r.Distance < 9.5 }},
		"a round trip":          {robot + "goal: {x: 0, y: 0}\nvia: [{x: 3, y: 0}, {x: 3, y: 3}, {x: 3, y: 3}, {x: 0, y: 3}]", func(r *obca.Result) bool { return r.Distance < 14 }},
		"via the ends":          {robot + "goal: {x: 4, y: 0}\nvia: [{x: 0, y: 0}, {x: 4, y: 0}]", func(r *obca.Result) bool { return r.ViaTimes[0] == 0 && r.Distance < 4.01 }},
		"via behind a wall":     {carFromOrigin + "goal: {x: 0, y: 24}\nvia: [{x: 0, y: 12}]\nobstacles: [{polyline: [[-60, 5], [15, 5]]}, {polyline: [[-15, 19], [60, 19]]}]", func(r *obca.Result) bool { return r.GearChanges == 0 }},
		"via among traffic":     {robot + sweeper + "goal: {x: 8, y: 0}\nvia: [{x: 0, y: 3}, {x: 4, y: 0}]", func(r *obca.Result) bool { return r.Duration < 25 }},
		"the goal that is free": {robot + "goals: [{x: 2, y: 0}, {x: -9, y: 0}, {x: 4, y: 3}]\nobstacles: [{point: [2, 0]}]", func(r *obca.Result) bool { return *r.GoalIndex == 2 }},
		"the goal on this side": {robot + "goals: [{x: 0, y: 2}, {x: 6, y: 0}]\nobstacles: [{polyline: [[-20, 1], [20, 1]]}]", func(r *obca.Result) bool { return *r.GoalIndex == 1 }},
		"any yaw":               {robot + "goal: {x: 0, y: 5, yaw: any}", func(r *obca.Result) bool { return math.Abs(r.States[len(r.T)-1][2]) > 1 }},
		"a rectangle":           {robot + "goal: {x: 9, y: 1, tolerance: {along: 5, across: 0.02}}", func(r *obca.Result) bool { return r.Distance < 4.5 }},
		"an approach":           {carFromOrigin + "goal: {x: 12, y: 6, yaw: 1.5708, approach: -2}", func(r *obca.Result) bool { return r.ReverseDistance >= 2 }},
		"too near to approach":  {robot + "goal: {x: 0.2, y: 0, approach: 1}", func(r *obca.Result) bool { return r.ReverseDistance > 0.79 }},
		"a hold":                {robot + sweeper + "goal: {x: 4, y: 0}\nhold: 20", func(r *obca.Result) bool { return r.Duration > 12 && r.Warnings == nil }},
		"a hold that is short":  {robot + sweeper + "goal: {x: 4, y: 0}\nhold: 2", func(r *obca.Result) bool { return r.Duration < 7 }},
		"a hold where it is":    {strings.Replace(robot, "x: 0", "x: 4", 1) + sweeper + "goal: {x: 4, y: 0}\nhold: 20", func(r *obca.Result) bool { return r.Distance > 1 }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if r := planWithManners(t, parse(t, c.text)); r.Status != obca.OK || !c.holds(r) {
				r.Trajectory = obca.Trajectory{}
				shown, _ := json.Marshal(r)
				t.Error(string(shown))
			}
		})
	}
}

func TestWarningsAndFailuresNameTheKey(t *testing.T) {
	for text, words := range map[string][]string{
		strings.Replace(fastCar, "%s", "", 1):                                                       {"over 1 g", "lateral_accel"},
		robot + "goal: {x: -12, y: 0}":                                                              {"in reverse", "cost.reverse"},
		robot + sweeper + "goal: {x: 4, y: 0}":                                                      {"sweeper reaches the parked vehicle 4.6 s after", "hold"},
		robot + "goal: {x: 4, y: 0}\nobstacles: [{name: post, point: [4.4, 0]}]":                    {"overlaps post", "0 was assumed", "yaw: any"},
		robot + "goal: {x: 9, y: 0}\nvia: [{x: 4, y: 0}]\nobstacles: [{name: post, point: [4, 0]}]": {"via point 1 overlaps post"},
		robot + "goal: {x: 9, y: 0, approach: 3}\nobstacles: [{point: [7, 0]}]":                     {"approach is blocked"},
		robot + "goals: [{x: 4, y: 0}, {x: 4.1, y: 0}]\nobstacles: [{name: post, point: [4, 0]}]":   {"any of the 2 goals", "post"},
		robot + "goal: {x: 9, y: 0}\nobstacles: [{name: person, point: [0, 0.8], margin: 1}]":       {"start is only 0.5 m from person", "its margin is 1 m"},
	} {
		r := planWithManners(t, parse(t, text))
		said := r.Message + strings.Join(r.Warnings, "\n")
		if slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(said, word) }) {
			t.Errorf("%q lacks one of %q", said, words)
		}
	}
}

// The verifier is given a trajectory that was planned without the key.
func TestCheckHoldsATrajectoryToEachKey(t *testing.T) {
	const straight = robot + "goal: {x: 4, y: 0}\n"
	for _, c := range []struct {
		planned, checked string
		status           obca.Status
		says             string
	}{
		{straight, straight + "via: [{x: 1.234, y: 0}, {x: 1.25, y: 0}]", obca.OK, ""},
		{straight, straight + "via: [{x: 3, y: 0}, {x: 1, y: 0}]", obca.Failed, "via point 2's position"},
		{straight, straight + "via: [{x: 2, y: 0.1, tolerance: {position: 0.09}}]", obca.Failed, "via point 1's position"},
		{straight, robot + "goals: [{x: 1, y: 1}, {x: 4, y: 0, approach: 3}]", obca.OK, ""},
		{straight, robot + "goal: {x: 4, y: 0, approach: 5}", obca.Failed, "too short"},
		{straight, robot + "goal: {x: 4, y: 0, approach: -1}", obca.Failed, "wrong gear"},
		{robot + "goal: {x: 4, y: 2}", robot + "goal: {x: 4, y: 2, approach: 1}", obca.Failed, "not straight"},
		{straight, robot + "goal: {x: 5, y: 0.03, tolerance: {along: 2, across: 0.02}}", obca.Failed, "goal's position"},
		{straight, straight + sweeper + "hold: 4", obca.OK, ""},
		{straight, straight + sweeper + "hold: 1000", obca.Colliding, "sweeper"},
		{straight, straight + "obstacles: [{point: [2, 0.4]}, {name: person, point: [2, 1], margin: 0.8}]", obca.Tight, "person at"},
		{strings.Replace(fastCar, "%s", "", 1), strings.Replace(fastCar, "%s", ", lateral_accel: 5", 1), obca.Failed, "lateral_accel"},
		{strings.Replace(fastCar, "%s", "", 1), strings.Replace(fastCar, "%s", ", yaw_rate: 0.3", 1), obca.Failed, "yaw_rate"},
	} {
		r, s := planOK(t, parse(t, c.planned), obca.Options{}), parse(t, c.checked)
		report, err := obca.Check(t.Context(), s, r.Trajectory)
		if err != nil || report.Status != c.status || !strings.Contains(report.Message, c.says) {
			t.Errorf("%s\n%+v, %v", c.checked, report, err)
		}
		samples, _ := r.Resample(0.05)
		poses := obca.PoseTrack{T: samples.T, Names: r.StateNames[:3]}
		for _, x := range samples.States {
			poses.Rows = append(poses.Rows, x[:3])
		}
		if report, err = obca.CheckPoses(t.Context(), s, poses); err != nil || report.Status != c.status {
			t.Errorf("as poses: %s\n%+v, %v", c.checked, report, err)
		}
	}
}

func TestReplanningKeepsToTheRoute(t *testing.T) {
	s := parse(t, robot+`via: [{x: 3, y: 2, tolerance: {position: 0.2}}]
goals: [{x: -20, y: 0}, {x: 6, y: 0, yaw: -1.5708, approach: 1, tolerance: {position: 0.05, yaw: 0.02}}]
preferred_margin: 0.5
obstacles: [{point: [2, 0.9]}]`)
	planner, _ := obca.NewPlanner(obca.Options{})
	r, err := planner.Plan(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	const period = 0.4
	for left := r.Duration - period; left > period; left -= period {
		state, _, _ := r.Sample(period)
		for i, name := range r.StateNames {
			s.Start[name] = state[i]
		}
		if len(s.Via) > 0 && r.ViaTimes[0] <= period {
			s.Via = nil
		}
		if r, err = planner.Replan(t.Context(), s, r, period); err != nil || r.Status != obca.OK || *r.GoalIndex != 1 || !r.Stats.WarmStarted || r.Duration > left+0.2 {
			t.Fatalf("with %.1f s left: %+v, %v", left, r, err)
		}
	}
}
