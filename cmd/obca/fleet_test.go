package main

import (
	"os"
	"strings"
	"testing"
)

const crossing = `
fleet:
  - name: robot, the first
    vehicle: {model: diffdrive, robot_radius: 0.3, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}
    start: {x: -3, y: 0}
    goal: {x: 3, y: 0}
  - name: base
    vehicle: &base {model: omni, length: 1, width: 0.6, limits: {vx: 1, vy: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}
    start: {x: 0, y: -3}
    goal: {x: 0, y: 3}
  - {name: idle, vehicle: *base, start: {x: 5, y: 5}, goal: {x: 5, y: 5}}
`

func TestAFleetIsPlannedSavedAndChecked(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("crossing.yaml", []byte(crossing), 0o600); err != nil {
		t.Fatal(err)
	}
	if out := mustRun(t, "", "plan", "crossing.yaml", "-o", "result.json", "-o", "knots.csv"); !strings.Contains(out, "3 vehicles") {
		t.Errorf("the summary is\n%s", out)
	}
	mustRun(t, "", "plan", "crossing.yaml", "-o", "samples.csv", "--sample", "0.05")
	if err := os.WriteFile("units.csv", []byte(strings.Replace(readFile(t, "knots.csv"), "\n", "\n,s,m,m,rad\n", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, file := range []string{"result.json", "knots.csv", "samples.csv", "units.csv"} {
		if out := mustRun(t, "", "check", "crossing.yaml", file); !strings.Contains(out, "between robot, the first and base") {
			t.Errorf("%s: the summary is\n%s", file, out)
		}
	}
	if out := mustRun(t, mustRun(t, "", "convert", "crossing.yaml", "--json"), "batch", "-"); !strings.Contains(out, `"vehicles":[{`) {
		t.Errorf("the batch gives %.200s", out)
	}
}
