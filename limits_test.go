package obca_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

func upTo(most float64) scenario.Range { return scenario.Range{Min: -most, Max: most} }

// planWithinLimits wants an ok that dense sampling confirms.
func planWithinLimits(t *testing.T, s *scenario.Scenario) *obca.Result {
	t.Helper()
	r := planOK(t, s, alone)
	for _, fault := range limitFaults(s, r) {
		t.Error(fault)
	}
	return r
}

func TestNoSteeringAtRestCostsLittleTime(t *testing.T) {
	for name, limits := range map[string][]float64{
		"parallel-parking": {0.5, 2, 20}, "reverse-parking": {0.3, 1, 5}, "trailer-dock": {0.3, 2}, "forklift-rack": {2, 10}, "loader-bunker": {0.5, 2}, "busy-street": {0.5},
	} {
		free := planOK(t, example(t, name), alone)
		for _, most := range limits {
			t.Run(fmt.Sprint(name, most), func(t *testing.T) {
				s := example(t, name)
				s.Vehicle.Limits["steer_per_metre"] = upTo(most)
				if r := planWithinLimits(t, s); r.Duration > 2.5*free.Duration {
					t.Errorf("it takes %.1f s, and %.1f s without the limit", r.Duration, free.Duration)
				}
			})
		}
	}
}

func TestTheGearsAreLimited(t *testing.T) {
	for name, change := range map[string]func(s *scenario.Scenario){
		"no change":     func(s *scenario.Scenario) { s.MaxGearChanges = new(0) },
		"one change":    func(s *scenario.Scenario) { s.MaxGearChanges = new(1) },
		"no reverse":    func(s *scenario.Scenario) { s.MaxReverse = new(0.0) },
		"short reverse": func(s *scenario.Scenario) { s.MaxReverse = new(0.8) },
		"slow gearbox":  func(s *scenario.Scenario) { s.Vehicle.GearChangeTime = 0.4 },
		"rolling start": func(s *scenario.Scenario) {
			s.Start["speed"], s.Vehicle.GearChangeTime, s.MaxGearChanges = 0.002, 1, new(1)
		},
		"via": func(s *scenario.Scenario) {
			s.Via, s.MaxGearChanges = via(scenario.State{"x": 5, "y": 0}, scenario.Tolerance{Position: 0.3}), new(0)
		},
		"all, with jerk": func(s *scenario.Scenario) {
			s.MaxGearChanges, s.MaxReverse, s.Vehicle.GearChangeTime = new(2), new(3.0), 0.5
			s.Vehicle.Limits["jerk"], s.Vehicle.Limits["steer_per_metre"] = upTo(2), upTo(1)
		},
	} {
		t.Run(name, func(t *testing.T) {
			for _, goal := range []scenario.State{{"x": 0, "y": 2.5}, {"x": -6, "y": 1}, {"x": 1, "y": 0, "yaw": math.Pi}} {
				s := openGround(t, goal)
				change(s)
				planWithinLimits(t, s)
			}
		})
	}
}

func TestCheckJudgesTheGears(t *testing.T) {
	s := example(t, "reverse-parking")
	s.Vehicle.GearChangeTime, s.Margin = 1, new(0.1)
	r := planWithinLimits(t, s)
	s.MaxGearChanges, s.MaxReverse, s.Margin = new(r.GearChanges), new(r.ReverseDistance+0.002), new(0.05)
	mustAllPass(t, s, r)
	for name, spoil := range map[string]func(s *scenario.Scenario){
		"max_gear_changes": func(s *scenario.Scenario) { *s.MaxGearChanges-- },
		"max_reverse":      func(s *scenario.Scenario) { *s.MaxReverse -= 0.1 },
		"gear_change_time": func(s *scenario.Scenario) { s.Vehicle.GearChangeTime = 2 },
	} {
		spoilt := s.Clone()
		spoil(spoilt)
		mustNonePass(t, spoilt, r, everyKind, name)
		if report, _ := obca.Check(t.Context(), spoilt, r.Trajectory); !strings.Contains(report.Message, name) {
			t.Errorf("the message does not name %s: %s", name, report.Message)
		}
	}
}

func TestCheckSeesAChangeOfGearBetweenKnots(t *testing.T) {
	// The speed 0.1 − t + t² is below 0 for √0.6 s, in which it covers 0.6^1.5/6 m.
	s := openGround(t, scenario.State{"x": 0.1 - 0.5 + 1.0/3, "y": 0, "speed": 0.1, "accel": 1})
	s.Vehicle.Limits["jerk"], s.Vehicle.Limits["accel"], s.Start["speed"], s.Start["accel"] = upTo(2), upTo(1), 0.1, -1
	dip := obca.Trajectory{T: []float64{0, 1}, States: [][]float64{{0, 0, 0, 0.1, 0, -1}, {s.Goal["x"], 0, 0, 0.1, 0, 1}}, Inputs: [][]float64{{2, 0}}}
	reversed := math.Pow(0.6, 1.5) / 6
	for _, c := range []struct {
		changes int
		metres  float64
		want    obca.Status
	}{{2, reversed, obca.OK}, {1, reversed, obca.Failed}, {2, reversed - 0.002, obca.Failed}} {
		s.MaxGearChanges, s.MaxReverse = &c.changes, &c.metres
		if report, err := obca.Check(t.Context(), s, dip); err != nil || report.Status != c.want {
			t.Errorf("with %+v the report is %+v, %v", c, report, err)
		}
	}
}

func TestHonestPosesPassTheLimitsThatAreNotSmooth(t *testing.T) {
	car, drone := openGround(t, scenario.State{"x": 2, "y": 1.5}), example(t, "quadcopter-window")
	car.Vehicle.Limits["steer_per_metre"], drone.Vehicle.Limits["view_angle"] = upTo(1), upTo(0.6)
	drone.Obstacles, drone.Bounds, drone.Start, drone.Goal = nil, nil, scenario.State{"x": 0, "y": 0, "z": 1}, scenario.State{"x": 0, "y": 3, "z": 1}
	for _, s := range []*scenario.Scenario{car, drone} {
		eachCheck(t, s, planWithinLimits(t, s), everyKind[:3], func(kind string, report *obca.Report, err error) {
			if err != nil || report.Status != obca.OK {
				t.Errorf("the %s as %s: %+v, %v", s.Vehicle.Model, kind, report, err)
			}
		})
	}
}

func TestADroneLooksWhereItFlies(t *testing.T) {
	for _, angle := range []float64{0.1, 0.75, math.Pi / 2, 2.5} {
		s := example(t, "quadcopter-window")
		s.Vehicle.Limits["view_angle"], s.Start["yaw"] = upTo(angle), 3
		planWithinLimits(t, s)
	}
}

func TestAStartThatBreaksALimitIsBroughtBackWithAWarning(t *testing.T) {
	car, drone := openGround(t, scenario.State{"x": 6, "y": 0}), example(t, "quadcopter-window")
	car.Start["speed"], car.MaxReverse = -0.8, new(0.0)
	drone.Obstacles, drone.Bounds, drone.Vehicle.Limits["view_angle"], drone.Start["vy"] = nil, nil, upTo(0.5), 0.6
	for name, s := range map[string]*scenario.Scenario{"max_reverse": car, "view_angle": drone} {
		r := planOK(t, s, alone)
		if warnings := append(s.Warnings(), r.Warnings...); !strings.Contains(strings.Join(warnings, "\n"), name) {
			t.Errorf("no warning names %s: %q", name, warnings)
		}
		if stop := 0.8 * 0.8 / 2 / car.Vehicle.Limits["accel"].Max; r.ReverseDistance > 1.05*stop {
			t.Errorf("it reverses %g m, and can stop in %g m", r.ReverseDistance, stop)
		}
	}
}

func TestLimitsThatLeaveNoWayAreNamed(t *testing.T) {
	for _, c := range []struct {
		name   string
		change func(s *scenario.Scenario)
	}{
		{"max_gear_changes", func(s *scenario.Scenario) { s.MaxGearChanges = new(0) }},
		{"max_reverse", func(s *scenario.Scenario) { s.MaxReverse = new(0.0) }},
		{"max_reverse", func(s *scenario.Scenario) { s.MaxReverse = new(0.5) }},
		{"max_reverse", func(s *scenario.Scenario) { s.MaxReverse, s.Approach = new(0.1), -0.2 }},
	} {
		s := example(t, "parallel-parking")
		c.change(s)
		if r, err := obca.Plan(t.Context(), s, alone); err != nil || r.Status != obca.Failed || !strings.Contains(r.Message, c.name) {
			t.Errorf("for %s: %v, %s: %s", c.name, err, r.Status, r.Message)
		}
	}
}

func TestConstraintsHoldOnEveryModel(t *testing.T) {
	for name, c := range map[string]scenario.Constraint{
		"reverse-parking":   {Value: "speed^2*tan(steer)/wheelbase", Limit: upTo(0.1)},
		"trailer-dock":      {Value: "yaw - trailer_yaw", Limit: upTo(0.6)},
		"tugger-train":      {Value: "speed*accel", Limit: upTo(0.2)},
		"forklift-rack":     {Value: "speed*sin(steer)", Limit: upTo(0.3)},
		"loader-bunker":     {Value: "steer", Limit: upTo(0.55)},
		"mecanum-door":      {Value: "vx^2 + vy^2", Limit: upTo(0.25)},
		"robot-in-a-room":   {Value: "speed*yaw_rate", Limit: upTo(0.1)},
		"quadcopter-window": {Value: "vz", Limit: upTo(0.4)},
	} {
		t.Run(name, func(t *testing.T) {
			s := example(t, name)
			c.Name = "own"
			s.Vehicle.Constraints = []scenario.Constraint{c}
			planWithinLimits(t, s)
		})
	}
}

func TestAConstraintReadsThePositionInTheScenariosFrame(t *testing.T) {
	s := openGround(t, scenario.State{"x": 1020, "y": 0})
	s.Start["x"] = 1000
	s.Vehicle.Constraints = []scenario.Constraint{{Name: "hump", Value: "speed + exp(-(x-1010)^2/4)", Limit: scenario.Range{Min: -9, Max: 1.5}}}
	planWithinLimits(t, s)
}

func TestReplansKeepTheLimits(t *testing.T) {
	s := example(t, "reverse-parking")
	s.Vehicle.GearChangeTime, s.Vehicle.Limits["steer_per_metre"], s.MaxGearChanges, s.MaxReverse = 1, upTo(1), new(1), new(9.0)
	planner, err := obca.NewPlanner(alone)
	if err != nil {
		t.Fatal(err)
	}
	const step = 0.7
	r, err := planner.Plan(t.Context(), s)
	for count := 0; err == nil && r.Duration > 2*step; count++ {
		x, _, _ := r.Sample(step)
		for i, name := range r.StateNames {
			s.Start[name] = x[i]
		}
		before := r.Duration
		if r, err = planner.Replan(t.Context(), s, r, step); err != nil || r.Status != obca.OK || r.Duration > before-step/2 || !r.Stats.WarmStarted {
			t.Fatalf("replan %d after a plan of %.2f s: %v, %+v", count, before, err, r)
		}
		if faults := limitFaults(s, r); len(faults) > 0 {
			t.Fatal(faults)
		}
	}
}

func TestAMemberOfAFleetHasItsOwnLimitsOrTheScenarios(t *testing.T) {
	s := openGround(t, nil)
	s.Start, s.MaxReverse, s.Vehicle.GearChangeTime = nil, new(0.0), 0.5
	s.Fleet = []scenario.Member{
		{Name: "forwards", Start: scenario.State{"x": 0, "y": 0}, Goal: scenario.State{"x": -6, "y": 0}},
		{Name: "backwards", Start: scenario.State{"x": 0, "y": 6}, Goal: scenario.State{"x": -6, "y": 6}, MaxReverse: new(7.0), MaxGearChanges: new(2)},
	}
	r, err := obca.Plan(t.Context(), s, alone)
	if err != nil || r.Status != obca.OK {
		t.Fatalf("%v, %+v", err, r)
	}
	for i, own := range r.Vehicles {
		if faults := limitFaults(s.Alone(i), own); len(faults) > 0 || own.ReverseDistance > 1 != (i == 1) {
			t.Errorf("%s reverses %g m: %q", own.Name, own.ReverseDistance, faults)
		}
	}
}

func TestADronesSamplesHaveItsAcceleration(t *testing.T) {
	const step = 1e-5
	r := planOK(t, example(t, "quadcopter-window"), alone)
	samples, err := r.Resample(0.37)
	if err != nil || len(samples.Accelerations) != len(samples.T) {
		t.Fatalf("%d accelerations for %d samples, %v", len(samples.Accelerations), len(samples.T), err)
	}
	for k, time := range samples.T[:len(samples.T)-1] {
		now, soon := instantAt(r, time), instantAt(r, time+step)
		own, _ := r.Acceleration(time)
		for axis, name := range []string{"vx", "vy", "vz"} {
			if want := (soon[name] - now[name]) / step; math.Abs(own[axis]-want) > 0.01 || !slices.Equal(own[:], samples.Accelerations[k]) {
				t.Errorf("at %.2f s the acceleration is %v or %v, and %s changes by %g", time, own, samples.Accelerations[k], name, want)
			}
		}
	}
}
