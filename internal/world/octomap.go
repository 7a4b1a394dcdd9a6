package world

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// maxBoxes bounds the memory that an OctoMap of noise can take. A scanned floor of a building needs 50,000.
const maxBoxes = 5_000_000

// compiledOctoMap is the clusters of an OctoMap's blocked cells, with what they were made from.
type compiledOctoMap struct {
	source      string
	unknownFree bool
	origin      geom.Vec
	root        index.Box
	layer       layer
}

func (w *draft) setOctoMap(ctx context.Context, m *scenario.Map, last *compiledOctoMap) error {
	if last == nil || last.unknownFree != m.UnknownFree || last.origin != w.Origin || last.source != m.OctoMap {
		last = &compiledOctoMap{source: m.OctoMap, unknownFree: m.UnknownFree, origin: w.Origin}
		if err := last.compile(ctx); err != nil {
			return err
		}
	}
	var outside []Part
	if !m.UnknownFree {
		ends := index.Empty()
		w.eachBodyAtEnds(func(_ float64, body Body, at geom.Pose) {
			ends = ends.Union(index.Box{Lo: at.T, Hi: at.T}.Grow(body.Reach, 3))
		})
		for _, slab := range slabsAround(last.root, ends, 2*w.Bodies[0].Reach+1, 3) {
			shape, err := geom.NewPolytope(3, cornersOf(slab, 3), 0)
			if err != nil {
				return err
			}
			outside = append(outside, stillPart(shape, MapName))
		}
	}
	w.octoMap = last
	return w.setParts([]layer{newLayer(outside), last.layer}, nil)
}

func (c *compiledOctoMap) compile(ctx context.Context) error {
	tree, err := octomap.Parse(c.source)
	if err != nil {
		return err
	}
	half := tree.Resolution * (1 << (octomap.Levels - 1))
	c.root = index.Box{Lo: c.origin.Scale(-1), Hi: c.origin.Scale(-1)}.Grow(half, 3)
	boxes := cellBoxes{dim: 3, frame: geom.Pose{R: geom.Identity().R, T: c.origin.Scale(-1)}, resolution: tree.Resolution}
	var b block
	blocked := []octomap.State{octomap.Occupied}
	if !c.unknownFree {
		blocked = append(blocked, octomap.Unknown)
	}
	for cube := range tree.Leaves(blocked...) {
		if cube.Level >= blockLevel {
			side := int32(1) << cube.Level
			boxes.add(cube.Corner, [3]int32{side, side, side})
		} else {
			b.add(cube, &boxes)
		}
		if len(boxes.centres) > maxBoxes {
			return fmt.Errorf("its blocked cells make more than %d boxes: crop it, or use coarser cells", maxBoxes)
		}
	}
	b.flush(&boxes)
	c.layer, err = boxes.layer(ctx)
	return err
}

// blockLevel is that of a block: 4 × 4 × 4 cells.
const blockLevel = 2

// block gathers the small cubes of one block, which the walk visits together, to merge them into fewer boxes.
type block struct {
	corner [3]int32
	cells  uint64 // bit x + 4y + 16z
}

// cellsOf returns the bits of a box at a block's corner.
func cellsOf(size [3]int32) uint64 {
	return (1<<size[0] - 1) * (0x1111 & (1<<(4*size[1]) - 1)) * (0x0001000100010001 & (1<<(16*size[2]) - 1))
}

func (b *block) add(cube octomap.Cube, into *cellBoxes) {
	x, y, z, side := cube.Corner[0], cube.Corner[1], cube.Corner[2], int32(1)<<cube.Level
	if corner := [3]int32{x &^ 3, y &^ 3, z &^ 3}; corner[0] != b.corner[0] || corner[1] != b.corner[1] || corner[2] != b.corner[2] {
		b.flush(into)
		b.corner = corner
	}
	b.cells |= cellsOf([3]int32{side, side, side}) << (x&3 + 4*(y&3) + 16*(z&3))
}

// flush takes out boxes greedily: each starts at the first cell that is left, and grows along each axis in turn.
func (b *block) flush(into *cellBoxes) {
	for all := b.cells; b.cells != 0; {
		first := int32(bits.TrailingZeros64(b.cells))
		at, size := [3]int32{first & 3, first >> 2 & 3, first >> 4}, [3]int32{1, 1, 1}
		for axis := range size {
			for grown := size; at[axis]+size[axis] < 4; size = grown {
				if grown[axis]++; cellsOf(grown)<<first&^all != 0 {
					break
				}
			}
		}
		b.cells &^= cellsOf(size) << first
		into.add([3]int32{b.corner[0] + at[0], b.corner[1] + at[1], b.corner[2] + at[2]}, size)
	}
}
