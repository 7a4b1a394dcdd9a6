package world

import (
	"context"
	"errors"
	"image"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/cover"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// MapName is the name of every part that comes from the map.
const MapName = "the map"

// closableGap is the widest passage, in cells, that a loose cover can close: under two from each side.
const closableGap = 4

// endRoom is the room, in cells, that the cover leaves beyond the margin around the vehicle at the start and the goal.
const endRoom = 2

// compiledGrid is what a map costs to compile and does not depend on the start.
type compiledGrid struct {
	source scenario.Grid
	origin geom.Vec
	loose  bool

	frame           geom.Pose // from the image's corner, in metres, to the local frame
	cover           *cover.Cover
	exact, covering layer
}

func (w *World) setMap(ctx context.Context, source *scenario.Grid, last *compiledGrid, listed []Part) error {
	if source == nil {
		return errors.New("it has not been read: use scenario.Load, or give the grid")
	}
	g, err := last.update(ctx, source, w.Origin, closableGap*source.Resolution < w.narrowestPassage())
	if err != nil {
		return err
	}
	e, poses := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies))
	var keepFree []image.Point
	extent := index.Empty()
	for i, end := range [][]float64{w.Start, w.Goal} {
		room := w.Margin + endRoom*source.Resolution
		e.Poses(end, poses)
		for b, body := range w.Bodies {
			region := float64(i) * (w.Tolerance.Position + min(w.Tolerance.Yaw, 2)*body.Reach)
			at := g.frame.Inverse().Mul(poses[b])
			keepFree = append(keepFree, g.fringeNear(body, at, room+region)...)
			extent = extent.Union(index.Box{Lo: at.T, Hi: at.T}.Grow(body.Reach, 2))
		}
	}
	outside, err := g.outside(extent, 2*w.Bodies[0].Reach+endRoom*source.Resolution)
	if err != nil {
		return err
	}
	covering, err := g.coverAvoiding(keepFree)
	if err != nil {
		return err
	}
	common := new(Parts).with(newLayer(append(listed, outside...)))
	w.grid, w.Exact, w.Obstacles = g, common.with(g.exact), common.with(covering)
	return nil
}

// narrowestPassage is about the width of the narrowest gap that the first body passes with its margin.
func (w *World) narrowestPassage() float64 {
	box := index.Empty()
	for _, part := range w.Bodies[0].Parts {
		box = box.Union(boxAround(part, geom.Identity()))
	}
	return min(box.Hi.X-box.Lo.X, box.Hi.Y-box.Lo.Y) + 2*w.Margin
}

// update returns g, which may be nil, if it was compiled from the same things, and else compiles them.
func (g *compiledGrid) update(ctx context.Context, source *scenario.Grid, origin geom.Vec, loose bool) (*compiledGrid, error) {
	if g != nil && g.origin == origin && g.loose == loose && sameGrid(&g.source, source) {
		return g, nil
	}
	g = &compiledGrid{source: *source, origin: origin, loose: loose, frame: GridFrame(source, origin)}
	g.source.Blocked = slices.Clone(source.Blocked)
	var err error
	if g.cover, err = cover.New(ctx, source.Width, source.Height, source.Blocked, loose); err != nil {
		return nil, err
	}
	exact := make([]Part, len(g.cover.Rectangles))
	for i, r := range g.cover.Rectangles {
		corners := cover.Corners(r)
		if exact[i], err = g.part(corners[:], source.Resolution); err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	covering, err := g.parts(nil, g.cover.Polygons)
	g.exact, g.covering = newLayer(exact), newLayer(covering)
	return g, err
}

// GridFrame places the lower left corner of a map's image in the frame at origin.
func GridFrame(g *scenario.Grid, origin geom.Vec) geom.Pose {
	return geom.PlanarPose(g.Origin[0]-origin.X, g.Origin[1]-origin.Y, g.Origin[2])
}

func sameGrid(a, b *scenario.Grid) bool {
	if a.Width != b.Width || a.Height != b.Height || a.Resolution != b.Resolution || a.Origin != b.Origin || len(a.Blocked) != len(b.Blocked) {
		return false
	}
	// Arrays compare a vector at a time, and slices a cell at a time.
	const run = 4096
	x, y := a.Blocked, b.Blocked
	for len(x) >= run && *(*[run]bool)(x) == *(*[run]bool)(y) {
		x, y = x[run:], y[run:]
	}
	return slices.Equal(x, y)
}

// part makes the polygon with the given corners, which unit turns into metres from the image's corner.
func (g *compiledGrid) part(corners []geom.Vec, unit float64) (Part, error) {
	local := make([]geom.Vec, len(corners))
	for i, c := range corners {
		local[i] = g.frame.Apply(c.Scale(unit))
	}
	shape, err := geom.NewPolytope(2, local, 0)
	if err != nil {
		return Part{}, err
	}
	return stillPart(shape, MapName), nil
}

func (g *compiledGrid) parts(into []Part, polygons []cover.Polygon) ([]Part, error) {
	for _, polygon := range polygons {
		part, err := g.part(polygon.Corners, g.source.Resolution)
		if err != nil {
			return nil, err
		}
		into = append(into, part)
	}
	return into, nil
}

// outside returns four slabs around the image. They reach beyond the extent of the ends, so that
// no motion from an end gets outside the image without meeting them.
func (g *compiledGrid) outside(ends index.Box, thickness float64) ([]Part, error) {
	size := geom.Vec{X: float64(g.source.Width), Y: float64(g.source.Height)}.Scale(g.source.Resolution)
	far := ends.Union(index.Box{Hi: size}).Grow(thickness, 2)
	slabs := [4]index.Box{far, far, far, far}
	slabs[0].Hi.X, slabs[1].Lo.X, slabs[2].Hi.Y, slabs[3].Lo.Y = 0, size.X, 0, size.Y
	parts := make([]Part, len(slabs))
	for i, b := range slabs {
		var err error
		if parts[i], err = g.part([]geom.Vec{b.Lo, {X: b.Hi.X, Y: b.Lo.Y}, b.Hi, {X: b.Lo.X, Y: b.Hi.Y}}, 1); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// fringeNear returns the free cells that the cover may enter and that come within room of the body,
// whose pose is given from the image's corner.
func (g *compiledGrid) fringeNear(body Body, at geom.Pose, room float64) []image.Point {
	size := g.source.Resolution
	room += size / math.Sqrt2 // a cell is measured from its centre
	cell := func(metres float64) int { return int(min(max(metres/size, -1), math.MaxInt32/2)) }
	box := index.Box{Lo: at.T, Hi: at.T}.Grow(body.Reach+room, 2)
	centre, err := geom.NewPolytope(2, []geom.Vec{{X: size / 2, Y: size / 2}}, 0)
	if err != nil {
		return nil
	}
	fringe := g.cover.Fringe(image.Rect(cell(box.Lo.X), cell(box.Lo.Y), cell(box.Hi.X)+1, cell(box.Hi.Y)+1))
	return slices.DeleteFunc(fringe, func(p image.Point) bool {
		corner := geom.PlanarPose(float64(p.X)*size, float64(p.Y)*size, 0)
		return !slices.ContainsFunc(body.Parts, func(part geom.Convex) bool {
			return geom.SignedDistance(part, at, centre, corner).Distance < room
		})
	})
}

// coverAvoiding returns the cover with every part that enters one of the free cells made anew.
func (g *compiledGrid) coverAvoiding(cells []image.Point) (layer, error) {
	drop, add := g.cover.Avoiding(cells)
	if len(drop) == 0 {
		return g.covering, nil
	}
	kept := make([]Part, 0, len(g.covering.parts)+len(add))
	for i, part := range g.covering.parts {
		if _, dropped := slices.BinarySearch(drop, i); !dropped {
			kept = append(kept, part)
		}
	}
	parts, err := g.parts(kept, add)
	return newLayer(parts), err
}

// MapCells returns rectangles, in cells, whose union is the map's blocked cells. Do not modify them.
func (w *World) MapCells() []image.Rectangle {
	if w.grid == nil {
		return nil
	}
	return w.grid.cover.Rectangles
}
