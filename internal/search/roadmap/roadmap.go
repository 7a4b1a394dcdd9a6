package roadmap

import (
	"math"
	"reflect"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/internal/world/zone"
)

// Settings say what a roadmap is for.
type Settings struct {
	Radius   float64   // of the disc, with its margin
	Narrower float64   // the most by which it is less at some height; clearances are that much too great there
	Finest   float64   // no box with all its sides below this is halved
	Coarsest float64   // the longest side of one at a corner
	Extent   index.Box // the disc's centre stays inside
	// Dense gives every leaf the edges of a tight one. They pass over a neighbour whose vertex lies behind a wall.
	Dense bool
	// Ground has boxes halved where it varies, so that a route can bend there.
	Ground zone.Layout
}

func (s *Settings) least() float64 { return s.Radius - s.Narrower }

// shrunk is the radius of a disc that is only a share as wide where it is narrowest.
func (s *Settings) shrunk(share float64) float64 { return s.Narrower + share*s.least() }

// Roadmap is a graph of the free space. The zero Roadmap is ready for Reset.
type Roadmap struct {
	Settings
	checker *collision.Checker
	parts   *world.Parts
	dim     int

	cells             []cell
	neighbours        []int32
	gaps              frontier.Table // for pairs of parts: the bits of their distance
	firstCorners      frontier.Table // for parts: where theirs begin
	corners           []geom.Vec
	near, list, rings []int32
	planes            []plane
}

// Serves reports whether what has been built holds for some settings and still obstacles.
func (r *Roadmap) Serves(parts *world.Parts, s Settings) bool {
	return r.parts != nil && r.Settings == s && (r.parts == parts || slices.EqualFunc(r.parts.All, parts.All, func(a, b world.Part) bool {
		return a.Motion != nil && b.Motion != nil || a.Motion == b.Motion && a.Extra == b.Extra && a.Cluster == b.Cluster && (a.Shape == b.Shape || reflect.DeepEqual(a.Shape, b.Shape))
	}))
}

// Reset prepares for the checker's world, and keeps what Serves that.
func (r *Roadmap) Reset(c *collision.Checker, s Settings) {
	parts := c.ForDisc()
	same := r.Serves(parts, s)
	r.Settings, r.checker, r.parts, r.dim = s, c, parts, c.World().Dim
	if !same {
		r.cells, r.neighbours = append(r.cells[:0], cell{box: s.Extent, parent: frontier.None}), r.neighbours[:0]
		r.gaps.Reset()
		r.firstCorners.Reset()
		r.corners = r.corners[:0]
	}
}

// leafAt returns the leaf that holds a point, or the nearest.
func (r *Roadmap) leafAt(p geom.Vec) int32 {
	id := int32(0)
	for r.classify(id) == branch {
		c := &r.cells[id]
		if id = c.child; along(p, c.axis) > c.middle {
			id++
		}
	}
	return id
}

// touching returns the free leaves that share a face with a leaf. The list is valid until the next call.
func (r *Roadmap) touching(id int32) []int32 {
	box, top := r.cells[id].box, id
	around := box.Grow(r.Finest*1e-3, r.dim)
	for top > 0 && !r.cells[top].box.Holds(&around) {
		top = r.cells[top].parent
	}
	r.list = r.list[:0]
	r.collect(top, &[2][3]float64{{box.Lo.X, box.Lo.Y, box.Lo.Z}, {box.Hi.X, box.Hi.Y, box.Hi.Z}}, false)
	return r.list
}

// collect lists those within a cell that meets the box, from outside it if beside. Each half of a cell differs
// from it in one side, so only that is compared. What is beside along two axes touches only at an edge.
func (r *Roadmap) collect(id int32, box *[2][3]float64, beside bool) {
	for r.classify(id) == branch {
		c := &r.cells[id]
		lower, low, high := c.child, box[0][c.axis], box[1][c.axis]
		switch middle := c.middle; {
		case middle < low:
			id = lower + 1
		case middle > high:
			id = lower
		case middle == low:
			if id = lower + 1; !beside {
				r.collect(lower, box, true)
			}
		case middle == high && !beside:
			r.collect(lower, box, false)
			id, beside = lower+1, true
		case middle == high:
			id = lower
		default:
			r.collect(lower, box, beside)
			id = lower + 1
		}
	}
	if r.cells[id].kind == free && beside {
		r.list = append(r.list, id)
	}
}

func along(p geom.Vec, axis uint8) float64 { return [3]float64{p.X, p.Y, p.Z}[axis] }

// candidates returns the leaves to which a leaf may have edges: those that it touches, and if it is
// tight, those that they touch, since few directions lead out of a narrow door. The list is valid until the next call.
func (r *Roadmap) candidates(id int32) []int32 {
	if !r.Dense && !r.cells[id].tight {
		return r.touching(id)
	}
	r.rings = append(r.rings[:0], r.touching(id)...)
	for _, between := range r.rings {
		for _, other := range r.touching(between) {
			if other != id && !slices.Contains(r.rings, other) {
				r.rings = append(r.rings, other)
			}
		}
	}
	return r.rings
}

// edges returns the leaves to whose vertices the disc can travel straight from a free leaf's.
func (r *Roadmap) edges(id int32) []int32 {
	if !r.cells[id].linked {
		first := len(r.neighbours)
		for _, other := range r.candidates(id) {
			if r.joined(id, other) {
				r.neighbours = append(frontier.Roomy(r.neighbours, 4*usualCells), other)
			}
		}
		c := &r.cells[id]
		c.linked, c.firstEdge, c.endEdge = true, int32(first), int32(len(r.neighbours))
	}
	return r.neighbours[r.cells[id].firstEdge:r.cells[id].endEdge]
}

func (r *Roadmap) joined(a, b int32) bool {
	from, to := &r.cells[a], &r.cells[b]
	if to.linked && (to.tight || !from.tight) {
		return slices.Contains(r.neighbours[to.firstEdge:to.endEdge], a)
	}
	// A ball of clearance about each end may already cover the way.
	covered := func(c *cell) float64 {
		clearance, radius := c.clearance-r.Narrower, r.least()
		return math.Sqrt(clearance*clearance - radius*radius)
	}
	return covered(from)+covered(to) >= to.vertex.Sub(from.vertex).Norm() || r.checker.Sees(from.vertex, to.vertex, r.Radius)
}
