package index

import (
	"math"

	"github.com/obca/obca/geom"
)

// Tree is a balanced hierarchy over a list of boxes. The zero Tree is empty.
type Tree struct {
	nodes []node // depth first, so a branch's first child follows it
}

type node struct {
	box  Box
	item int32 // the box's place in the list, or −1 for a branch
	skip int32 // the first node after this one's subtree
}

// entry is a box's doubled centre, which is all that the build sorts by.
type entry struct {
	centre [3]float64
	item   int32
}

// Build indexes the boxes in O(n log n).
func Build(boxes []Box) Tree {
	if len(boxes) == 0 {
		return Tree{}
	}
	entries := make([]entry, len(boxes))
	for i, b := range boxes {
		c := b.Lo.Add(b.Hi)
		entries[i] = entry{[3]float64{c.X, c.Y, c.Z}, int32(i)}
	}
	t := Tree{nodes: make([]node, 0, 2*len(boxes)-1)}
	t.split(boxes, entries)
	return t
}

// split appends the subtree over the entries, halved at the median of their widest axis, and returns its box.
func (t *Tree) split(boxes []Box, entries []entry) Box {
	at := len(t.nodes)
	t.nodes = append(t.nodes, node{box: boxes[entries[0].item], item: entries[0].item})
	if half := len(entries) / 2; half > 0 {
		partition(entries, half, widestAxis(entries))
		box := t.split(boxes, entries[:half]).Union(t.split(boxes, entries[half:]))
		t.nodes[at] = node{box: box, item: -1}
	}
	t.nodes[at].skip = int32(len(t.nodes))
	return t.nodes[at].box
}

func widestAxis(entries []entry) int {
	best, widest := 0, 0.0
	for axis := range 3 {
		lo, hi := entries[0].centre[axis], entries[0].centre[axis]
		for i := range entries {
			if c := entries[i].centre[axis]; c < lo {
				lo = c
			} else if c > hi {
				hi = c
			}
		}
		if hi-lo > widest {
			best, widest = axis, hi-lo
		}
	}
	return best
}

// partition moves the k entries lowest along the axis to the front (Hoare's selection).
func partition(e []entry, k, axis int) {
	for lo, hi := 0, len(e)-1; lo < hi; {
		pivot, i, j := e[k].centre[axis], lo, hi
		for i <= j {
			for e[i].centre[axis] < pivot {
				i++
			}
			for e[j].centre[axis] > pivot {
				j--
			}
			if i <= j {
				e[i], e[j] = e[j], e[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
}

// Meeting appends the boxes that meet b, in an order fixed by the build.
func (t Tree) Meeting(b Box, into []int32) []int32 {
	for i := 0; i < len(t.nodes); {
		n := &t.nodes[i]
		if !n.box.Meets(&b) {
			i = int(n.skip)
			continue
		}
		if n.item >= 0 {
			into = append(into, n.item)
		}
		i++
	}
	return into
}

// Within calls visit for each box whose Gap to b is below the limit, nearer branches first.
// visit returns the limit for the rest of the walk, so a search for the nearest prunes as it goes.
func (t Tree) Within(b Box, limit float64, visit func(item int32) float64) {
	if len(t.nodes) == 0 {
		return
	}
	type pending struct {
		node int32
		gap  float64
	}
	var stack [32]pending // one waiting sibling for each level of a balanced tree
	stack[0] = pending{0, t.nodes[0].box.Gap(&b)}
	for top := 1; top > 0; {
		top--
		for p := stack[top]; p.gap < limit; {
			if item := t.nodes[p.node].item; item >= 0 {
				limit = visit(item)
				break
			}
			first, second := p.node+1, t.nodes[p.node+1].skip
			near, far := pending{first, t.nodes[first].box.Gap(&b)}, pending{second, t.nodes[second].box.Gap(&b)}
			if far.gap < near.gap {
				near, far = far, near
			}
			p, stack[top] = near, far
			top++
		}
	}
}

// Along appends the boxes that a segment meets once they are grown by radius, in an order fixed by the build.
func (t Tree) Along(from, to geom.Vec, radius float64, into []int32) []int32 {
	middle, half := from.Add(to).Scale(0.5), to.Sub(from).Scale(0.5)
	size := geom.Vec{X: math.Abs(half.X), Y: math.Abs(half.Y), Z: math.Abs(half.Z)}
	grow := geom.Vec{X: radius, Y: radius, Z: radius}
	around, long := Box{middle.Sub(size).Sub(grow), middle.Add(size).Add(grow)}, half.Dot(half) > radius*radius
	// Beyond the axes, only their cross products with the segment can part it from a box.
	beside := func(b *Box) bool {
		offset, reach := b.Lo.Add(b.Hi).Scale(0.5).Sub(middle).Cross(half), b.Hi.Sub(b.Lo).Scale(0.5).Add(grow)
		return math.Abs(offset.Z) > reach.X*size.Y+reach.Y*size.X || math.Abs(offset.X) > reach.Y*size.Z+reach.Z*size.Y ||
			math.Abs(offset.Y) > reach.X*size.Z+reach.Z*size.X
	}
	for i := 0; i < len(t.nodes); {
		n := &t.nodes[i]
		if !n.box.Meets(&around) || long && beside(&n.box) {
			i = int(n.skip)
			continue
		}
		if n.item >= 0 {
			into = append(into, n.item)
		}
		i++
	}
	return into
}
