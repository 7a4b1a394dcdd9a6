package obca_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

// laneToCheck is a straight run of 4 m from rest to rest, past a post.
func laneToCheck(postY float64) *scenario.Scenario {
	s, _ := scenario.Example("reverse-parking")
	s.Start, s.Goal, s.Bounds = scenario.State{"x": 0, "y": 0}, scenario.State{"x": 4, "y": 0}, nil
	s.Obstacles = []scenario.Obstacle{{Name: "post", Shape: scenario.Point{5, postY}}}
	return s
}

func runToCheck() obca.Trajectory {
	return obca.Trajectory{
		T:      []float64{0, 2, 4},
		States: [][]float64{{0, 0, 0, 0, 0}, {2, 0, 0, 2, 0}, {4, 0, 0, 0, 0}},
		Inputs: [][]float64{{1, 0}, {-1, 0}},
	}
}

func ExampleCheckPoses() {
	s, _ := scenario.Example("reverse-parking")
	s.Start, s.Goal = scenario.State{"x": -6, "y": 7}, scenario.State{"x": 6, "y": 7}
	report, err := obca.CheckPoses(context.Background(), s, obca.PoseTrack{
		T:     []float64{0, 2, 4},
		Names: []string{"x", "y", "yaw"},
		Rows:  [][]float64{{-6, 7, 0}, {0, 7, 0}, {6, 7, 0}},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%s, with %.2f m of clearance\n", report.Status, *report.MinClearance)
	fmt.Println(report.Violations[0].Kind, "on", report.Violations[0].Name)
	// Output:
	// failed, with 1.00 m of clearance
	// limit on speed
}

func TestCheckStatusFollowsPlan(t *testing.T) {
	for gap, want := range map[float64]obca.Status{0.3: obca.OK, 0.02: obca.Tight, -0.2: obca.Colliding} {
		r, err := obca.Check(t.Context(), laneToCheck(1+gap), runToCheck())
		if err != nil {
			t.Fatal(err)
		}
		if r.Status != want || math.Abs(*r.MinClearance-gap) > 0.002 || math.Abs(r.MaxPenetration-max(-gap, 0)) > 0.002 || r.Closest.Obstacle != "post" {
			t.Errorf("gap %v: %+v", gap, r)
		}
		if bad := want != obca.OK; strings.Contains(r.Message, "post") != bad || (len(r.Contacts) == 1) != bad {
			t.Errorf("gap %v: message %q, contacts %v", gap, r.Message, r.Contacts)
		}
	}
}

func TestCheckListsEachBrokenRule(t *testing.T) {
	s, run := laneToCheck(3), runToCheck()
	s.Vehicle.Limits["speed"], s.Vehicle.Limits["accel"], s.Goal["y"] = scenario.Range{Max: 1.5}, scenario.Range{Min: -0.5, Max: 1}, 1
	run.Inputs[1][1] = 3 // steers through a right angle
	r, err := obca.Check(t.Context(), s, run)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, v := range r.Violations {
		got = append(got, v.Kind+" "+v.Name)
	}
	if want := []string{"goal position", "limit speed", "limit accel", "limit steer_rate", "limit steer", "dynamics "}; r.Status != obca.Failed || !slices.Equal(got, want) {
		t.Errorf("%s with %q, want %q", r.Status, got, want)
	}
	if _, err := json.Marshal(r); err != nil {
		t.Error(err)
	}
}

func TestCheckTakesTimestampsWrappedHeadingsAndMapCoordinates(t *testing.T) {
	s, run := laneToCheck(0), runToCheck()
	s.Start["x"], s.Goal["x"], s.Obstacles[0].Shape = 1e9, 1e9+4, scenario.Point{1e9 + 5, 1.2}
	for k, x := range run.States {
		run.T[k], x[0], x[2] = run.T[k]+1.7e9, x[0]+1e9, 2*math.Pi*float64(k%2)
	}
	r, err := obca.Check(t.Context(), s, run)
	if err != nil || r.Status != obca.OK || !slices.Equal(r.Closest.Point, []float64{1e9 + 5, 1.2}) {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestCheckRefusesMalformedInput(t *testing.T) {
	s, xy := laneToCheck(3), []string{"x", "y", "yaw"}
	for says, p := range map[string]obca.PoseTrack{
		"no poses":          {Names: xy},
		"column for yaw":    {T: []float64{0}, Names: xy[:2], Rows: [][]float64{{0, 0}}},
		`"theta"`:           {T: []float64{0}, Names: []string{"x", "y", "theta"}, Rows: [][]float64{{0, 0, 0}}},
		"twice":             {T: []float64{0}, Names: []string{"x", "y", "y"}, Rows: [][]float64{{0, 0, 0}}},
		"has 2 numbers":     {T: []float64{0}, Names: xy, Rows: [][]float64{{0, 0}}},
		"not finite":        {T: []float64{0}, Names: xy, Rows: [][]float64{{0, math.NaN(), 0}}},
		"does not increase": {T: []float64{1, 1}, Names: xy, Rows: [][]float64{{0, 0, 0}, {1, 0, 0}}},
	} {
		if _, err := obca.CheckPoses(t.Context(), s, p); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("the error %v does not say %q", err, says)
		}
	}
	short := runToCheck()
	short.States[1] = nil
	for _, run := range []obca.Trajectory{{}, short, {T: []float64{0, 1}, States: short.States[:1], Inputs: short.Inputs}} {
		if _, err := obca.Check(t.Context(), s, run); err == nil {
			t.Errorf("%v is accepted", run)
		}
	}
}

func TestCheckPosesFindsWhatLiesBetweenThem(t *testing.T) {
	s := laneToCheck(0.9)
	s.Goal["x"] = 12
	r, err := obca.CheckPoses(t.Context(), s, obca.PoseTrack{T: []float64{0, 12, 12}, Names: []string{"yaw", "x", "y"}, Rows: [][]float64{{0, 0, 0}, {0, 12, 0}, {0, 12, 0}}})
	if err != nil || r.Status != obca.Colliding || math.Abs(r.MaxPenetration-0.1) > 0.002 || !r.Estimated {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestCheckPosesEstimatesImpossibleMotion(t *testing.T) {
	for name, pose := range map[string]func(t float64) []float64{
		"slip":  func(t float64) []float64 { return []float64{0, t / 4, 0} },
		"steer": func(t float64) []float64 { return arc(2, t*t*(6-t)/16) },
		"accel": func(t float64) []float64 { return []float64{2 - math.Abs(t-2), 0, 0} },
		"speed": func(t float64) []float64 { return []float64{t * t * (6 - t) / 2, 0, 0} },
		"steer_rate": func(t float64) []float64 { // a left turn becomes a right turn at once
			p := arc(6, t*t*(6-t)/16-1)
			return []float64{p[0], math.Copysign(p[1], t-2), math.Abs(p[2])}
		},
	} {
		p := obca.PoseTrack{Names: []string{"x", "y", "yaw"}}
		for k := range 41 {
			p.T, p.Rows = append(p.T, float64(k)/10), append(p.Rows, pose(float64(k)/10))
		}
		r, err := obca.CheckPoses(t.Context(), laneToCheck(9), p)
		if err != nil || !slices.ContainsFunc(r.Violations, func(v obca.Violation) bool { return v.Name == name && v.Estimated }) {
			t.Errorf("%s is not reported: %+v, %v", name, r, err)
		}
	}
}

// arc is the pose after so many metres of a left turn from the origin.
func arc(radius, metres float64) []float64 {
	return []float64{radius * math.Sin(metres/radius), radius * (1 - math.Cos(metres/radius)), metres / radius}
}

// between moves the scenario's ends to those of the poses.
func between(s *scenario.Scenario, p obca.PoseTrack) *scenario.Scenario {
	s.Start, s.Goal = scenario.State{}, scenario.State{}
	for i, name := range p.Names {
		s.Start[name], s.Goal[name] = p.Rows[0][i], p.Rows[len(p.Rows)-1][i]
	}
	return s
}

func TestCheckPosesSaysWhenRowsAreTooSparse(t *testing.T) {
	bend := [][]float64{arc(8, 0), arc(8, 3), arc(8, 6)}
	outside := scenario.Point{9.1*math.Sin(1.5/8) + 0.2, 8 - 9.1*math.Cos(1.5/8)}
	for name, c := range map[string]struct {
		times  []float64
		rows   [][]float64
		post   scenario.Point
		sparse bool
	}{
		"a bend in the open":         {[]float64{0, 4, 8}, bend, scenario.Point{0, 30}, false},
		"a post outside the chord":   {[]float64{0, 4, 8}, bend, outside, true},
		"times in milliseconds":      {[]float64{0, 4000, 8000}, bend, scenario.Point{0, 30}, true},
		"a long wait":                {[]float64{0, 4000, 4004, 4008}, slices.Concat(bend[:1], bend), scenario.Point{0, 30}, false},
		"a shuffle that is left out": {[]float64{0, 9}, [][]float64{{0, 0, 0}, {0, 0.2, 0}}, scenario.Point{0, 30}, true},
		"a turn that is left out":    {[]float64{0, 9}, [][]float64{{0, 0, 0}, {0, 0, 0.3}}, scenario.Point{0, 30}, true},
	} {
		p := obca.PoseTrack{T: c.times, Names: []string{"x", "y", "yaw"}, Rows: c.rows}
		s := between(laneToCheck(0), p)
		s.Vehicle.Shape, s.Obstacles[0].Shape = scenario.Ball{Radius: 1.15}, c.post
		r, err := obca.CheckPoses(t.Context(), s, p)
		if err != nil || strings.Contains(r.Message, "too sparse to tell") != c.sparse || (r.Status == obca.OK) == c.sparse {
			t.Errorf("%s: %+v, %v", name, r, err)
		}
	}
}

func TestCheckPosesJudgesThePathWhereThereAreNoTimes(t *testing.T) {
	for radius, want := range map[float64]obca.Status{3.95: obca.OK, 3.3: obca.Failed} { // the least is 3.947 m
		p := obca.PoseTrack{Names: []string{"x", "y", "yaw"}}
		for k := range 61 { // out along the arc, and straight back
			pose, back := arc(radius, float64(min(k, 40))/10), float64(max(k-41, 0))/10
			p.Rows = append(p.Rows, []float64{pose[0] - back*math.Cos(pose[2]), pose[1] - back*math.Sin(pose[2]), pose[2]})
		}
		s := between(laneToCheck(30), p)
		r, err := obca.CheckPoses(t.Context(), s, p)
		if err != nil || r.Status != want || !r.Untimed || want == obca.Failed && r.Violations[0].Name != "steer" {
			t.Errorf("a radius of %v: %+v, %v", radius, r, err)
		}
		s.Obstacles[0].Motion = []scenario.Waypoint{{}, {T: 1, X: 1}}
		if _, err := obca.CheckPoses(t.Context(), s, p); err == nil || !strings.Contains(err.Error(), "post moves") {
			t.Errorf("with a moving obstacle: %v", err)
		}
	}
}

func TestCheckPosesFollowsAPathIntoACusp(t *testing.T) {
	for last := 0.003; last < 0.02; last += 0.004 { // the step into the cusp
		p := obca.PoseTrack{Names: []string{"x", "y", "yaw"}}
		for _, x := range slices.Concat([]float64{0, 0.5, 0.9, 1 - last}, slices.Repeat([]float64{1}, 12), []float64{0.986, 0.9, 0.5}) {
			p.Rows = append(p.Rows, []float64{x, 0, 0})
		}
		if r, err := obca.CheckPoses(t.Context(), between(laneToCheck(30), p), p); err != nil || r.Status != obca.OK {
			t.Errorf("after a step of %.3f m: %+v, %v", last, r, err)
		}
	}
}

func TestCheckPosesTakesADronesYawFromTheScenario(t *testing.T) {
	s := example(t, "quadcopter-window")
	s.Vehicle.Shape, s.Bounds, s.Obstacles = scenario.Box{Size: []float64{2, 0.3, 0.2}}, nil, []scenario.Obstacle{box("wall", -5, 0.5, 0, 5, 1.5, 3)}
	p := obca.PoseTrack{T: []float64{0, 5}, Names: []string{"x", "y", "z"}, Rows: [][]float64{{0, 0, 1}, {2, 0, 1}}}
	for yaw, want := range map[float64]obca.Status{0: obca.OK, math.Pi / 2: obca.Colliding} {
		between(s, p)
		s.Start["yaw"], s.Goal["yaw"] = yaw, yaw
		if r, err := obca.CheckPoses(t.Context(), s, p); err != nil || r.Status != want {
			t.Errorf("at yaw %v: %+v, %v", yaw, r, err)
		}
	}
	s.Goal["yaw"] = 1
	if _, err := obca.CheckPoses(t.Context(), s, p); err == nil || !strings.Contains(err.Error(), "column for yaw") {
		t.Errorf("with a turn at an unknown time: %v", err)
	}
}

func TestCheckDropsARepeatedKnot(t *testing.T) {
	run := runToCheck()
	run.T, run.States, run.Inputs = slices.Insert(run.T, 2, 2-1e-10), slices.Insert(run.States, 2, run.States[1]), slices.Insert(run.Inputs, 1, []float64{0, 0})
	if r, err := obca.Check(t.Context(), laneToCheck(3), run); err != nil || r.Status != obca.OK {
		t.Errorf("%+v, %v", r, err)
	}
}

// posesAtTheLimits drives with full inputs, and writes every so many hundredths of a second to four decimals.
func posesAtTheLimits(t *testing.T, s *scenario.Scenario, random *rand.Rand, every int) obca.PoseTrack {
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	e, x, u, p := w.System.Evaluator(), w.Start, make([]float64, 2), obca.PoseTrack{Names: []string{"x", "y", "yaw"}}
	round := func(v float64) float64 { return math.Round(v*1e4) / 1e4 }
	for k := range 1501 {
		if k%every == 0 {
			p.T, p.Rows = append(p.T, float64(k)/100), append(p.Rows, []float64{round(x[0]), round(x[1]), round(math.Remainder(x[2], 2*math.Pi))})
			s.Goal = scenario.State{"x": x[0], "y": x[1], "yaw": x[2], "speed": x[3], w.Model.States[4].Name: x[4]}
		}
		for i, state := range w.Model.States[3:] {
			if random.IntN(80) == 0 {
				u[i] = float64(2*random.IntN(2)-1) * w.Model.Inputs[i].Max
			}
			if next := x[3+i] + u[i]/100; next < state.Min || next > state.Max {
				u[i] = 0
			}
		}
		e.Advance(x, u, 0.01, 1, x)
	}
	return p
}

func TestCheckPosesAcceptsTrueMotions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 32 {
		s := laneToCheck(99)
		if limit := (scenario.Range{Min: -1, Max: 1}); i%2 == 1 {
			s.Vehicle.Model, s.Vehicle.Parameters = "diffdrive", nil
			s.Vehicle.Limits = map[string]scenario.Range{"speed": limit, "accel": limit, "yaw_rate": limit, "yaw_accel": limit}
		}
		p := posesAtTheLimits(t, s, random, []int{1, 10, 30, 100}[i/2%4])
		if r, err := obca.CheckPoses(t.Context(), s, p); err != nil || r.Status != obca.OK {
			t.Errorf("%s, poses %v s apart: %+v, %v", s.Vehicle.Model, p.T[1], r, err)
		}
	}
}

// A forklift that no code of the checker knows: its front wheel drives and steers, and its turns are limited by a constraint.
func TestCheckPosesWorksFromAModelsOwnEquations(t *testing.T) {
	turning := func(x []expr.Expr) expr.Expr { return x[3].Mul(x[4].Sin()) }
	forklift := &vehicle.Model{
		Dim:    2,
		States: []vehicle.Variable{{Name: "x"}, {Name: "y"}, {Name: "yaw", Heading: true}, {Name: "wheel", Min: -2, Max: 2}, {Name: "lock", Min: -math.Pi / 2, Max: math.Pi / 2}},
		Inputs: []vehicle.Variable{{Name: "push", Min: -2, Max: 2}, {Name: "twist", Min: -1, Max: 1}},
		Dynamics: func(x, u []expr.Expr) []expr.Expr {
			speed := x[3].Mul(x[4].Cos())
			return []expr.Expr{speed.Mul(x[2].Cos()), speed.Mul(x[2].Sin()), turning(x), u[0], u[1]}
		},
		Poses: func(x []expr.Expr) []vehicle.Pose { return []vehicle.Pose{vehicle.PlanarPose(x[0], x[1], x[2])} },
		Constraints: func(x, _ []expr.Expr) []vehicle.Constraint {
			return []vehicle.Constraint{{Name: "turning", Value: turning(x).Sub(expr.Const(0.5))}}
		},
	}
	for _, c := range []struct {
		wait, turn float64 // it stands while it steers, and then turns on the spot for 4 s
		broken     string
	}{{2, 1.2, ""}, {2, -3, ""}, {2, 1.8, "turning"}, {0, 1.2, "twist"}} {
		p := obca.PoseTrack{Names: []string{"x", "y", "yaw"}}
		for k := range 61 {
			share := max(0, min(1, (float64(k)/10-c.wait)/4))
			p.T, p.Rows = append(p.T, float64(k)/10), append(p.Rows, []float64{0, 0, c.turn * share * share * (3 - 2*share)})
		}
		s := between(&scenario.Scenario{Vehicle: scenario.Vehicle{Custom: forklift, Shape: scenario.Ball{Radius: 1}}}, p)
		s.Goal["lock"] = math.Pi / 2
		r, err := obca.CheckPoses(t.Context(), s, p)
		if err != nil || (r.Status == obca.OK) != (c.broken == "") || !strings.Contains(r.Message, c.broken) {
			t.Errorf("%+v: %+v, %v", c, r, err)
		}
	}
}

func TestCheckPosesSurvivesExtremeNumbers(t *testing.T) {
	random, s := rand.New(rand.NewPCG(9, 9)), laneToCheck(3)
	pick := func() float64 {
		return []float64{0, 0, 1, -1, 4, 5e-324, 1e-9, 1e9, 9e12, -9e12, 1e308}[random.IntN(11)]
	}
	for i := range 60 {
		p := obca.PoseTrack{Names: []string{"x", "y", "yaw"}}
		for range 1 + random.IntN(3) {
			p.T, p.Rows = append(p.T, pick()), append(p.Rows, []float64{pick(), pick(), pick()})
		}
		if slices.Sort(p.T); i%3 == 0 {
			p.T = nil
		}
		if r, err := obca.CheckPoses(t.Context(), s, p); err == nil {
			if _, err := json.Marshal(r); err != nil || r.Status == obca.OK {
				t.Errorf("%+v: %+v, %v", p, r, err)
			}
		}
	}
}
