package simulate

import (
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

const robotTo10 = `
vehicle: {model: diffdrive, shape: {circle: {radius: 0.3}}, limits: {speed: [-0.8, 1], accel: 0.6, yaw_rate: 1, yaw_accel: 1.5}}
start: {x: 0, y: 0}
goal: {x: 10, y: 0, tolerance: {position: 0.1, yaw: 0.1}}
`

func TestANoisyDriveKeepsTheRulesOfZones(t *testing.T) {
	for name, zones := range map[string]string{
		"a hump":      `[{box: {min: [5, -50], max: [5.05, 50]}, max_speed: 0.3}]`,
		"a slow oval": `[{ellipse: {center: [5, 0], radii: [1, 30]}, max_speed: 0.4}]`,
		"one way":     `[{box: {min: [3, -1], max: [7, 1]}, direction: 3.1416}]`,
		"no reverse":  `[{circle: {radius: 20}, reverse: false}]`,
	} {
		for seed := range uint64(2) {
			run, err := Drive(t.Context(), parse(t, robotTo10+"zones: "+zones), noisy("speed"), seed)
			if err != nil || !run.Arrived || run.Speeding > 0 || run.WrongWay > 0.03 {
				t.Errorf("%s, seed %d: %v %q, %g m/s too fast, %g m the wrong way", name, seed, err, run.Message, run.Speeding, run.WrongWay)
			}
		}
	}
}

// driveOn steps a loop to its goal or for a time, and gives the driver a scene at each step for which there is one.
func driveOn(t *testing.T, l *Loop, seconds float64, scene func() *scenario.Scenario) (c obca.Command) {
	t.Helper()
	for l.now < seconds && c.Status != obca.Arrived {
		var err error
		if c, err = l.Step(t.Context(), scene()); err != nil {
			t.Fatal(err)
		}
	}
	return c
}

func TestAZoneThatAppearsAheadIsKept(t *testing.T) {
	for _, rule := range []string{"max_speed: 0.3", "direction: 3.1416"} {
		zoned := parse(t, robotTo10+"zones: [{box: {min: [6, -1.5], max: [7, 1.5]}, "+rule+"}]")
		l, err := NewLoop(zoned, noisy("speed"), 1)
		if err != nil {
			t.Fatal(err)
		}
		c := driveOn(t, l, 60, func() *scenario.Scenario {
			return map[int]*scenario.Scenario{0: parse(t, robotTo10), 40: zoned}[l.steps]
		})
		if l.Close(); c.Status != obca.Arrived || l.Speeding > 0 || l.WrongWay > 0.03 {
			t.Errorf("%s: %s, %g m/s too fast, %g m the wrong way", rule, c.Status, l.Speeding, l.WrongWay)
		}
	}
}

// The goal lies 3 m back in a lane. Halfway there the allowance drops from 4 m to 2.5 m, of which too little is left.
func TestTheDriverCarriesWhatIsLeftOfBacktrack(t *testing.T) {
	lane := func(backtrack string) *scenario.Scenario {
		s := parse(t, robotTo10+"bounds: {min: [-4, -1], max: [11, 1]}\nzones: [{name: lane, circle: {radius: 20}, direction: 0, backtrack: "+backtrack+"}]")
		s.Goal["x"] = -3
		return s
	}
	for backtrack, arrives := range map[string]bool{"3.9": true, "2.5": false} {
		l, err := NewLoop(lane("4"), noisy("speed"), 1)
		if err != nil {
			t.Fatal(err)
		}
		changed := lane(backtrack)
		c := driveOn(t, l, 9, func() (s *scenario.Scenario) {
			if l.state[0] < -1.2 {
				s, changed = changed, nil
			}
			return s
		})
		if l.Close(); (c.Status == obca.Arrived) != arrives || !arrives && l.state[0] < -2.5 {
			t.Errorf("with %s m it is %s at x = %.2f: %s", backtrack, c.Status, l.state[0], c.Message)
		}
	}
}
