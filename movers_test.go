package obca_test

import (
	"math"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// recorded is a fence of a length, with so many points, on a track with as many waypoints.
func recorded(count int, length float64, track func(share float64) scenario.Waypoint) scenario.Obstacle {
	var o scenario.Obstacle
	var fence scenario.Polyline
	for i := range count {
		share := float64(i) / float64(count-1)
		w := track(share)
		w.T = 20 * share
		fence, o.Motion = append(fence, []float64{length * share, 0}), append(o.Motion, w)
		if count > 2 {
			fence[i][1] = 1e-3 * float64(i%2)
		}
	}
	o.Shape = fence
	return o
}

// The oracle is the same fence as one segment with two waypoints.
func TestAnObstacleOfManyPartsAndWaypointsIsLikeItsOutline(t *testing.T) {
	for name, c := range map[string]struct {
		count  int
		length float64
		track  func(share float64) scenario.Waypoint
	}{
		"beside":   {5000, 10, func(u float64) scenario.Waypoint { return scenario.Waypoint{X: u, Y: 0.8} }},
		"crossing": {300, 0.5, func(u float64) scenario.Waypoint { return scenario.Waypoint{X: 4, Y: 16*u - 3.6} }},
		"turning":  {5000, 2, func(u float64) scenario.Waypoint { return scenario.Waypoint{X: 4, Y: 2.6, Yaw: -6 * u} }},
	} {
		many, plain := penned(t, fromOrigin+"goal: {x: 8, y: 0}"), penned(t, fromOrigin+"goal: {x: 8, y: 0}")
		many.Obstacles, plain.Obstacles = []scenario.Obstacle{recorded(c.count, c.length, c.track)}, []scenario.Obstacle{recorded(2, c.length, c.track)}
		r, err := obca.Plan(t.Context(), many, obca.Options{})
		if err != nil || r.Status != obca.OK {
			t.Fatalf("%s: %v, %+v", name, err, r)
		}
		report, err := obca.Check(t.Context(), plain, r.Trajectory)
		if err != nil || math.Abs(*report.MinClearance-*r.MinClearance) > 5e-3 {
			t.Errorf("%s: %v: the clearance is %g, but %g from the outline", name, err, *r.MinClearance, *report.MinClearance)
		}
	}
}
