package builtin_test

import (
	"bytes"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/render"
	"github.com/obca/obca/scenario"
)

// The scene is far from the origin, as only a built-in's may be, and the body does not lie as a car's does.
const fourWheelsInASlot = `
vehicle: {model: fourwheel, wheelbase: 2.7, shape: {box: {size: [4.7, 2]}}, limits: {speed: [-1, 2], accel: 1, steer: 0.6, steer_rate: 0.6}}
start: {x: 499994, y: 3.5}
goal: {x: 500000, y: 0}
obstacles:
  - box: {min: [499985, -1.2], max: [499997, 1.2]}
  - box: {min: [500003, -1.2], max: [500015, 1.2]}
  - box: {min: [499985, -2], max: [500015, -1.2]}
`

func TestAVehicleNeedsOnlyItsKeysAndEquations(t *testing.T) {
	s, err := scenario.Parse([]byte(fourWheelsInASlot), "slot.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if warnings := s.Warnings(); len(warnings) > 0 {
		t.Errorf("warnings: %q", warnings)
	}
	r, err := obca.Plan(t.Context(), s, obca.Options{})
	if err != nil || r.Status != obca.OK {
		t.Fatal(err, r)
	}
	if changes := len(r.Segments()) - 1; r.Duration > 11 || changes > 4 {
		t.Errorf("it parks in %.1f s, with %d changes of gear", r.Duration, changes)
	}
	if report, err := obca.Check(t.Context(), s, r.Trajectory); err != nil || report.Status != obca.OK {
		t.Errorf("check: %+v, %v", report, err)
	}
	var picture bytes.Buffer
	if err := render.Result(&picture, "svg", s, r); err != nil || !bytes.Contains(picture.Bytes(), []byte("front")) {
		t.Errorf("the picture has no plot of the steering: %v", err)
	}
	if !bytes.Contains(scenario.Schema(), []byte("Each axle's steering angle")) {
		t.Error("the schema lacks its keys")
	}
}
