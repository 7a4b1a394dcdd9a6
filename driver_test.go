package obca_test

import (
	"context"
	"encoding/json"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

func newDriver(t *testing.T, s *scenario.Scenario, o obca.DriverOptions) *obca.Driver {
	t.Helper()
	d, err := obca.NewDriver(s, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d
}

// roll moves the examples' car on by a period.
func roll(x scenario.State, u map[string]float64, period float64) {
	const steps = 50
	dt := period / steps
	for range steps {
		x["x"] += dt * x["speed"] * math.Cos(x["yaw"])
		x["y"] += dt * x["speed"] * math.Sin(x["yaw"])
		x["yaw"] += dt * x["speed"] * math.Tan(x["steer"]) / 2.7
		x["speed"] += dt * u["accel"]
		x["steer"] += dt * u["steer_rate"]
	}
}

// Plans come when they come, so this asserts nothing about when.
func TestInRealTimeItPlansInTheBackground(t *testing.T) {
	s := openGround(t, scenario.State{"x": 30, "y": 0})
	s.Tolerance = scenario.Tolerance{Position: 0.15, Yaw: 0.08}
	d := newDriver(t, s, obca.DriverOptions{Period: 0.1, Noise: map[string]float64{"x": 0.01, "y": 0.01, "yaw": 0.01}})
	x, plans, crate := scenario.State{"x": 0, "y": 0, "yaw": 0, "speed": 2.03, "steer": 0}, 0, false
	for step := range 3000 {
		m := obca.Measurement{T: 1e9 + 0.1*float64(step), State: x}
		if !crate && x["x"] > 6 {
			s.Obstacles, crate, m.Scene = append(s.Obstacles, box("crate", 17, -1, 18, 0.5)), true, s
		}
		c, err := d.Step(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		if c.Plan != nil {
			plans++
		}
		if step == 0 && (c.Status != obca.Stopping || c.Input["accel"] > -0.5) {
			t.Errorf("with no plan yet, it is %s with %v", c.Status, c.Input)
		}
		if math.Abs(x["x"]-16) < 2 && x["y"] < 1 && x["y"] > -1.5 {
			t.Fatalf("it is on the crate, at %v", x)
		}
		if c.Status == obca.Arrived {
			if plans < 2 || math.Hypot(x["x"]-30, x["y"]) > 0.15 {
				t.Errorf("it ends at %v after %d plans", x, plans)
			}
			return
		}
		roll(x, c.Input, 0.1)
		if c.Status == obca.Driving {
			time.Sleep(time.Millisecond)
		} else {
			time.Sleep(10 * time.Millisecond)
		}
	}
	t.Errorf("it is still at %v", x)
}

func TestAStepAnswersEvenIfItsContextHasEnded(t *testing.T) {
	d := newDriver(t, example(t, "reverse-parking"), obca.DriverOptions{Period: 0.1, Lockstep: true})
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	c, err := d.Step(ended, obca.Measurement{State: scenario.State{"x": -6, "y": 9.5, "yaw": 0, "speed": 1, "steer": 0}})
	if err != nil || c.Status != obca.Stopping || c.Input["accel"] > -0.5 {
		t.Errorf("%v: %+v", err, c)
	}
}

func TestTheDriversErrorsNameTheCause(t *testing.T) {
	car, rolling := example(t, "reverse-parking"), example(t, "reverse-parking")
	rolling.Goal["speed"] = 1
	for says, c := range map[string]struct {
		s *scenario.Scenario
		o obca.DriverOptions
	}{
		"no scenario":       {nil, obca.DriverOptions{Period: 0.1}},
		"the period is 0":   {car, obca.DriverOptions{}},
		"the delay is -1":   {car, obca.DriverOptions{Period: 0.1, Delay: -1}},
		"noise of x is NaN": {car, obca.DriverOptions{Period: 0.1, Noise: map[string]float64{"x": math.NaN()}}},
		"no state":          {car, obca.DriverOptions{Period: 0.1, Noise: map[string]float64{"theta": 1}}},
		"stops at its goal": {rolling, obca.DriverOptions{Period: 0.1}},
		"flight controller": {example(t, "quadcopter-window"), obca.DriverOptions{Period: 0.1}},
	} {
		if _, err := obca.NewDriver(c.s, c.o); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want %q, got %v", says, err)
		}
	}
	d := newDriver(t, car, obca.DriverOptions{Period: 0.1})
	for says, m := range map[string]obca.Measurement{
		"no state":          {State: scenario.State{"sped": 1}},
		"another vehicle":   {Scene: example(t, "trailer-dock")},
		"stops at its goal": {Scene: rolling},
	} {
		if _, err := d.Step(t.Context(), m); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want %q, got %v", says, err)
		}
	}
	d.Close()
	if _, err := d.Step(t.Context(), obca.Measurement{}); err == nil {
		t.Error("a closed driver steps")
	}
}

func TestAWayToBrakeIsSampledLikeAnyTrajectory(t *testing.T) {
	s := openGround(t, scenario.State{"x": 40, "y": 0})
	s.Start["speed"] = 2
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	p, _ := obca.NewPlanner(obca.Options{})
	data, _ := json.Marshal(replan(ended, t, p, s, nil, 0))
	saved, err := obca.ReadResult(data, s)
	if err != nil {
		t.Fatal(err)
	}
	stop := saved.BrakingPlan()
	state, input, err := stop.Sample(1)
	if err != nil || math.Abs(state[3]-1) > 0.03 || math.Abs(input[0]+1) > 0.03 || math.Abs(stop.Duration-2) > 0.05 {
		t.Errorf("after 1 s of %g s: %v, %v, %v", stop.Duration, state, input, err)
	}
	if planOK(t, s, obca.Options{}).BrakingPlan() != nil {
		t.Error("a plan that was found has a way to brake")
	}
}

func standingAt(x, y float64) scenario.State {
	return scenario.State{"x": x, "y": y, "yaw": 0, "speed": 0, "yaw_rate": 0}
}

func TestAPlaceInAnotherFrameIsAnErrorAndTheDriverGoesOn(t *testing.T) {
	const near, far = "goal: {x: 3, y: 0}\n", "{x: 5e5, y: 5.4e6}"
	d := newDriver(t, penned(t, fromOrigin+near), obca.DriverOptions{Period: 0.1, Noise: map[string]float64{"x": 0.01, "y": 0.01}, Lockstep: true})
	for path, m := range map[string]obca.Measurement{
		"goal":     {State: standingAt(5e5, 5.4e6)},
		"goals[1]": {State: standingAt(0, 0), Scene: penned(t, fromOrigin+"goals: [{x: 3, y: 0}, "+far+"]")},
		"via[0]":   {Scene: penned(t, fromOrigin+near+"via: ["+far+"]")},
		"goal: it": {State: scenario.State{"x": math.NaN()}, Scene: penned(t, "start: "+far+"\ngoal: "+far)},
	} {
		if _, err := d.Step(t.Context(), m); err == nil || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), "same frame") {
			t.Errorf("%s: %v", path, err)
		}
	}
	if c, err := d.Step(t.Context(), obca.Measurement{State: standingAt(0, 0)}); err != nil || c.Status != obca.Driving {
		t.Fatalf("%v: %+v", err, c)
	}
	// Both may move to another frame at once. The filter believes the second such measurement.
	m := obca.Measurement{State: standingAt(1e10, 1e10), Scene: penned(t, fromOrigin+"goal: {x: 10000000003, y: 1e10}")}
	for step := range 20 {
		m.T += 0.1
		c, err := d.Step(t.Context(), m)
		if err != nil || step == 0 && !strings.Contains(c.Message, "km from its goal") {
			t.Fatalf("%v: %+v", err, c)
		}
		m.Scene = nil
		if c.Status == obca.Driving {
			return
		}
	}
	t.Error("it does not set out in the new frame")
}

func TestAManoeuvreOfDaysIsNotDriven(t *testing.T) {
	s := penned(t, fromOrigin+"goal: {x: -200, y: 0}")
	s.Vehicle.Limits["speed"] = scenario.Range{Min: -0.002, Max: 0.002}
	c, err := newDriver(t, s, obca.DriverOptions{Period: 0.1, Lockstep: true}).Step(t.Context(), obca.Measurement{State: standingAt(0, 0)})
	if err != nil || c.Status != obca.Waiting || !strings.Contains(c.Message, "hours") {
		t.Errorf("%v: %+v", err, c)
	}
}

func TestADriverThatCannotPlanGivesTheReason(t *testing.T) {
	d := newDriver(t, penned(t, fromOrigin+"goal: {x: 10, y: 0}"), obca.DriverOptions{Period: 0.1, Lockstep: true})
	if c, err := d.Step(t.Context(), obca.Measurement{State: standingAt(0, 0)}); err != nil || c.Status != obca.Waiting || c.Reason != obca.NoWay {
		t.Errorf("%v: %+v", err, c)
	}
	m := obca.Measurement{T: 0.1, State: standingAt(0, 0), Scene: penned(t, fromOrigin+"goal: {x: 3, y: 0}")}
	if c, err := d.Step(t.Context(), m); err != nil || c.Status != obca.Driving || c.Reason != "" {
		t.Errorf("%v: %+v", err, c)
	}
}

// The robot stands in the post, on its way or at its goal.
func TestAVehicleThatMovesOutOfAnOverlapIsNotSaidToStand(t *testing.T) {
	for _, goal := range []string{"{x: 0, y: 5}", "{x: 3.8, y: 5, tolerance: {position: 0.3}}"} {
		for _, period := range []float64{0.01, 0.1, 0.3} {
			d, x, moved := newDriver(t, penned(t, fromOrigin+"goal: "+goal), obca.DriverOptions{Period: period, Lockstep: true}), standingAt(3.8, 5), false
			for now := 0.0; now < 0.5; now += period {
				c, err := d.Step(t.Context(), obca.Measurement{T: now, State: x})
				if err != nil {
					t.Fatal(err)
				}
				if accel := c.Input["accel"]; accel < -0.5 && x["speed"] <= 0 {
					moved = true
					if c.Status == obca.Waiting || c.Status == obca.Arrived {
						t.Errorf("goal %s, period %g: at %.2f s it is %s with %v at %v", goal, period, now, c.Status, c.Input, x)
					}
				}
				x["x"] += period * (x["speed"] + period*c.Input["accel"]/2)
				x["speed"] += period * c.Input["accel"]
			}
			if !moved {
				t.Errorf("goal %s, period %g: it stays in the post", goal, period)
			}
		}
	}
}
