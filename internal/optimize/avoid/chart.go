package avoid

import (
	"math"

	"github.com/obca/obca/geom"
)

// chart maps (a, b) to a unit vector by stereographic projection about pole:
//
//	n = k·(2·pole + a·east + b·north) − pole,   k = 1 / (1 + (a² + b²)/4).
//
// It reaches every direction but −pole, needs no constraint and no sine, and is
// the angle itself to second order. In the plane b is 0.
type chart struct{ pole, east, north geom.Vec }

func newChart(pole geom.Vec) chart {
	east := geom.Vec{X: -pole.Y, Y: pole.X}
	if math.Abs(pole.Z) > 0.9 {
		east = geom.Vec{Y: -pole.Z, Z: pole.Y}
	}
	east = east.Unit()
	return chart{pole, east, pole.Cross(east)}
}

func (c *chart) ray(a, b float64) (ray geom.Vec, k float64) {
	return c.pole.Scale(2).Add(c.east.Scale(a)).Add(c.north.Scale(b)), 1 / (1 + (a*a+b*b)/4)
}

func (c *chart) at(a, b float64) geom.Vec {
	ray, k := c.ray(a, b)
	return ray.Scale(k).Sub(c.pole)
}

// derivatives returns those by a and b, and the second ones by aa, ba and bb.
func (c *chart) derivatives(a, b float64) (first [2]geom.Vec, second [3]geom.Vec) {
	ray, k := c.ray(a, b)
	ka, kb, half := -a/2*k*k, -b/2*k*k, k*k/2
	first = [2]geom.Vec{ray.Scale(ka).Add(c.east.Scale(k)), ray.Scale(kb).Add(c.north.Scale(k))}
	second = [3]geom.Vec{
		ray.Scale(half * (a*a*k - 1)).Add(c.east.Scale(2 * ka)),
		ray.Scale(half * a * b * k).Add(c.east.Scale(kb)).Add(c.north.Scale(ka)),
		ray.Scale(half * (b*b*k - 1)).Add(c.north.Scale(2 * kb)),
	}
	return first, second
}
