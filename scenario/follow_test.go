package scenario_test

import (
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/obca/obca/scenario"
)

const follower = "vehicle: {model: diffdrive, shape: {circle: {radius: 0.3}}, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}\n"

func TestTheEndsDefaultToThoseOfTheLine(t *testing.T) {
	s, err := scenario.Parse([]byte(follower+"follow: {polyline: [[1, 2], [1, 2], [5, 2], [5, 8]], point: [1, 0], within: 0.5}\nstart: {speed: 0.5}"), "line")
	if err != nil {
		t.Fatal(err)
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
	if !maps.EqualFunc(s.Start, scenario.State{"x": 0, "y": 2, "yaw": 0, "speed": 0.5}, near) || !maps.EqualFunc(s.Goal, scenario.State{"x": 5, "y": 7, "yaw": math.Pi / 2}, near) {
		t.Errorf("the start is %v, and the goal %v", s.Start, s.Goal)
	}
	text, err := s.MarshalJSON()
	if again, _ := scenario.Parse(text, "line"); err != nil || !reflect.DeepEqual(again, s) {
		t.Errorf("it does not come back from %s: %v", text, err)
	}
}

func TestABadLineNamesItsFault(t *testing.T) {
	for follow, says := range map[string]string{
		"{within: 1}":                                    "polyline",
		"{polyline: []}":                                 "follow.polyline",
		"{polyline: [[1, 1]]}":                           "two points that differ",
		"{polyline: [[1, 1], [1, 1]]}":                   "two points that differ",
		"{polyline: [[0, 0], [1]]}":                      "follow.polyline[1]",
		"{polyline: [[0, 0], [2e6, 0]]}":                 "limit of 1000 km",
		"{polyline: [[0, 0], [1, 0]], within: 0}":        "follow.within",
		"{polyline: [[0, 0], [1, 0]], point: [1, 2, 3]}": "follow.point",
		"{polyline: [[0, 0], [1, 0]], point: [.nan, 2]}": "follow.point",
	} {
		if _, err := scenario.Parse([]byte(follower+"follow: "+follow), "line"); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: %v, want %q", follow, err, says)
		}
	}
}
