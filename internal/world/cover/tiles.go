package cover

import "image"

// tileShift gives tiles of 16 × 16 cells, which hold a few rectangles each along a ragged wall.
const tileShift = 4

// tiles lists, for each square of a coarse grid, the rectangles that reach into it.
type tiles struct {
	bounds  image.Rectangle // in cells
	columns int
	ends    []int32 // tile i has items[ends[i]:ends[i+1]]
	items   []int32
}

func newTiles(rectangles []image.Rectangle) *tiles {
	t := new(tiles)
	for _, r := range rectangles {
		t.bounds = t.bounds.Union(r)
	}
	t.columns = t.bounds.Dx()>>tileShift + 1
	t.ends = make([]int32, t.columns*(t.bounds.Dy()>>tileShift+1)+2)
	for _, r := range rectangles {
		t.each(r, func(tile int) { t.ends[tile+2]++ })
	}
	for i := 1; i < len(t.ends); i++ {
		t.ends[i] += t.ends[i-1]
	}
	t.items = make([]int32, t.ends[len(t.ends)-1])
	for i, r := range rectangles {
		t.each(r, func(tile int) {
			t.items[t.ends[tile+1]] = int32(i)
			t.ends[tile+1]++
		})
	}
	return t
}

// each visits the tiles that hold a cell of r.
func (t *tiles) each(r image.Rectangle, visit func(tile int)) {
	r = r.Sub(t.bounds.Min).Intersect(image.Rectangle{Max: t.bounds.Size()})
	for y := r.Min.Y >> tileShift; y<<tileShift < r.Max.Y; y++ {
		for x := r.Min.X >> tileShift; x<<tileShift < r.Max.X; x++ {
			visit(y*t.columns + x)
		}
	}
}

// near appends the rectangles that may overlap r, some more than once.
func (t *tiles) near(r image.Rectangle, into []int32) []int32 {
	t.each(r, func(tile int) { into = append(into, t.items[t.ends[tile]:t.ends[tile+1]]...) })
	return into
}
