package roadmap

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/world/index"
)

type kind uint8

const (
	unclassified kind = iota
	branch
	free    // a leaf with a vertex
	blocked // a leaf in which the disc has found no place
)

// cell is a box of the k-d tree.
type cell struct {
	box           index.Box
	vertex        geom.Vec
	clearance     float64 // of the vertex, or less
	middle        float64 // where a branch is halved
	parent, child int32   // the second child follows the first
	// Its edges are neighbours[firstEdge:endEdge], once it is linked.
	firstEdge, endEdge int32
	linked             bool
	kind               kind
	axis               uint8 // across which a branch is halved
	tight              bool  // its vertex is in line with a narrow gap
}

const (
	// A vertex seeks this clearance, in radii, so that edges round a corner have some to spare.
	soughtClearance = 1.5
	// Where the obstacles are too many to list, a box is halved unseen.
	crowd = 64
	// Beside a gap, a box's sides are at most this share of its width, so that some centres lie well inside it.
	gapShare = 0.6
	// Among more parts than this, the gaps are not measured.
	mostPaired = 8
	// usualCells are enough for a car park or a few rooms.
	usualCells = 2048
)

// classify makes a cell a branch or a leaf, the first time that it is asked.
func (r *Roadmap) classify(id int32) kind {
	if r.cells[id].kind == unclassified {
		r.survey(id)
	}
	return r.cells[id].kind
}

func (r *Roadmap) survey(id int32) {
	c := &r.cells[id]
	size := c.box.Hi.Sub(c.box.Lo)
	centre, halfDiagonal := c.box.Lo.Add(size.Scale(0.5)), size.Norm()/2
	// A box heeds what the disc could touch within a whole side of its centre. So of two boxes that
	// share a corridor between thin walls, one sees both walls, even if neither centre lies in it.
	side := max(size.X, size.Y, size.Z)
	heeded, divisible := side+r.Radius, side > r.Finest
	around := index.Box{Lo: centre, Hi: centre}.Grow(heeded, r.dim)
	r.near = r.checker.NearDisc(around.Lo, around.Hi, r.near[:0])
	r.checker.Work += 4
	if divisible && (len(r.near) > crowd || side > r.Coarsest*float64(r.dim-1)/2 && r.Ground.Varies(c.box)) {
		r.halve(id)
		return
	}
	c.vertex, c.clearance = centre, math.Inf(1)
	listed, near, clusters, unheeded := r.near, r.near[:0], 0, heeded
	for _, part := range listed {
		gap, isCluster := r.distance(centre, part, halfDiagonal+r.Radius)
		// A cluster may have any number of gaps. So a box that it reaches into is halved, unless that is small and its middle open.
		if isCluster && divisible && math.Abs(gap-r.Radius) <= halfDiagonal && (gap < max(r.Radius, side/2) || side > r.Coarsest) {
			r.halve(id)
			return
		}
		if c.clearance = min(c.clearance, gap); gap < heeded && (!isCluster || gap < halfDiagonal+r.Radius) {
			if near = append(near, part); isCluster { // they go first
				near[clusters], near[len(near)-1] = part, near[clusters]
				clusters++
			}
		} else {
			unheeded = min(unheeded, gap)
		}
	}
	switch r.near = near; {
	case c.clearance+halfDiagonal < r.Radius:
		c.kind = blocked
	case divisible && side > r.wantedSize(r.near[clusters:], c.box.Grow(side/4+r.Radius, r.dim)):
		r.halve(id)
	default:
		if c.tight = r.alignWithGap(c, r.near[clusters:]); !c.tight {
			r.retract(c, clusters > 0)
		}
		c.clearance = min(c.clearance, unheeded-c.vertex.Sub(centre).Norm())
		if c.kind = free; c.clearance < r.Radius {
			c.kind = blocked
		}
	}
}

// distance is exact below enough, and otherwise a lower bound.
func (r *Roadmap) distance(p geom.Vec, place int32, enough float64) (gap float64, isCluster bool) {
	part := &r.parts.All[place]
	if part.Cluster != nil {
		if gap := part.Cluster.Box.Gap(&index.Box{Lo: p, Hi: p}) - part.Extra; gap >= enough {
			return gap, true
		}
	}
	gap, _ = r.checker.Distance(p, place)
	return gap, part.Cluster != nil
}

// wantedSize is the longest side that a box may have. If the near parts leave a corner or a gap
// within it, it may take more than one vertex to get round or through.
func (r *Roadmap) wantedSize(near []int32, around index.Box) float64 {
	size := math.Inf(1)
	if len(near) > mostPaired {
		return 0
	} else if len(near) > 2 {
		size = r.Coarsest
	}
	for k, i := range near {
		part := &r.parts.All[i]
		grown := index.Box{Lo: part.Lo, Hi: part.Hi}.Grow(r.Radius, r.dim)
		if r.gapToExtent(&grown, &around) {
			return 0
		}
		for _, other := range near[:k] {
			if gap := r.gap(i, other); gap > 2*r.Radius {
				size = min(size, gapShare*gap, r.Coarsest)
			}
		}
		if size > r.Coarsest && r.hasCorner(i, new(around.Grow(max(part.Extra, 0), r.dim))) {
			size = r.Coarsest
		}
	}
	return size
}

func (r *Roadmap) hasCorner(part int32, around *index.Box) bool {
	first := r.firstCorners.At(frontier.Key(0).With(int(part)))
	if *first == frontier.None {
		corners, count := collision.Corners(r.parts.All[part].Shape)
		*first, r.corners = int32(len(r.corners)), append(r.corners, corners[:count]...)
	}
	return slices.ContainsFunc(r.corners[*first:][:1<<r.dim], func(corner geom.Vec) bool {
		// A wall that reaches through the ceiling has its corners there.
		corner.Z = min(max(corner.Z, r.Extent.Lo.Z), r.Extent.Hi.Z)
		return around.Meets(&index.Box{Lo: corner, Hi: corner})
	})
}

// gapToExtent reports whether a box holds both a face of the extent and a side of an obstacle that falls short of it.
func (r *Roadmap) gapToExtent(obstacle, around *index.Box) bool {
	for _, axis := range axes[:r.dim] {
		lo, hi := axis.Dot(r.Extent.Lo), axis.Dot(r.Extent.Hi)
		if axis.Dot(around.Lo) < lo && axis.Dot(obstacle.Lo) > lo || axis.Dot(around.Hi) > hi && axis.Dot(obstacle.Hi) < hi {
			return true
		}
	}
	return false
}

var axes = [3]geom.Vec{{X: 1}, {Y: 1}, {Z: 1}}

// gap is the distance between two parts, or 0.
func (r *Roadmap) gap(a, b int32) float64 {
	known := r.gaps.At(frontier.Key(0).With(int(min(a, b))).With(int(max(a, b))))
	if *known == frontier.None {
		apart := geom.SignedDistance(r.parts.All[a].Shape, geom.Identity(), r.parts.All[b].Shape, geom.Identity())
		*known = int32(math.Float32bits(float32(max(apart.Distance-r.parts.All[a].Extra-r.parts.All[b].Extra, 0))))
	}
	return float64(math.Float32frombits(uint32(*known)))
}

// halve splits a cell across its longest side.
func (r *Roadmap) halve(id int32) {
	box := r.cells[id].box
	lower, upper := box, box
	switch size, middle := box.Hi.Sub(box.Lo), box.Lo.Add(box.Hi).Scale(0.5); max(size.X, size.Y, size.Z) {
	case size.X:
		lower.Hi.X, upper.Lo.X = middle.X, middle.X
	case size.Y:
		lower.Hi.Y, upper.Lo.Y, r.cells[id].axis = middle.Y, middle.Y, 1
	default:
		lower.Hi.Z, upper.Lo.Z, r.cells[id].axis = middle.Z, middle.Z, 2
	}
	c := &r.cells[id]
	c.kind, c.child, c.middle = branch, int32(len(r.cells)), along(lower.Hi, c.axis)
	r.cells = append(frontier.Roomy(r.cells, usualCells), cell{box: lower, parent: id}, cell{box: upper, parent: id})
}

// plane bounds the distance to a convex part from below: it is at least normal·p − offset.
type plane struct {
	normal geom.Vec
	offset float64
}

// retract moves a leaf's vertex, within the leaf, to where the near parts are farthest, until it has
// the clearance sought. It is a subgradient ascent on their tangent planes, which are then found anew.
func (r *Roadmap) retract(c *cell, clustered bool) {
	const rounds, steps, shrink = 2, 12, 0.62
	size, sought := c.box.Hi.Sub(c.box.Lo), soughtClearance*r.Radius
	inner := index.Box{Lo: c.box.Lo.Add(size.Scale(1e-3)), Hi: c.box.Hi.Sub(size.Scale(1e-3))}
	for round := 0; round < rounds && c.clearance < sought && len(r.near) > 0; round++ {
		if round == 0 || !clustered {
			r.planes = r.planes[:0]
			r.addPlanes(c.vertex)
		}
		r.checker.Work += 2
		before, p, step := *c, c.vertex, max(sought-c.clearance, 0)/float64(1+2*round)
		for range steps {
			nearest, clearance := plane{}, sought
			for _, pl := range r.planes {
				if gap := pl.normal.Dot(p) - pl.offset; gap < clearance {
					nearest, clearance = pl, gap
				}
			}
			if clearance > c.clearance {
				c.vertex, c.clearance = p, clearance
			}
			if clearance >= sought {
				break
			}
			p, step = clamp(p.Add(nearest.normal.Scale(step)), &inner), step*shrink
		}
		// A cluster's plane holds for only one of its members, so the gain is measured, and all planes are kept.
		if clustered && c.vertex != before.vertex {
			if c.clearance = r.addPlanes(c.vertex); c.clearance < before.clearance {
				*c = before
			}
		}
	}
}

// alignWithGap puts a leaf's vertex on the axis of a narrow gap between two near parts, if that
// crosses the leaf. Retraction would slide it off the axis, since a door is a saddle of the clearance.
func (r *Roadmap) alignWithGap(c *cell, near []int32) bool {
	r.planes = r.planes[:0]
	for k, i := range near[:min(len(near), mostPaired)] {
		for _, j := range near[:k] {
			gap := r.gap(i, j)
			if gap <= 2*r.Radius || gap >= 2*soughtClearance*r.Radius {
				continue
			}
			a, b := &r.parts.All[i], &r.parts.All[j]
			apart := geom.SignedDistance(a.Shape, geom.Identity(), b.Shape, geom.Identity())
			offset := c.vertex.Sub(apart.OnB).Dot(apart.Normal) - (apart.Distance+b.Extra-a.Extra)/2
			if p := c.vertex.Sub(apart.Normal.Scale(offset)); clamp(p, &c.box) == p {
				if clearance := r.addPlanes(p); clearance >= (gap/2+r.Radius)/2 { // no third part is in the way
					c.vertex, c.clearance = p, clearance
					return true
				}
			}
		}
	}
	return false
}

// addPlanes adds each near part's tangent plane for a point, and returns its least distance.
func (r *Roadmap) addPlanes(p geom.Vec) float64 {
	least := math.Inf(1)
	for _, part := range r.near {
		gap, away := r.checker.Distance(p, part)
		r.planes, least = append(r.planes, plane{away, away.Dot(p) - gap}), min(least, gap)
	}
	return least
}

func clamp(p geom.Vec, b *index.Box) geom.Vec {
	return geom.Vec{X: min(max(p.X, b.Lo.X), b.Hi.X), Y: min(max(p.Y, b.Lo.Y), b.Hi.Y), Z: min(max(p.Z, b.Lo.Z), b.Hi.Z)}
}
