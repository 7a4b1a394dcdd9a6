package world

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// EachSensed visits what there is to see of a scenario's sensor data, in its own frame: the box around
// each ball of a cloud that stands still, and each occupied cube of an OctoMap.
func EachSensed(s *scenario.Scenario, dim int, visit func(index.Box)) {
	for _, o := range s.Obstacles {
		if cloud, ok := o.Shape.(scenario.Cloud); ok && len(o.Motion) == 0 {
			for _, p := range CloudPoints(cloud, dim, geom.Vec{}) {
				visit(index.Box{Lo: p, Hi: p}.Grow(cloud.Radius, dim))
			}
		}
	}
	if s.Map == nil {
		return
	}
	if tree, err := octomap.Parse(s.Map.OctoMap); err == nil {
		for cube := range tree.Leaves(octomap.Occupied) {
			lo, side := geom.Vec{X: float64(cube.Corner[0]), Y: float64(cube.Corner[1]), Z: float64(cube.Corner[2])}, float64(int(1)<<cube.Level)
			visit(index.Box{Lo: lo.Scale(tree.Resolution), Hi: lo.Add(geom.Vec{X: side, Y: side, Z: side}).Scale(tree.Resolution)})
		}
	}
}

// GridBox is the box around a grid, in the scenario's frame.
func GridBox(g *scenario.Grid) index.Box {
	box, size := index.Empty(), geom.Vec{X: float64(g.Width), Y: float64(g.Height)}.Scale(g.Resolution)
	for _, corner := range cornersOf(index.Box{Hi: size}, 2) {
		at := GridFrame(g, geom.Vec{}).Apply(corner)
		box = box.Union(index.Box{Lo: at, Hi: at})
	}
	return box
}
