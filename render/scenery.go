package render

import (
	"errors"
	"image"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/cover"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// scenery is a scenario's shapes as the user gave them, without the cuts that planning needs.
type scenery struct {
	still, moving []solid
	zones         []solid
	grid          *scenario.Grid
	cells         []image.Rectangle
	// sensed is world.EachSensed for what is not among the solids. It is nil if there is nothing such.
	sensed func(within index.Box, grain float64, visit func(index.Box))
	// sensedRanged is the same for what has a height.
	sensedRanged func(within index.Box, grain float64, visit func(index.Box))
	hasFaces     bool    // among what is sensed
	pale         float64 // see sensedColour
}

type solid struct {
	name     string
	polygons [][]geom.Vec
	convex   []geom.Convex
	motion   *world.Motion
	ranged   bool // it fills only some heights
}

func newScenery(s *scenario.Scenario, w *world.World) (scenery, error) {
	var all scenery
	zones, err := zonesOf(s, w)
	errs := []error{err}
	all.zones = zones
	bulky, ranged := &scenario.Scenario{Map: s.Map}, new(scenario.Scenario)
	sensed := func(of *scenario.Scenario) func(index.Box, float64, func(index.Box)) {
		return func(within index.Box, grain float64, visit func(index.Box)) {
			world.EachSensed(of, w.Dim, within, grain, visit)
		}
	}
	for _, o := range s.Obstacles {
		if b, ok := world.BulkOf(o.Shape); ok && len(o.Motion) == 0 && (len(b.Faces) == 0 || max(len(b.Faces), len(b.Points)/3) > mostSolidFaces) {
			all.hasFaces = all.hasFaces || len(b.Faces) > 0
			if o.Height == nil {
				bulky.Obstacles, all.sensed = append(bulky.Obstacles, o), sensed(bulky)
			} else {
				ranged.Obstacles, all.sensedRanged = append(ranged.Obstacles, o), sensed(ranged)
			}
			continue
		}
		solids, err := solidsOf(o, w)
		errs = append(errs, err)
		if len(o.Motion) == 0 {
			all.still = append(all.still, solids...)
		} else {
			all.moving = append(all.moving, solids...)
		}
	}
	if s.Map != nil && s.Map.OctoMap != "" {
		all.sensed = sensed(bulky)
	} else if s.Map != nil {
		all.grid, all.cells = s.Map.Grid, w.MapCells()
	}
	return all, errors.Join(errs...)
}

func (s *solid) add(shape scenario.Shape, dim int, origin geom.Vec) error {
	switch shape := shape.(type) {
	case scenario.Polygon:
		ring := make([]geom.Vec, len(shape))
		for i, p := range shape {
			ring[i] = geom.Vec{X: p[0], Y: p[1]}.Sub(origin)
		}
		s.polygons = append(s.polygons, ring)
	case scenario.Prism:
		return s.add(shape.Shape, dim, origin)
	case scenario.Union:
		for _, member := range shape {
			if err := s.add(member, dim, origin); err != nil {
				return err
			}
		}
	default:
		parts, err := world.ConvexParts(shape, dim, origin)
		s.convex = append(s.convex, parts...)
		return err
	}
	return nil
}

// rings returns the solid's outlines, or in the 3D view its faces. A wall has two points, and a post one.
func (s solid) rings(v *view, at geom.Pose) [][]canvas.Point {
	var rings [][]canvas.Point
	for _, polygon := range s.polygons {
		rings = append(rings, v.points(at, polygon))
	}
	for _, shape := range s.convex {
		faces := v.nearFaces(shape, at)
		for _, face := range faces {
			rings = append(rings, v.points(geom.Identity(), face.corners))
		}
		if faces == nil {
			rings = append(rings, v.silhouette(shape, at))
		}
	}
	return rings
}

// drawRings draws walls and posts heavier than outlines, since they have no inside to be seen by.
func drawRings(p *canvas.Picture, style canvas.Style, rings [][]canvas.Point) {
	for _, ring := range rings {
		switch len(ring) {
		case 1:
			p.Shape(canvas.Style{Fill: style.Stroke}, canvas.Circle(ring[0], 2+style.Width))
		case 2:
			p.Line(canvas.Style{Stroke: style.Stroke, Width: 1.4 + style.Width, Dash: style.Dash}, ring...)
		default:
			p.Shape(style, ring)
		}
	}
}

// drawMap fills the blocked cells as one shape, which leaves no seams, and shades all that is outside the image.
func (f *figure) drawMap(p *canvas.Picture, v *view) {
	whole := f.cellsRing(v, image.Rect(0, 0, f.grid.Width, f.grid.Height))
	p.Shape(canvas.Style{Fill: solidStyle().Fill}, v.Area.Ring(), whole)
	var rings [][]canvas.Point
	for _, r := range f.cells {
		rings = append(rings, f.cellsRing(v, r))
	}
	p.Shape(canvas.Style{Fill: canvas.Mix(slate, chart.Ink, 0.1)}, rings...)
}

// cellsRing is the outline of some cells of the map.
func (f *figure) cellsRing(v *view, r image.Rectangle) []canvas.Point {
	corners := cover.Corners(r)
	for i := range corners {
		corners[i] = corners[i].Scale(f.grid.Resolution)
	}
	return v.points(world.GridFrame(f.grid, f.w.Origin), corners[:])
}
