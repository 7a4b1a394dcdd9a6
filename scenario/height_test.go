package scenario

import (
	"reflect"
	"strings"
	"testing"
)

const kerbed = `vehicle:
  model: diffdrive
  shape: {union: [{circle: {radius: 0.3}, height: [0.1, 0.4]}, {point: [0, 0]}], height: 2}
  limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}
start: {x: 0, y: 0}
goal: {x: 5, y: 0}
obstacles:
  - {name: kerb, polyline: [[0, 1], [5, 1]], height: 0.15}
  - {cloud: {points: [[1, 2]]}, height: [-1, 0], motion: [{t: 0}]}
`

func TestHeightsAreReadAndKept(t *testing.T) {
	s := mustParse(t, kerbed, "s.yaml")
	want := Prism{Union{Prism{Ball{Radius: 0.3}, Range{0.1, 0.4}}, Point{0, 0}}, Range{0, 2}}
	if !reflect.DeepEqual(s.Vehicle.Shape, want) || *s.Obstacles[0].Height != (Range{0, 0.15}) || *s.Obstacles[1].Height != (Range{-1, 0}) {
		t.Errorf("it reads %+v and %+v", s.Vehicle.Shape, s.Obstacles)
	}
	checkRoundTrip(t, s)
}

func TestBadHeights(t *testing.T) {
	checkRefused(t, kerbed, []edit{
		{"0.15", "0", "8: obstacles[0].height: in \"kerb\", a shape from 0 up to 0 would meet nothing"},
		{"0.15", "tall", "8: obstacles[0].height: expected a finite number"},
		{"0.15", "[1]", "8: obstacles[0].height: expected [low, high], or one number"},
		{"[0.1, 0.4]", "[0.4, 0.1]", "3: vehicle.shape.union[0].height: a shape from 0.4 up to 0.1"},
		{"height: 2", "height: -2", "3: vehicle.shape.height: a shape from 0 up to -2"},
		{"height: 2", "height: [0, 1e300]", "3: vehicle.shape.height: expected a finite number"},
	})
	tall := Prism{Ball{Radius: 1}, Range{0, 1}}
	for _, c := range []struct {
		example, want string
		spoil         func(*Scenario)
	}{
		{"quadcopter-window", "a height is for planar vehicles", func(s *Scenario) { s.Obstacles[0].Height = &Range{0, 1} }},
		{"quadcopter-window", "a height is for planar vehicles", func(s *Scenario) { s.Vehicle.Shape = tall }},
		{"quadcopter-window", "a height is for planar vehicles", func(s *Scenario) { s.Obstacles[0].Shape = Union{tall} }},
		{"reverse-parking", "an obstacle has a Height of its own", func(s *Scenario) { s.Obstacles[0].Shape = tall }},
		{"reverse-parking", "the shape is missing", func(s *Scenario) { s.Vehicle.Shape = Prism{Height: Range{0, 1}} }},
	} {
		s, _ := Example(c.example)
		c.spoil(s)
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q, got %v", c.want, err)
		}
	}
}
