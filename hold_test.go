package obca_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// drifting is a disc with the given rates of x and vx, and the given further keys.
func drifting(x, vx, keys string) string {
	return `
vehicle:
  model: custom
  states: [{name: x, rate: "` + x + `"}, {name: y, rate: vy}, {name: vx, rate: "` + vx + `", limit: 1}, {name: vy, rate: ay, limit: 1}, {name: charge, rate: -0.01}]
  inputs: [{name: ax, limit: 1}, {name: ay, limit: 1}]
  constraints: [{name: power, value: ax^2 + ay^2, limit: [-1, 0.8]}]
  bodies: [{shape: {circle: {radius: 0.3}}, x: x, y: y, yaw: 0}]
` + keys
}

func TestHoldNeedsAGoalAtWhichTheVehicleCanStay(t *testing.T) {
	const (
		robot = "vehicle: {model: diffdrive, shape: {circle: {radius: 0.3}}, limits: {speed: 1, accel: 1, jerk: 2, yaw_rate: 2, yaw_accel: 3}}\n"
		start = "start: {x: 0, y: 0}\nhold: 10\n"
		other = "fleet: [{name: a, start: {x: 0, y: 3}, goal: {x: 5, y: 3}}, {name: b, start: {x: 0, y: 0}, "
	)
	for name, c := range map[string]struct{ text, path, says string }{
		"at rest":               {robot + start + "goal: {x: 5, y: 0, yaw: any}", "", ""},
		"moving":                {robot + start + "goal: {x: 5, y: 0, speed: 1}", "goal", "x goes on changing"},
		"moving, with no hold":  {robot + "start: {x: 0, y: 0}\ngoal: {x: 5, y: 0, speed: 1}", "", ""},
		"spinning":              {robot + start + "goal: {x: 5, y: 0, yaw_rate: 0.1, tolerance: {position: 1, yaw: 1}}", "goal", "yaw goes on"},
		"about to move":         {robot + start + "goal: {x: 5, y: 0, accel: 0.5}", "goal", "speed goes on"},
		"one of two moving":     {robot + start + "goals: [{x: 5, y: 0}, {x: 6, y: 0, speed: -0.5}]", "goals[1]", ""},
		"a member moving":       {robot + other + "goal: {x: 5, y: 0, speed: 1}}]", "fleet[1].goal", "fleet"},
		"in a current":          {drifting("vx + 0.5", "ax", start+"goal: {x: 5, y: 0}"), "goal", "by 0.499 a second"},
		"stemming a current":    {drifting("vx + 0.5", "ax", start+"goal: {x: 5, y: 0, vx: -0.5}"), "", ""},
		"leaning on a wind":     {drifting("vx", "ax + 0.5", start+"goal: {x: 5, y: 0}"), "", ""},
		"in a gale":             {drifting("vx", "ax + 1.5", start+"goal: {x: 5, y: 0}"), "goal", ""},
		"short of power":        {drifting("vx", "ax + 0.95", start+"goal: {x: 5, y: 0}"), "goal", ""},
		"partly in slack water": {drifting("vx + 0.2*y", "ax", start+"goal: {x: 5, y: 0.5, tolerance: {position: 1}}"), "", ""},
		"beside slack water":    {drifting("vx + 0.2*y", "ax", start+"goal: {x: 5, y: 1.5, tolerance: {position: 1}}"), "goal", ""},
	} {
		_, err := scenario.Parse([]byte(c.text), "scene.yaml")
		var fault *scenario.Error
		if c.path == "" && err != nil || c.path != "" && (!errors.As(err, &fault) || fault.Path != c.path ||
			!strings.Contains(fault.Message, "hold") || !strings.Contains(fault.Message, c.says)) {
			t.Errorf("%s: %v", name, err)
		}
	}

	s := example(t, "quadcopter-window")
	s.Hold = 5
	planOK(t, s, alone)
	for _, state := range []string{"roll", "vz", "r"} {
		tilted := s.Clone()
		tilted.Goal[state] = 0.1
		if _, err := obca.Plan(t.Context(), tilted, alone); err == nil || !strings.Contains(err.Error(), "hold") {
			t.Errorf("a drone that ends with some %s: %v", state, err)
		}
	}
}

func TestAnEndInTheWrongPartOfARegionCannotBeHeld(t *testing.T) {
	for y, want := range map[float64]obca.Status{0: obca.OK, 0.5: obca.Failed} {
		s, err := scenario.Parse([]byte(drifting("vx + 0.2*y", "ax", "start: {x: 0, y: 0}\nhold: 10\ngoal: {x: 0, y: 0, charge: -0.04, tolerance: {position: 1}}")), "scene.yaml")
		if err != nil {
			t.Fatal(err)
		}
		// It moves across by y in 4 s.
		a, run, poses := y/4, obca.Trajectory{}, obca.PoseTrack{Names: []string{"x", "y"}}
		for k := range 41 {
			time := float64(k) / 10
			late := max(time-2, 0)
			x := []float64{0.2 * a * (time*time*time - 2*late*late*late) / 6, a * (time*time - 2*late*late) / 2, 0, a * (time - 2*late), -0.01 * time}
			run.T, run.States, poses.Rows = append(run.T, time), append(run.States, x), append(poses.Rows, x[:2])
		}
		poses.T, run.Inputs = run.T, slices.Concat(slices.Repeat([][]float64{{0, a}}, 20), slices.Repeat([][]float64{{0, -a}}, 20))
		whole, errWhole := obca.Check(t.Context(), s, run)
		bare, errBare := obca.CheckPoses(t.Context(), s, poses)
		if errWhole != nil || errBare != nil {
			t.Fatal(errWhole, errBare)
		}
		for _, r := range []*obca.Report{whole, bare} {
			if r.Status != want || want == obca.Failed && (len(r.Violations) != 1 || r.Violations[0].Name != "hold") {
				t.Errorf("ending at y = %g: %+v", y, r)
			}
		}
	}
}

func TestAHoldIsPlannedForThePartOfARegionThatIsOutOfTheCurrent(t *testing.T) {
	for _, current := range []string{"0.25*(1 + tanh(20*(4.5 - x)))", "0.25*(1 + tanh(30*(5.2 - x)))", "0.2*(y - 0.3)"} {
		text := strings.Replace(drifting("vx + "+current, "ax", "start: {x: 0, y: 0}\nhold: 10\ngoal: {x: 5, y: 0, tolerance: {position: 1}}"), "rate: -0.01", "rate: 0", 1)
		s, err := scenario.Parse([]byte(text), "scene.yaml")
		if err != nil {
			t.Fatal(err)
		}
		if report, err := obca.Check(t.Context(), s, planOK(t, s, alone).Trajectory); err != nil || report.Status != obca.OK {
			t.Errorf("in %s: %+v, %v", current, report, err)
		}
	}
}
