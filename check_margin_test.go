package obca_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// The proof skips what lies beyond the least clearance so far, which must not hide an obstacle with a wider margin.
func TestANearerObstacleHidesNoOthersOwnMargin(t *testing.T) {
	const lane = `
vehicle: {model: car, wheelbase: 2.7, shape: {box: {min: [-1, -1], max: [3.7, 1]}}, limits: {speed: 3, accel: 2, steer: 0.6, steer_rate: 1}}
start: {x: 0, y: 0}
goal: {x: 4, y: 0}
margin: 0.01
obstacles:
  - {name: post, circle: {center: [0, -1.12], radius: 0.1}}
  - {name: far, margin: %g, %s}
`
	var row, saw []string
	for i := range 200 {
		row = append(row, fmt.Sprintf("[%g, 4.1]", 4+float64(i)/100))
	}
	for i := range 41 {
		saw = append(saw, fmt.Sprintf("[%g, %g]", 4+float64(i)/20, 4+float64(i%2)/5))
	}
	const rests = ", motion: [{t: 0, x: 0, y: 1}, {t: 1, x: 0, y: 0}]"
	shapes := map[string]string{ // each is 3 m from the car's side
		"box":     "box: {min: [4, 4], max: [6, 5]}",
		"concave": "polygon: [" + strings.Join(saw, ", ") + ", [6, 5], [4, 5]]",
		"cloud":   "cloud: {radius: 0.1, points: [" + strings.Join(row, ", ") + "]}",
		"mesh":    "mesh: {vertices: [[4, 4, 0], [6, 4, 0], [5, 5, 1]], faces: [[0, 1, 2]]}",
	}
	shapes["moving box"], shapes["moving concave"] = shapes["box"]+rests, shapes["concave"]+rests
	for name, shape := range shapes {
		for margin, want := range map[float64]obca.Status{2.99: obca.OK, 3.01: obca.Tight, 5: obca.Tight} {
			s, err := scenario.Parse(fmt.Appendf(nil, lane, margin, shape), "lane.yaml")
			if err != nil {
				t.Fatal(name, err)
			}
			if report, err := obca.Check(t.Context(), s, runToCheck()); err != nil || report.Status != want {
				t.Errorf("%s with a margin of %g: %+v, %v", name, margin, report, err)
			}
		}
	}
}
