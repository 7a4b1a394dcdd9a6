package world

import (
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// Parts is a list of obstacle parts with an index over those that stand still.
// Each look-up is for something that has a height, and leaves out the parts that it cannot meet.
type Parts struct {
	All    []Part  // the listed obstacles first, in their order, then the clouds, and then the map
	Moving []int32 // places in All
	Rigids []Rigid // the same, by obstacle

	layers []layer
}

// layer is a run of parts with its own tree, so that a map's tree outlives a change of the other obstacles.
type layer struct {
	parts         []Part
	still, moving []int32 // places in parts; the tree's items are places in still
	tree          index.Tree
	rigids        []Rigid
	// rigid, if it is not nil, indexes all the parts in the frame of the one motion that they share.
	rigid  *index.Tree
	height Height // around those of the parts
	first  int32  // the place of parts[0] in All
}

func newLayer(parts []Part) layer {
	l := layer{parts: parts, rigids: rigidsOf(parts), height: heightAround(parts), still: make([]int32, 0, len(parts))}
	boxes := make([]index.Box, 0, len(parts))
	for i := range parts {
		if p := &parts[i]; p.Motion != nil {
			l.moving = append(l.moving, int32(i))
		} else {
			l.still, boxes = append(l.still, int32(i)), append(boxes, index.Box{Lo: p.Lo, Hi: p.Hi})
		}
	}
	l.tree = index.Build(boxes)
	return l
}

// Still returns the parts without those that move.
func (p *Parts) Still() *Parts { return &Parts{All: p.All, layers: p.layers} }

// newRigidLayer is for very many parts that move together.
func newRigidLayer(parts []Part) layer {
	l, boxes := newLayer(parts), make([]index.Box, len(parts))
	for i := range parts {
		boxes[i] = boxAround(parts[i].Shape, geom.Identity())
	}
	l.rigid = new(index.Build(boxes))
	return l
}

// with returns the parts of p followed by those of the layers.
func (p *Parts) with(layers ...layer) *Parts {
	joined, runs := &Parts{Moving: slices.Clone(p.Moving), Rigids: slices.Clone(p.Rigids), layers: slices.Clone(p.layers)}, [][]Part{p.All}
	count := int32(len(p.All))
	for _, l := range layers {
		if len(l.parts) == 0 {
			continue
		}
		l.first, count = count, count+int32(len(l.parts))
		joined.layers, runs = append(joined.layers, l), append(runs, l.parts)
		for _, i := range l.moving {
			joined.Moving = append(joined.Moving, l.first+i)
		}
		for _, r := range l.rigids {
			r.First += l.first
			joined.Rigids = append(joined.Rigids, r)
		}
	}
	if joined.All = runs[len(runs)-1]; len(joined.All) < int(count) {
		joined.All = slices.Concat(runs...)
	}
	return joined
}

// Near appends the still parts whose boxes meet the box, always in the same order.
func (p *Parts) Near(h Height, lo, hi geom.Vec, into []int32) []int32 {
	return p.gather(h, into, func(t index.Tree, into []int32) []int32 { return t.Meeting(index.Box{Lo: lo, Hi: hi}, into) })
}

// Along appends the still parts that may come within radius of a segment.
func (p *Parts) Along(h Height, from, to geom.Vec, radius float64, into []int32) []int32 {
	return p.gather(h, into, func(t index.Tree, into []int32) []int32 { return t.Along(from, to, radius, into) })
}

// gather puts a query to each layer's tree, and turns its items into places in All.
func (p *Parts) gather(h Height, into []int32, query func(index.Tree, []int32) []int32) []int32 {
	for k := range p.layers {
		l, from := &p.layers[k], len(into)
		if !h.Meets(l.height) {
			continue
		}
		found := query(l.tree, into)
		into = found[:from]
		for _, item := range found[from:] {
			if place := l.first + l.still[item]; h == EveryHeight || h.Meets(p.All[place].Height) {
				into = append(into, place)
			}
		}
	}
	return into
}

// Within calls visit for each still part that may be nearer than limit to a set inside the box, the nearer
// ones first as a rule. visit returns the limit for the rest of the walk.
func (p *Parts) Within(h Height, box index.Box, limit float64, visit func(part int32) float64) {
	for k := range p.layers {
		l := &p.layers[k]
		if !h.Meets(l.height) {
			continue
		}
		l.tree.Within(box, limit, func(item int32) float64 {
			if place := l.first + l.still[item]; h.Meets(p.All[place].Height) {
				limit = visit(place)
			}
			return limit
		})
	}
}

// Around is Within for a posed shape, and then for the parts that move too, where they are at time t.
func (p *Parts) Around(h Height, shape geom.Convex, at geom.Pose, t, limit float64, visit func(part int32) float64) {
	box, narrow := boxAround(shape, at), func(part int32) float64 {
		if h.Meets(p.All[part].Height) {
			limit = visit(part)
		}
		return limit
	}
	p.Within(h, box, limit, narrow)
	for k := range p.layers {
		l := &p.layers[k]
		if !h.Meets(l.height) {
			continue
		}
		if l.rigid != nil {
			seen := boxAround(shape, p.All[l.first].Pose(t).Inverse().Mul(at))
			l.rigid.Within(seen, limit, func(item int32) float64 { return narrow(l.first + item) })
			continue
		}
		for _, i := range l.moving {
			if part := &p.All[l.first+i]; box.Gap(&index.Box{Lo: part.Lo, Hi: part.Hi}) < limit {
				narrow(l.first + i)
			}
		}
	}
}

// Contact is the separation of one part of the vehicle (a) from one part of an obstacle (b).
type Contact struct {
	geom.Separation
	Body, BodyPart, Part int
}

// Nearest returns the least signed distance between the posed bodies and any part at time t.
// It reports false if that is not below limit, which may be +Inf.
func (p *Parts) Nearest(bodies []Body, poses []geom.Pose, t, limit float64) (Contact, bool) {
	var best Contact
	found := false
	for b := range bodies {
		for k, shape := range bodies[b].Parts {
			measure := func(i int32) float64 {
				part := &p.All[i]
				if s := part.Separation(shape, poses[b], t, limit); s.Distance < limit {
					best, found, limit = Contact{s, b, k, int(i)}, true, s.Distance
				}
				return limit
			}
			p.Around(bodies[b].Heights[k], shape, poses[b], t, limit, measure)
		}
	}
	return best, found
}
