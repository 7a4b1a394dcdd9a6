package render_test

import (
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

func TestHeightsAreLabelled(t *testing.T) {
	s, err := scenario.Parse([]byte(`
vehicle: {model: diffdrive, shape: {circle: {radius: 0.3}, height: 1.9}, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}
start: {x: 0, y: 0}
goal: {x: 20, y: 0}
obstacles:
  - {name: gantry, union: [{box: {min: [8, -2], max: [12, 2]}}, {box: {min: [4, -1], max: [5, 1]}, height: [3, 4]}], height: [2, 2.5]}
  - {name: hook, circle: {radius: 0.3}, height: [2, 5], motion: [{t: 0, x: 16}]}
  - {cloud: {points: [[2, 0]]}, height: [5, 6]}`), "")
	if err != nil {
		t.Fatal(err)
	}
	r, err := obca.Plan(t.Context(), s, obca.Options{})
	if err != nil {
		t.Fatal(err)
	}
	mustSay(t, draw(t, "svg", s, r), "0–1.9 m high", "gantry, 2–2.5 m high", "3–4 m high", "hook, 2–5 m high", "with a height")
}
