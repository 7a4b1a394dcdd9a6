package simulate

import (
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// A round trip that crosses itself: it starts at its goal.
const figureOfEight = `
vehicle: {model: car, wheelbase: 0.6, shape: {box: {min: [-0.2, -0.3], max: [0.8, 0.3]}}, limits: {speed: [-0.5, 1.5], accel: 0.5, steer: 0.64, steer_rate: 1}}
follow: {polyline: [[0, 0], [10, 0], [10, 5], [5, 5], [5, -5], [-3, -5], [-3, 0], [0, 0]], within: 0.45}
goal: {tolerance: {position: 0.05, yaw: 0.08}}`

func lineLoop(t *testing.T) (*scenario.Scenario, Options) {
	s, err := scenario.Parse([]byte(figureOfEight), t.Name())
	if err != nil {
		t.Fatal(err)
	}
	noise := map[string]float64{"x": 0.01, "y": 0.01, "yaw": 0.01}
	return s, Options{ModelError: 0.02, Patience: 30, DriverOptions: obca.DriverOptions{Period: 0.1, Delay: 0.1, Noise: noise}}
}

func TestANoisyDriveKeepsToItsLine(t *testing.T) {
	s, o := lineLoop(t)
	for seed := range uint64(3) {
		if run, err := Drive(t.Context(), s, o, seed); err != nil || !run.Arrived || run.Duration < 30 || run.Duration > 42 {
			t.Errorf("seed %d: %v, after %.1f s: %s", seed, err, run.Duration, run.Message)
		}
	}
}

// It stops at the crossing on its second pass, and must then go on, not round again.
func TestADriverKeepsItsPlaceWhenItStopsAtACrossing(t *testing.T) {
	s, o := lineLoop(t)
	l, err := NewLoop(s, o, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	blocked, stood := s.Clone(), 0
	blocked.Obstacles = []scenario.Obstacle{{Shape: scenario.Box{Min: []float64{3, -3}, Max: []float64{7, -2}}}}
	for c := (obca.Command{}); c.Status != obca.Arrived; {
		var scene *scenario.Scenario
		switch x := l.state; {
		case stood == 0 && x[0] < 5.5 && x[1] > 2 && x[1] < 4:
			scene, stood = blocked, 1
		case stood == 1 && x[l.Gear] < 0.01:
			scene, stood = s, 2
		}
		if c, err = l.Step(t.Context(), scene); err != nil || l.now > 52 {
			t.Fatalf("at %.1f s: %v, %s %s", l.now, err, c.Status, c.Message)
		}
	}
	if stood != 2 || l.following.breach != "" {
		t.Errorf("it has stood: %t. %s", stood == 2, l.following.breach)
	}
}

func TestADriveThatLeavesItsLineHasNotArrived(t *testing.T) {
	s, o := lineLoop(t)
	o.Observe = func(m *obca.Measurement) { m.State["y"] += min(m.T, 30-min(m.T, 30)) / 15 }
	if run, _ := Drive(t.Context(), s, o, 0); run.Arrived || !strings.Contains(run.Message, "left the line") {
		t.Errorf("it has arrived: %t. %s", run.Arrived, run.Message)
	}
}
