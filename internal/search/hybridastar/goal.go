package hybridastar

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// Goal is a region of configurations. Its free joints are NaN.
type Goal struct {
	motion.Projection
	Position, Heading float64 // tolerances; the second holds for every body
	// Sides, unless it is zero, has half the sides of the rectangle that stands in for the disc. Position then reaches its corners.
	Sides geom.Vec
	// Roots are configurations in the region that keep the margin, the best first.
	Roots []motion.Config
}

// IsPoint reports whether the region is one configuration.
func (g *Goal) IsPoint() bool {
	return g.Position == 0 && g.Heading == 0 && !slices.ContainsFunc(g.Joints, math.IsNaN)
}

// Nearest returns the configuration of the region that is nearest to another.
func (g *Goal) Nearest(c motion.Config) motion.Config {
	within := motion.Range{Min: -g.Heading, Max: g.Heading}
	offset, turn := c.Sub(g.Vec), within.Clamp(motion.Wrap(c.Yaw-g.Yaw))
	if g.Sides != (geom.Vec{}) {
		seen := g.See(c.Vec)
		offset = g.Place(geom.Vec{X: min(max(seen.X, -g.Sides.X), g.Sides.X), Y: min(max(seen.Y, -g.Sides.Y), g.Sides.Y)}).Sub(g.Vec)
	} else if distance := offset.Norm(); distance > g.Position {
		offset = offset.Scale(g.Position / distance)
	}
	nearest := motion.Config{Pose: motion.Pose{Vec: g.Add(offset), Yaw: g.Yaw + turn}, Joints: slices.Clone(c.Joints)}
	for i, wanted := range g.Joints {
		if !math.IsNaN(wanted) { // turn is how far the body in front is from its heading at the goal
			behind := within.Clamp(turn - (c.Joints[i] - wanted))
			nearest.Joints[i], turn = wanted+turn-behind, behind
		}
	}
	return nearest
}
