package hybridastar

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/path"
)

// Target is a region of configurations: a via point, or the goal. Its free joints are NaN.
type Target struct {
	motion.Projection
	Position, Heading float64 // tolerances; the second holds for every body
	// Sides, unless it is zero, has half the sides of the rectangle that stands in for the disc. Position then reaches its corners.
	Sides geom.Vec
	// Free has the axes along which it is unbounded.
	Free [3]bool
	// Paced means that a via point names the velocity at which it is passed.
	Paced bool
	// Approach is the length of the straight line that must lead into it; negative in reverse.
	Approach float64
	// Roots are configurations in the region that keep the margin, the best first.
	Roots []motion.Config
}

// IsPoint reports whether the region is one configuration.
func (g *Target) IsPoint() bool {
	return g.Position == 0 && g.Heading == 0 && g.Free == [3]bool{} && !slices.ContainsFunc(g.Joints, math.IsNaN)
}

// Nearest returns the configuration of the region that is nearest to another.
func (g *Target) Nearest(c motion.Config) motion.Config {
	within := motion.Range{Min: -g.Heading, Max: g.Heading}
	centre := motion.Pose{Vec: g.Vec, Yaw: g.Yaw}
	for axis, unit := range [3]geom.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		if g.Free[axis] {
			centre.Vec = centre.Add(unit.Scale(unit.Dot(c.Sub(g.Vec))))
		}
	}
	offset, turn := c.Sub(centre.Vec), within.Clamp(motion.Wrap(c.Yaw-g.Yaw))
	if g.Sides != (geom.Vec{}) {
		seen := centre.See(c.Vec)
		offset = centre.Place(geom.Vec{X: min(max(seen.X, -g.Sides.X), g.Sides.X), Y: min(max(seen.Y, -g.Sides.Y), g.Sides.Y)}).Sub(centre.Vec)
	} else if distance := offset.Norm(); distance > g.Position {
		offset = offset.Scale(g.Position / distance)
	}
	nearest := motion.Config{Pose: motion.Pose{Vec: centre.Add(offset), Yaw: g.Yaw + turn}, Joints: slices.Clone(c.Joints)}
	for i, wanted := range g.Joints {
		if !math.IsNaN(wanted) { // turn is how far the body in front is from its heading at the goal
			behind := within.Clamp(turn - (c.Joints[i] - wanted))
			nearest.Joints[i], turn = wanted+turn-behind, behind
		}
	}
	return nearest
}

// approach returns the move of the Approach that ends at a configuration.
func (g *Target) approach(v *path.Vehicle, to motion.Config) motion.Move {
	return v.Straight(to.Pose, g.Approach)
}

// Entries returns where the approach to each root begins: the roots themselves, if there is none.
func (g *Target) Entries(v *path.Vehicle) (entries []motion.Config) {
	for _, root := range g.Roots {
		entries = append(entries, v.After(root, g.approach(v, root).Part(-1)))
	}
	return entries
}
