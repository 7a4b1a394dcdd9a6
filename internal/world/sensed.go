package world

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/world/facet"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// EachSensed visits what there is to see of a scenario's sensor data, in its own frame: the box around each
// ball of a cloud and each face of a mesh that stand still, and each occupied cube of an OctoMap.
// Faces are cut into pieces no longer than grain, of which those may be left out that do not meet within.
func EachSensed(s *scenario.Scenario, dim int, within index.Box, grain float64, visit func(index.Box)) {
	for _, o := range s.Obstacles {
		b, ok := BulkOf(o.Shape)
		if !ok || len(o.Motion) > 0 {
			continue
		}
		for _, p := range b.LoosePoints(dim, geom.Vec{}) {
			visit(index.Box{Lo: p, Hi: p}.Grow(b.Radius, dim))
		}
		for f := range b.facets(dim, geom.Vec{}) {
			f.Dice(grain, within.Grow(b.Radius, dim), func(piece facet.Facet) { visit(piece.Box().Grow(b.Radius, dim)) })
		}
	}
	if s.Map == nil {
		return
	}
	if tree, err := octomap.Parse(s.Map.OctoMap); err == nil {
		for cube := range tree.Leaves(octomap.Occupied) {
			visit(boxOfCube(cube, tree.Resolution))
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

// Unmapped reports whether a place in the local frame is blocked for lying outside the grid, or in unknown space.
func (s *Scene) Unmapped(p geom.Vec) (outside, unknown bool) {
	if g := s.grid; g != nil {
		cell := g.frame.Inverse().Apply(p).Scale(1 / g.source.Resolution)
		if !(cell.X >= 0 && cell.Y >= 0 && cell.X < float64(g.source.Width) && cell.Y < float64(g.source.Height)) {
			return true, false
		}
		i := int(cell.Y)*g.source.Width + int(cell.X)
		return false, i < len(s.unknown) && s.unknown[i] && g.cells.Has(int(cell.X), int(cell.Y))
	}
	if s.octoMap == nil || s.octoMap.unknownFree {
		return false, false
	}
	tree, _ := octomap.Parse(s.octoMap.source) // it has been read before
	at := index.Box{Lo: p.Add(s.Origin), Hi: p.Add(s.Origin)}
	for cube := range tree.Leaves(octomap.Free, octomap.Occupied) {
		if box := boxOfCube(cube, tree.Resolution); box.Meets(&at) {
			return false, false
		}
	}
	return false, true
}

func boxOfCube(cube octomap.Cube, resolution float64) index.Box {
	lo, side := geom.Vec{X: float64(cube.Corner[0]), Y: float64(cube.Corner[1]), Z: float64(cube.Corner[2])}, float64(int(1)<<cube.Level)
	return index.Box{Lo: lo.Scale(resolution), Hi: lo.Add(geom.Vec{X: side, Y: side, Z: side}).Scale(resolution)}
}
