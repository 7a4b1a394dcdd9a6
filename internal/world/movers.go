package world

import (
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// Rigid is the parts of one moving obstacle, which are the Count from the place First on.
type Rigid struct {
	First, Count int32
	Height       Height // around those of the parts

	tree *index.Tree // in the obstacle's frame; nil for few parts
}

// fewParts is how many parts are quicker to try in turn than to look up.
const fewParts = 16

// IsIndexed tells whether it has so many parts that a query should not try each.
func (r Rigid) IsIndexed() bool { return r.Count > fewParts }

// rigidsOf groups the parts that move.
func rigidsOf(parts []Part) (rigids []Rigid) {
	for i := range parts {
		if m := parts[i].Motion; m != nil && i > 0 && m == parts[i-1].Motion {
			rigids[len(rigids)-1].Count++
		} else if m != nil {
			rigids = append(rigids, Rigid{First: int32(i), Count: 1})
		}
	}
	for k, r := range rigids {
		rigids[k].Height = heightAround(parts[r.First : r.First+r.Count])
		if !r.IsIndexed() {
			continue
		}
		boxes := make([]index.Box, r.Count)
		for i, part := range parts[r.First : r.First+r.Count] {
			boxes[i] = boxAround(part.Shape, geom.Identity()).Grow(max(part.Extra, 0), 3)
		}
		rigids[k].tree = new(index.Build(boxes))
	}
	return rigids
}

// Pieces returns a few boxes, in its own frame, that hold an obstacle: one for each part, or for each run of them.
func (p *Parts) Pieces(r Rigid) (boxes []index.Box) {
	for run := range slices.Chunk(p.All[r.First:r.First+r.Count], (int(r.Count)+fewParts-1)/fewParts) {
		box := index.Empty()
		for i := range run {
			box = box.Union(boxAround(run[i].Shape, geom.Identity()))
		}
		boxes = append(boxes, box)
	}
	return boxes
}

// GapOver is a lower bound on the signed distance between a part that moves and a convex set in the box, at all
// times from one to another. It is −Inf where the boxes meet.
func (p *Part) GapOver(box index.Box, from, to float64) float64 {
	gap := box.Gap(&index.Box{Lo: p.Lo, Hi: p.Hi})
	if len(p.Motion.Waypoints) <= fewLegs {
		return gap
	}
	own := boxAround(p.Shape, geom.Identity())
	return max(gap, own.Gap(new(p.Motion.seen(box, from, to))))
}

// Passing is [Parts.Within] for the parts that move, at any time from one to another.
func (p *Parts) Passing(h Height, box index.Box, from, to, limit float64, visit func(part int32) float64) {
	for _, r := range p.Rigids {
		limit = p.PassingOf(r, h, box, from, to, limit, visit)
	}
}

// PassingOf is [Parts.Passing] for one obstacle. It returns the last limit.
func (p *Parts) PassingOf(r Rigid, h Height, box index.Box, from, to, limit float64, visit func(part int32) float64) float64 {
	if !h.Meets(r.Height) {
		return limit
	}
	try := func(item int32) float64 {
		if part := &p.All[r.First+item]; h.Meets(part.Height) && box.Gap(&index.Box{Lo: part.Lo, Hi: part.Hi}) < limit {
			limit = visit(r.First + item)
		}
		return limit
	}
	if r.IsIndexed() {
		r.tree.Within(p.All[r.First].Motion.seen(box, from, to), limit, try)
		return limit
	}
	for item := range r.Count {
		try(item)
	}
	return limit
}
