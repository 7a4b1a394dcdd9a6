package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// addLine has the vehicle follow the witness's own track of some point, as a route is taught by driving it.
func (d *draft) addLine(isRule bool) bool {
	if d.Follow != nil {
		return false
	}
	var point geom.Vec
	if d.chance(0.4) {
		point.X = d.length * d.between(0, 0.6)
	}
	within := max(d.length*d.ratio(0.03, 0.5), 0.005)
	e, poses, t := d.world.System.Evaluator(), make([]geom.Pose, len(d.world.Bodies)), d.Witness
	led := func(x []float64) geom.Vec {
		e.Poses(x, poses)
		return poses[0].Apply(point)
	}
	// Between points that are this far apart, the track cannot leave the corridor.
	spacing, points := within/2, []geom.Vec{led(t.X[0])}
	for k, u := range t.U {
		x, steps := slices.Clone(t.X[k]), math.Ceil(8*led(t.X[k+1]).Sub(led(t.X[k])).Norm()/spacing)+4
		for range int(steps) {
			if e.Advance(x, u, (t.T[k+1]-t.T[k])/steps, 1, x); led(x).Sub(points[len(points)-1]).Norm() >= spacing {
				points = append(points, led(x))
			}
		}
	}
	if len(points) < 2 {
		return false
	}
	d.Follow = &scenario.Follow{Point: d.coordinates(point)}
	for _, p := range append(points, led(t.X[len(t.U)])) {
		d.Follow.Polyline = append(d.Follow.Polyline, d.coordinates(p))
	}
	if isRule {
		d.Follow.Within = &within
	}
	return true
}
