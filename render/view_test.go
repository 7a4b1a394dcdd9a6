package render

import (
	"math"
	"testing"

	"github.com/obca/obca/geom"
)

func TestRimFollowsTheShape(t *testing.T) {
	box, _ := geom.NewPolytope(2, []geom.Vec{{}, {X: 9}, {X: 9, Y: 1}, {Y: 1}}, 0)
	if got := rim(box, xAxis, yAxis, 1e-3); len(got) != 4 {
		t.Errorf("a box has the corners %v", got)
	}
	ellipse, _ := geom.NewNormBall(2, geom.PlanarPose(5, 1, 0.7), geom.Vec{X: 3, Y: 1}, 2)
	points, area := rim(ellipse, xAxis, yAxis, 1e-3), 0.0
	for i, p := range points {
		area += p.Cross(points[(i+1)%len(points)]).Z / 2
	}
	if math.Abs(area-3*math.Pi) > 0.015 || len(points) > 300 {
		t.Errorf("an ellipse of area 3π gets %d points and the area %v", len(points), area)
	}
}
