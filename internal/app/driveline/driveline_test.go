package driveline

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

const start = `"state": {"x": -6, "y": 9.5, "yaw": 0, "speed": 0, "steer": 0}`

func serve(t *testing.T, input string, lockstep bool) (answers []obca.Command) {
	t.Helper()
	s, _ := scenario.Example("reverse-parking")
	driver, err := obca.NewDriver(s, obca.DriverOptions{Period: 0.1, Delay: 0.1, Lockstep: lockstep})
	if err != nil {
		t.Fatal(err)
	}
	defer driver.Close()
	var out strings.Builder
	if err := Serve(t.Context(), driver, s, strings.NewReader(input), &out); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(out.String()) {
		var c obca.Command
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		answers = append(answers, c)
	}
	return answers
}

func TestEachLineGetsOneAnswer(t *testing.T) {
	lines := []struct{ line, status, says string }{
		{"\ufeff" + `{"t": 0, ` + start + "}\r", "driving", ""},
		{`{"t": 0.1, "state": {"x": `, "error", "invalid JSON"},
		{"", "error", "invalid JSON"},
		{`[1]`, "error", "expected"},
		{`{` + start + `}`, "error", "t"},
		{`{"t": 0.1, "stat": {}}`, "error", "state"},
		{`{"t": 0.1, "state": [1, 2]}`, "error", "expected"},
		{`{"t": 0.1, "state": {"x": "here"}}`, "error", "state.x"},
		{`{"t": 0.1, "state": {"sped": 1}}`, "error", "speed"},
		{`{"t": 0.1, "obstacles": [{"circle": {"radius": -1}}]}`, "error", "obstacles[0].circle.radius"},
		{`{"t": 0.1, "obstacles": [{"blob": 1}]}`, "error", "blob"},
		{strings.Repeat(" ", scenario.MaxBytes+1), "error", "limit"},
		{`{"t": 0.1, "state": {"x": NaN, "y": null, "yaw": -Infinity, "speed": 1e999, "steer": 0}}`, "driving", "x, y, yaw, speed"},
		{`{"t": 0.2, ` + start + `, "obstacles": [{"name": "skip", "box": {"min": [-2, 0], "max": [2, 5]}}]}`, "driving", ""},
		{`{"t": 0.2, ` + start + `}`, "driving", "repeated"},
		{`{"t": 0.3, ` + start + `, "bounds": {"min": [-20, 0], "max": [1e7, 1e7]}, "goal": {"x": 5e5, "y": 5.4e6}}`, "error", "same frame"},
		{`{"t": 0.3, "state": {"x": 5e5, "y": 5.4e6}}`, "error", "same frame"},
		{`{"t": 0.3, ` + start + `, "map": null}`, "driving", "map is null, which changes nothing"},
		{`{"t": 0.4, ` + start + `, "Obstacles": null, "margin": 0.06}`, "driving", "give [] to remove them"},
		{`{"t": 0.5, ` + start + `, "goals": [{"x": 5, "y": 8}, {"x": 9, "y": 8}], "goal": null}`, "driving", ""},
		{`{"t": 0.55, ` + start + `, "cost": {"time": 0}}`, "driving", "cost.time"},
		{`{"t": 0.6, ` + start + `, "goal": {"x": 3, "y": 8}, "goals": [{"x": 5, "y": 8}]}`, "error", "not both"},
		{`{"t": 0.6, ` + start + `, "goal": {"x": 0, "y": 2}}`, "stopping", "the goal overlaps skip"},
	}
	var input []string
	for _, l := range lines {
		input = append(input, l.line)
	}
	answers := serve(t, strings.Join(input, "\n"), true)
	if len(answers) != len(lines) {
		t.Fatalf("%d answers to %d lines", len(answers), len(lines))
	}
	if last := answers[len(answers)-1]; last.Reason != obca.GoalBlocked {
		t.Errorf("the last answer is %+v", last)
	}
	for i, c := range answers {
		said := c.Message + strings.Join(c.Warnings, ";")
		if want := lines[i]; string(c.Status) != want.status || !strings.Contains(said, want.says) || (len(c.Input) == 2) == (want.status == "error") {
			t.Errorf("%.80s: %s, %v: %s", want.line, c.Status, c.Input, said)
		}
	}
}

func FuzzServe(f *testing.F) {
	f.Add(`{"t": 0, ` + start + "}\n" + `{"t": 1e11, "state": {"speed": 1e12, "steer": 1.5707963267948966}}` + "\n" + `{"t": 2}`)
	f.Add(`{"t": 0, "state": {"x": 1e12, "y": -1e12, "yaw": 1e12, "speed": 900, "steer": 7}}` + "\n" + `{"t": 0.1, ` + start + "}")
	f.Add(`{"t": null}` + "\n" + `{"t": -3, ` + start + `, "obstacles": [{"point": [0, 0], "motion": [{"t": 1, "x": -6, "y": 9.5}]}]}`)
	f.Fuzz(func(t *testing.T, input string) {
		for _, c := range serve(t, input, false) {
			if c.Status != "error" && (len(c.Input) != 2 || math.Abs(c.Input["accel"]) > 1 || math.Abs(c.Input["steer_rate"]) > 0.6) {
				t.Errorf("%+v", c)
			}
		}
	})
}
