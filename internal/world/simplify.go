package world

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// Simplify appends the waypoints, after the first, that it takes to keep all points within the lever
// to the tolerance. It is the method of Douglas and Peucker, with distances taken at equal times.
func Simplify(kept, all []scenario.Waypoint, lever, tolerance float64) []scenario.Waypoint {
	if len(all) < 2 {
		return kept
	}
	a, b, farthest, most := all[0], all[len(all)-1], 0, tolerance
	for i, w := range all {
		share := (w.T - a.T) / (b.T - a.T)
		off := geom.Vec{X: a.X + share*(b.X-a.X) - w.X, Y: a.Y + share*(b.Y-a.Y) - w.Y, Z: a.Z + share*(b.Z-a.Z) - w.Z}
		if miss := off.Norm() + lever*math.Abs(a.Yaw+share*(b.Yaw-a.Yaw)-w.Yaw); miss > most {
			farthest, most = i, miss
		}
	}
	if farthest == 0 {
		return append(kept, b)
	}
	return Simplify(Simplify(kept, all[:farthest+1], lever, tolerance), all[farthest:], lever, tolerance)
}
