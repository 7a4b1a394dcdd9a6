package cover

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/obca/obca/geom"
)

// bitmap is a set of cells, 64 to a word. Every row ends in at least one spare bit.
type bitmap struct {
	width, height, stride int
	words                 []uint64
}

func pack(width, height int, cells []bool) bitmap {
	b := bitmap{width: width, height: height, stride: width/64 + 1}
	b.words = make([]uint64, b.stride*height)
	for y := range height {
		packRow(b.row(y), cells[y*width:(y+1)*width])
	}
	return b
}

// packRow takes eight cells at a time, as bytes that are 0 or 1. A product gathers their bits into its top byte.
func packRow(row []uint64, cells []bool) {
	const gather = 0x0102040810204080
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(cells))), len(cells))
	for i := range row {
		var padded [64]byte
		word, chunk := uint64(0), &padded
		if rest := bytes[min(64*i, len(bytes)):]; len(rest) >= 64 {
			chunk = (*[64]byte)(rest)
		} else {
			copy(padded[:], rest)
		}
		for k := 0; k < 64; k += 8 {
			word |= binary.LittleEndian.Uint64(chunk[k:]) * gather >> 56 << k
		}
		row[i] = word
	}
}

func (b bitmap) row(y int) []uint64 { return b.words[y*b.stride : (y+1)*b.stride] }

func (b bitmap) has(x, y int) bool { return b.row(y)[x>>6]>>(x&63)&1 != 0 }

func (b bitmap) remove(x, y int) { b.row(y)[x>>6] &^= 1 << (x & 63) }

func (b bitmap) clone() bitmap {
	b.words = slices.Clone(b.words)
	return b
}

// full returns the set of all cells.
func (b bitmap) full() bitmap {
	b.words = slices.Repeat([]uint64{math.MaxUint64}, len(b.words))
	return b
}

// dilated adds the eight neighbours of every cell.
func (b bitmap) dilated() bitmap {
	out := b.clone()
	for y := range b.height {
		row := b.row(y)
		for i, w := range row {
			w |= w<<1 | w>>1
			if i > 0 {
				w |= row[i-1] >> 63
			}
			if i+1 < len(row) {
				w |= row[i+1] << 63
			}
			for near := max(y-1, 0); near <= min(y+1, b.height-1); near++ {
				out.words[near*b.stride+i] |= w
			}
		}
	}
	return out
}

// next returns the first column in [x, end) of row y whose membership is as wanted, or end.
func (b bitmap) next(x, end, y int, member bool) int {
	row, flip := b.row(y), ^uint64(0)
	if member {
		flip = 0
	}
	for x < end {
		if w := (row[x>>6] ^ flip) >> (x & 63); w != 0 {
			return min(x+bits.TrailingZeros64(w), end)
		}
		x = (x | 63) + 1
	}
	return end
}

// graze is how far, in cells, an outline may enter a cell by rounding alone.
const graze = 1e-9

// holds reports whether the set has every cell that the convex anticlockwise polygon enters,
// between two heights, by more than depth.
func (b bitmap) holds(polygon []geom.Vec, low, high, depth float64) bool {
	bottom := 0
	for i, p := range polygon {
		if p.X < -graze || p.Y < -graze || p.X > float64(b.width)+graze || p.Y > float64(b.height)+graze {
			return false
		}
		if p.Y < polygon[bottom].Y {
			bottom = i
		}
	}
	left, right := chain{polygon, bottom, len(polygon) - 1, -1}, chain{polygon, bottom, 1, 1}
	for y := int(low + depth); float64(y) < high-depth; y++ {
		from, to := max(float64(y)+depth, low), min(float64(y+1)-depth, high)
		x0, x1 := int(depth-left.farthest(from, to)), int(math.Ceil(right.farthest(from, to)-depth))
		if b.next(x0, x1, y, false) < x1 {
			return false
		}
	}
	return true
}

// region is where polygons may go: the cells, and by depth into the others, but never into an avoided one.
type region struct {
	cells      bitmap
	depth      float64
	notAvoided bitmap // without words if nothing is avoided
}

func (r region) holds(polygon []geom.Vec, low, high float64) bool {
	return r.cells.holds(polygon, low, high, r.depth) && (r.notAvoided.words == nil || r.notAvoided.holds(polygon, low, high, graze))
}

// chain climbs one side of a convex polygon from its lowest vertex.
type chain struct {
	polygon  []geom.Vec
	at, step int
	outwards float64
}

// farthest returns the greatest outwards·x of the side between two heights, which must rise from call to call.
func (c *chain) farthest(from, to float64) float64 {
	far := math.Inf(-1)
	for {
		next := c.at + c.step
		if next >= len(c.polygon) {
			next -= len(c.polygon)
		}
		a, b := c.polygon[c.at], c.polygon[next]
		if b.Y < a.Y {
			return far
		}
		if b.Y > from && b.Y > a.Y {
			slope := (b.X - a.X) / (b.Y - a.Y)
			y := max(from, a.Y)
			if c.outwards*slope > 0 {
				y = min(to, b.Y)
			}
			far = max(far, c.outwards*(a.X+slope*(y-a.Y)))
		}
		if b.Y >= to {
			return far
		}
		c.at = next
	}
}
