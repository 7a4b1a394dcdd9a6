package world

import (
	"cmp"
	"context"
	"errors"
	"image"
	"math"
	"slices"
	"sync"
	"sync/atomic"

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

// longestPiece is the side, in cells, to which the rectangles of a grid are cut, so that its clusters stay small.
const longestPiece = 16

// compiledGrid is what a map costs to compile and does not depend on the start.
//
// A cover takes several times as long to make as a replan, and only the search needs one. So a grid
// that has changed has only clusters of its cells, until withCover is called.
type compiledGrid struct {
	source scenario.Grid // without its cells, which the caller may change
	origin geom.Vec
	loose  bool

	frame           geom.Pose // from the image's corner, in metres, to the local frame
	cells           *cover.Cells
	exact, covering layer
	cover           *cover.Cover                 // nil: exact serves for planning too
	covered         atomic.Pointer[compiledGrid] // the same grid with a cover, once that has been made
}

func (w *draft) setGrid(ctx context.Context, source *scenario.Grid, last *compiledGrid) error {
	if source == nil {
		return errors.New("it has not been read: use scenario.Load, or give the grid")
	}
	g, err := last.update(ctx, source, w.Origin, w.coversLoosely(source))
	if err != nil {
		return err
	}
	return w.useGrid(g)
}

func (w *World) coversLoosely(g *scenario.Grid) bool {
	return closableGap*g.Resolution < w.narrowestPassage()
}

// Covered returns the world in which a changed grid has its cover. It is w itself if that is so
// already, or if ctx ends first.
func (w *World) Covered(ctx context.Context) *World {
	if w.grid == nil || w.grid.cover != nil {
		return w
	}
	covered := &draft{*w.Among(new(*w.Scene))}
	if g, err := w.grid.withCover(ctx); err != nil || covered.useGrid(g) != nil {
		return w
	}
	return &covered.World
}

func (w *draft) useGrid(g *compiledGrid) error {
	var keepFree []image.Point
	ends, cell := index.Empty(), g.source.Resolution
	w.eachBodyAtEnds(func(leeway float64, body Body, at geom.Pose) {
		room := w.Margin + endRoom*cell + leeway
		if at = g.frame.Inverse().Mul(at); g.cover != nil {
			keepFree = append(keepFree, g.fringeNear(body, at, room)...)
		}
		ends = ends.Union(index.Box{Lo: at.T, Hi: at.T}.Grow(body.Reach, 2))
	})
	var outside []Part
	size := geom.Vec{X: float64(g.source.Width), Y: float64(g.source.Height)}.Scale(cell)
	for _, slab := range slabsAround(index.Box{Hi: size}, ends, 2*w.Bodies[0].Reach+endRoom*cell, 2) {
		part, err := g.part(cornersOf(slab, 2), 1)
		if err != nil {
			return err
		}
		outside = append(outside, part)
	}
	slabs := newLayer(outside)
	w.grid = g
	if g.cover == nil {
		return w.setParts([]layer{slabs, g.exact}, nil)
	}
	covering, err := g.coverAvoiding(keepFree)
	if err != nil {
		return err
	}
	return w.setParts([]layer{slabs, g.exact}, []layer{slabs, covering})
}

// eachBodyAtEnds visits the bodies where they start, and at each via point and goal, with how far from there they may be.
func (w *World) eachBodyAtEnds(visit func(leeway float64, body Body, at geom.Pose)) {
	e, poses := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies))
	for _, end := range slices.Concat([]Target{{State: w.Start, Free: make([]bool, len(w.Start))}}, w.Via, w.Targets()) {
		if slices.ContainsFunc(w.Position, func(i int) bool { return end.Free[i] }) {
			continue
		}
		turn := min(end.Tolerance.Yaw, 2)
		if yaw := w.Yaw(); yaw >= 0 && end.Free[yaw] {
			turn = 2
		}
		e.Poses(end.State, poses)
		for b, body := range w.Bodies {
			visit(end.Leeway()+math.Abs(end.Approach)+turn*body.Reach, body, poses[b])
		}
	}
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
	if g != nil && g.origin == origin && g.loose == loose && g.isFrom(source) {
		return cmp.Or(g.covered.Load(), g), nil
	}
	next := &compiledGrid{source: *source, origin: origin, loose: loose, frame: GridFrame(source, origin)}
	next.source.Blocked, next.source.Unknown = nil, nil
	var err error
	if next.cells, err = cover.NewCells(source.Width, source.Height, source.Blocked); err != nil {
		return nil, err
	}
	var covering error
	var first sync.WaitGroup
	if g == nil {
		first.Go(func() { covering = next.makeCover(ctx) })
	}
	next.exact, err = next.clusters(ctx)
	first.Wait()
	return next, cmp.Or(err, covering)
}

func (g *compiledGrid) clusters(ctx context.Context) (layer, error) {
	rectangles := g.cells.Rectangles
	boxes := cellBoxes{dim: 2, frame: g.frame, resolution: g.source.Resolution}
	pieces := 0
	for _, r := range rectangles {
		pieces += (1 + (r.Dx()-1)/longestPiece) * (1 + (r.Dy()-1)/longestPiece)
	}
	boxes.centres, boxes.kindOf = make([]geom.Vec, 0, pieces), make([]int32, 0, pieces)
	for _, r := range rectangles {
		for y := r.Min.Y; y < r.Max.Y; y += longestPiece {
			for x := r.Min.X; x < r.Max.X; x += longestPiece {
				boxes.add([3]int32{int32(x), int32(y)}, [3]int32{int32(min(r.Max.X-x, longestPiece)), int32(min(r.Max.Y-y, longestPiece))})
			}
		}
	}
	return boxes.layer(ctx)
}

func (g *compiledGrid) withCover(ctx context.Context) (*compiledGrid, error) {
	if covered := g.covered.Load(); covered != nil {
		return covered, nil
	}
	covered := &compiledGrid{source: g.source, origin: g.origin, loose: g.loose, frame: g.frame, cells: g.cells, exact: g.exact}
	if err := covered.makeCover(ctx); err != nil {
		return nil, err
	}
	g.covered.Store(covered)
	return covered, nil
}

func (g *compiledGrid) makeCover(ctx context.Context) (err error) {
	if g.cover, err = g.cells.Cover(ctx, g.loose); err != nil {
		return err
	}
	covering, err := g.parts(nil, g.cover.Polygons)
	g.covering = newLayer(covering)
	return err
}

// GridFrame places the lower left corner of a map's image in the frame at origin.
func GridFrame(g *scenario.Grid, origin geom.Vec) geom.Pose {
	return geom.PlanarPose(g.Origin[0]-origin.X, g.Origin[1]-origin.Y, g.Origin[2])
}

func (g *compiledGrid) isFrom(source *scenario.Grid) bool {
	return g.source.Resolution == source.Resolution && g.source.Origin == source.Origin && g.cells.Are(source.Width, source.Height, source.Blocked)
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

// slabsAround returns a slab on each side of a map. They reach beyond the extent of the ends, so that
// no motion from an end gets outside the map without meeting them.
func slabsAround(inside, ends index.Box, thickness float64, dim int) []index.Box {
	far := ends.Union(inside).Grow(thickness, dim)
	slabs := slices.Repeat([]index.Box{far}, 6)
	slabs[0].Hi.X, slabs[2].Hi.Y, slabs[4].Hi.Z = inside.Lo.X, inside.Lo.Y, inside.Lo.Z
	slabs[1].Lo.X, slabs[3].Lo.Y, slabs[5].Lo.Z = inside.Hi.X, inside.Hi.Y, inside.Hi.Z
	return slabs[:2*dim]
}

func cornersOf(b index.Box, dim int) []geom.Vec {
	return boxCorners(scenario.Box{Min: []float64{b.Lo.X, b.Lo.Y, b.Lo.Z}, Max: []float64{b.Hi.X, b.Hi.Y, b.Hi.Z}}, dim, geom.Vec{})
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
func (s *Scene) MapCells() []image.Rectangle {
	if s.grid == nil {
		return nil
	}
	return s.grid.cells.Rectangles
}
