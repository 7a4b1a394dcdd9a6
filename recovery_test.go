package obca_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// recovered plans, and follows one state through dense samples.
func recovered(t *testing.T, s *scenario.Scenario, name string, limit scenario.Range) *obca.Result {
	t.Helper()
	r, err := obca.Plan(t.Context(), s, obca.Options{})
	if err != nil {
		t.Fatal(err)
	} else if r.Status != obca.OK {
		t.Fatalf("from %v: %s", s.Start, r.Message)
	}
	if !strings.Contains(strings.Join(s.Warnings(), ";"), "beyond its limit") {
		t.Errorf("from %v the warnings are %q", s.Start, s.Warnings())
	}
	samples, _ := r.Resample(0.01)
	for k, i := 0, slices.Index(r.StateNames, name); i >= 0 && k < len(samples.T); k++ {
		low, high, value := limit.Min, limit.Max, samples.States[k][i]
		if samples.T[k] <= 1 {
			low, high = min(low, s.Start[name]), max(high, s.Start[name])
		}
		if value < low-1e-3 || value > high+1e-3 {
			t.Fatalf("from %v, %s is %v at %v s", s.Start, name, value, samples.T[k])
		}
	}
	return r
}

func TestAStartALittleBeyondALimitIsBroughtBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ example, state, limit string }{
		{"reverse-parking", "speed", "speed"}, {"reverse-parking", "steer", "steer"}, {"trailer-dock", "speed", "speed"},
		{"robot-in-a-room", "speed", "speed"}, {"robot-in-a-room", "yaw_rate", "yaw_rate"}, {"mecanum-door", "vy", "vy"},
		{"forklift-rack", "speed", "speed"}, {"loader-bunker", "steer", "steer"}, {"quadcopter-window", "vx", "velocity"},
		{"quadcopter-window", "roll", "tilt"},
	} {
		t.Run(c.example+" "+c.state, func(t *testing.T) {
			for _, share := range []float64{0.1, -0.1, 0.005 + 0.09*random.Float64(), -0.005 - 0.09*random.Float64()} {
				s := example(t, c.example)
				limit := s.Vehicle.Limits[c.limit]
				s.Obstacles, s.Map, s.Bounds = nil, nil, nil
				if s.Vehicle.Model == "articulated" { // its own rear half would be in the way
					s.Vehicle.Attachments["rear_shape"] = scenario.Ball{Radius: 0.5}
				}
				if s.Start[c.state] = limit.Max + share*(limit.Max-limit.Min); share < 0 {
					s.Start[c.state] += limit.Min - limit.Max
				}
				recovered(t, s, c.state, limit)
				if s.Start[c.state] += math.Copysign(0.1, share) * (limit.Max - limit.Min); s.Validate() == nil {
					t.Errorf("%v is taken as a start", s.Start)
				}
			}
		})
	}
}

func TestAStartMayBreakAConstraintALittle(t *testing.T) {
	s := example(t, "trailer-dock")
	s.Obstacles, s.Bounds = nil, nil
	s.Start["speed"], s.Start["trailer_yaw"] = 1, s.Start["yaw"]-s.Vehicle.Limits["hitch_angle"].Max-0.03
	recovered(t, s, "", scenario.Range{})

	s = example(t, "reverse-parking")
	s.Obstacles, s.Bounds, s.Vehicle.Limits["lateral_accel"] = nil, nil, scenario.Range{Min: -0.5, Max: 0.5}
	s.Start["speed"], s.Start["steer"] = 2, math.Atan(0.55*2.7/4)
	recovered(t, s, "", scenario.Range{})
	if s.Start["steer"] = 0.6; !strings.Contains(fmt.Sprint(s.Validate()), "lateral_accel") {
		t.Errorf("got %v", s.Validate())
	}
}

func TestReplanningFromBeyondALimitDoesComeBack(t *testing.T) {
	s := example(t, "reverse-parking")
	s.Obstacles, s.Bounds, s.Start["speed"], s.Goal = nil, nil, 2.2, scenario.State{"x": 40, "y": 9}
	p, _ := obca.NewPlanner(obca.Options{})
	var last *obca.Result
	for range 50 {
		var err error
		if last, err = p.Replan(t.Context(), s, last, 0.1); err != nil || last.Status != obca.OK {
			t.Fatal(err, last.Message)
		}
		s = after(t, s, last, 0.1)
	}
	if s.Start["speed"] > 2.02 {
		t.Errorf("after 5 s the speed is %v", s.Start["speed"])
	}
}

// A car at 2 m/s stops in 2 m, and turning the wheels only brings a corner nearer to the wall.
func TestAMovingStartThatCannotKeepTheMarginIsTight(t *testing.T) {
	for left, want := range map[float64]obca.Status{0.3: obca.OK, 0.15: obca.Tight, 0.03: obca.Tight, -0.3: obca.Failed} {
		s, wall := example(t, "reverse-parking"), 3.7+2+left
		s.Bounds, s.Margin, s.Start, s.Goal = nil, new(0.2), scenario.State{"x": 0, "y": 0, "speed": 2}, scenario.State{"x": -8, "y": 1}
		s.Obstacles = []scenario.Obstacle{{Shape: scenario.Box{Min: []float64{wall, -30}, Max: []float64{wall + 1, 30}}}}
		r, err := obca.Plan(t.Context(), s, obca.Options{})
		if err != nil || r.Status != want {
			t.Errorf("with %v m left: %v: %s: %s", left, err, r.Status, r.Message)
		} else if want == obca.Tight && (*r.MinClearance < left-0.01 || !strings.Contains(r.Message, "too fast")) {
			t.Errorf("with %v m left the clearance is %v: %s", left, *r.MinClearance, r.Message)
		}
	}
}

func TestAMovingStartIsNoExcuseForANarrowDoor(t *testing.T) {
	s := example(t, "reverse-parking")
	s.Margin, s.Start, s.Goal = new(0.2), scenario.State{"x": 0, "y": 0, "speed": 2}, scenario.State{"x": 15, "y": 0}
	s.Bounds = &scenario.Bounds{Min: []float64{-1, -2}, Max: []float64{16, 2}}
	s.Obstacles = []scenario.Obstacle{{Shape: scenario.Box{Min: []float64{7, 1.15}, Max: []float64{8, 9}}}, {Shape: scenario.Box{Min: []float64{7, -9}, Max: []float64{8, -1.15}}}}
	if r, err := obca.Plan(t.Context(), s, obca.Options{}); err != nil || r.Status != obca.Failed {
		t.Errorf("%v: %s: %s", err, r.Status, r.Message)
	}
}
