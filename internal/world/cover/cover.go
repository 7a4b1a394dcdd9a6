package cover

import (
	"context"
	"fmt"
	"image"
	"slices"
	"sync"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// MaxRectangles bounds the memory that a grid of noise can take. A large warehouse needs a few thousand.
const MaxRectangles = 400_000

// nick is how far, in cells, a loose polygon may go beyond the neighbours of the blocked cells. A line along
// the tips of a staircase already touches the cells beyond them, so without it any roughness would break a slanted wall.
const nick = 0.35

// Cells is the blocked cells of one grid. Cell (x, y) is the square from (x, y) to (x+1, y+1). It is immutable.
type Cells struct {
	Rectangles []image.Rectangle // disjoint; their union is the blocked cells
	blocked    bitmap
}

// Cover is polygons whose union holds the blocked cells. It is immutable.
type Cover struct {
	*Cells
	Polygons []Polygon
	allowed  region
}

// Polygon is a convex part of a cover.
type Polygon struct {
	Corners []geom.Vec // anticlockwise
	members []int32    // the rectangles that it stands for
}

// NewCells takes the blocked cells, given row by row.
func NewCells(width, height int, blocked []bool) (c *Cells, err error) {
	c = &Cells{blocked: pack(width, height, blocked)}
	c.Rectangles, err = c.blocked.rectangles()
	return c, err
}

// Are reports whether NewCells would make the same of a grid.
func (cells *Cells) Are(width, height int, blocked []bool) bool {
	b := cells.blocked
	same, row := width == b.width && height == b.height, make([]uint64, b.stride)
	for y := 0; same && y < height; y++ {
		packRow(row, blocked[y*width:(y+1)*width])
		same = slices.Equal(row, b.row(y))
	}
	return same
}

// Has reports whether a cell of the grid is blocked.
func (cells *Cells) Has(x, y int) bool { return cells.blocked.has(x, y) }

// bandLength is how many rectangles, which lie in the order of their rows, are merged apart from the
// others. Bands are merged side by side, and are long enough for their seams to add few polygons.
const bandLength = 8192

// Cover merges the rectangles. Unless loose is set, the polygons too are exact.
func (cells *Cells) Cover(ctx context.Context, loose bool) (*Cover, error) {
	c := &Cover{Cells: cells, allowed: region{cells: cells.blocked, depth: graze}}
	if loose {
		c.allowed = region{cells: c.blocked.dilated(), depth: nick}
	}
	all := make([]int32, len(c.Rectangles))
	for i := range all {
		all[i] = int32(i)
	}
	bands := make([][]Polygon, 1+len(all)/bandLength)
	var merging sync.WaitGroup
	for i := range bands {
		merging.Go(func() { bands[i] = c.merge(ctx, all[i*len(all)/len(bands):(i+1)*len(all)/len(bands)], c.allowed) })
	}
	merging.Wait()
	c.Polygons = slices.Concat(bands...)
	return c, ctx.Err()
}

// Fringe returns the free cells of the window that lie next to a blocked one, if the cover is loose.
func (c *Cover) Fringe(window image.Rectangle) []image.Point {
	var cells []image.Point
	window = window.Intersect(image.Rect(0, 0, c.blocked.width, c.blocked.height))
	for y := window.Min.Y; y < window.Max.Y; y++ {
		for x := c.allowed.cells.next(window.Min.X, window.Max.X, y, true); x < window.Max.X; x = c.allowed.cells.next(x+1, window.Max.X, y, true) {
			if !c.blocked.has(x, y) {
				cells = append(cells, image.Pt(x, y))
			}
		}
	}
	return cells
}

// Avoiding says how to change Polygons so that none enters the given free cells:
// which to drop, in rising order, and what to add in their place.
func (c *Cover) Avoiding(cells []image.Point) (drop []int, add []Polygon) {
	if len(cells) == 0 {
		return nil, nil
	}
	allowed, around := c.allowed, index.Empty()
	allowed.notAvoided = c.blocked.full()
	for _, p := range cells {
		allowed.notAvoided.remove(p.X, p.Y)
		around = around.Union(boxOf(image.Rect(p.X, p.Y, p.X+1, p.Y+1)))
	}
	var loose []int32
	for i, p := range c.Polygons {
		if box := boxAround(p.Corners); box.Meets(&around) && !allowed.notAvoided.holds(p.Corners, box.Lo.Y, box.Hi.Y, graze) {
			drop, loose = append(drop, i), append(loose, p.members...)
		}
	}
	return drop, c.merge(context.Background(), loose, allowed)
}

// rectangles stacks equal runs of neighbouring rows.
func (b bitmap) rectangles() ([]image.Rectangle, error) {
	all := make([]image.Rectangle, 0, min(len(b.words)/2, MaxRectangles)) // about a building's worth; spare pages are never touched
	var below, here []int                                                 // the rectangles that reach the last row and this one, from left to right
	for y := range b.height {
		k := 0
		for x := b.next(0, b.width, y, true); x < b.width; x = b.next(x, b.width, y, true) {
			run := image.Rect(x, y, b.next(x, b.width, y, false), y+1)
			for k < len(below) && all[below[k]].Min.X < x {
				k++
			}
			if k < len(below) && all[below[k]].Min.X == x && all[below[k]].Max.X == run.Max.X {
				all[below[k]].Max.Y++
				here = append(here, below[k])
			} else {
				here, all = append(here, len(all)), append(all, run)
			}
			x = run.Max.X
		}
		if len(all) > MaxRectangles {
			return nil, fmt.Errorf("its blocked cells make more than %d rectangles: remove the speckle or use coarser cells", MaxRectangles)
		}
		below, here = here, below[:0]
	}
	return all, nil
}

// Corners returns a rectangle's corners, anticlockwise.
func Corners(r image.Rectangle) [4]geom.Vec {
	b := boxOf(r)
	return [4]geom.Vec{b.Lo, {X: b.Hi.X, Y: b.Lo.Y}, b.Hi, {X: b.Lo.X, Y: b.Hi.Y}}
}

func boxOf(r image.Rectangle) index.Box {
	return index.Box{Lo: geom.Vec{X: float64(r.Min.X), Y: float64(r.Min.Y)}, Hi: geom.Vec{X: float64(r.Max.X), Y: float64(r.Max.Y)}}
}

func boxAround(points []geom.Vec) index.Box {
	box := index.Empty()
	for _, p := range points {
		box = box.Union(index.Box{Lo: p, Hi: p})
	}
	return box
}
