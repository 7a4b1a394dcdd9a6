package roadmap

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/frontier"
)

// Field is the shortest routes on a roadmap from anywhere to the nearest of some sources.
type Field struct {
	ctx     context.Context
	roadmap *Roadmap
	sources []geom.Vec
	focus   geom.Vec
	closed  []collision.Disc

	labels []label // by cell
	open   frontier.Queue
	list   []int32
	pops   int
}

// label is a vertex's route. Its parent is the next corner: a cell, or source i as −1−i.
type label struct {
	distance         float64
	parent           int32
	reached, settled bool
}

// mostCells bounds the memory, to about 250 MB.
const mostCells = 2_000_000

// Reset starts on routes to the sources that keep out of the closed discs. They are found soonest
// for places on the way to the focus.
func (f *Field) Reset(ctx context.Context, r *Roadmap, sources []geom.Vec, focus geom.Vec, closed []collision.Disc) {
	f.ctx, f.roadmap, f.sources, f.focus, f.closed = ctx, r, append(f.sources[:0], sources...), focus, closed
	f.labels = f.labels[:0]
	f.open.Reset()
	defer f.discountChecks(r.checker.Work)
	for i, source := range sources {
		for _, id := range f.around(source) {
			if f.sees(source, r.cells[id].vertex, r.Radius*endShare) {
				f.offer(id, int32(-1-i))
			}
		}
	}
}

// endShare is how much of the disc must pass between a vertex and a place that is not on the roadmap.
// The place has room for all of it, so this only tells on which side of a wall it lies.
const endShare = 0.3

// discountChecks keeps the roadmap out of the budget, or that would depend on what an earlier plan has built.
func (f *Field) discountChecks(before int) { f.roadmap.checker.Work = before }

// around lists the free leaves at a point and beside it.
func (f *Field) around(p geom.Vec) []int32 {
	leaf := f.roadmap.leafAt(p)
	if f.list = append(f.list[:0], f.roadmap.candidates(leaf)...); f.roadmap.cells[leaf].kind == free {
		f.list = append(f.list, leaf)
	}
	return f.list
}

func (f *Field) label(id int32) *label {
	for int(id) >= len(f.labels) {
		f.labels = append(frontier.Roomy(f.labels, cap(f.roadmap.cells)), label{})
	}
	return &f.labels[id]
}

// corner returns where a parent lies, and its distance.
func (f *Field) corner(id int32) (geom.Vec, float64) {
	if id < 0 {
		return f.sources[-1-id], 0
	}
	return f.roadmap.cells[id].vertex, f.labels[id].distance
}

func (f *Field) through(parent int32, p geom.Vec) float64 {
	at, distance := f.corner(parent)
	return distance + at.Sub(p).Norm()
}

func (f *Field) offer(id, parent int32) {
	vertex := f.roadmap.cells[id].vertex
	if l, distance := f.label(id), f.through(parent, vertex); !l.settled && (!l.reached || distance < l.distance) {
		*l = label{distance: distance, parent: parent, reached: true}
		f.open.Push(id, distance+vertex.Sub(f.focus).Norm())
	}
}

func (f *Field) sees(from, to geom.Vec, radius float64) bool {
	return !f.crossesClosed(from, to) && f.roadmap.checker.Sees(from, to, radius)
}

func (f *Field) crossesClosed(from, to geom.Vec) bool {
	return len(f.closed) > 0 && f.crossesAnyClosed(from, to)
}

func (f *Field) crossesAnyClosed(from, to geom.Vec) bool {
	along := to.Sub(from)
	return slices.ContainsFunc(f.closed, func(d collision.Disc) bool {
		share := min(max(d.Centre.Sub(from).Dot(along)/max(along.Dot(along), math.SmallestNonzeroFloat64), 0), 1)
		return from.Add(along.Scale(share)).Sub(d.Centre).Norm() < d.Radius
	})
}

// settle searches on until a vertex has its route, and reports whether it has one.
func (f *Field) settle(wanted int32) bool {
	for !f.label(wanted).settled {
		if f.pops++; f.pops%256 == 0 && f.ctx.Err() != nil || len(f.roadmap.cells) > mostCells {
			f.open.Reset()
		}
		if f.open.Len() == 0 {
			return false
		}
		if id := f.open.Pop(); !f.labels[id].settled {
			f.expand(id)
		}
	}
	return true
}

// expand settles a vertex. It was offered its neighbour's parent unseen, so that is tested now.
func (f *Field) expand(id int32) {
	r := f.roadmap
	edges := r.edges(id)
	vertex, parent := r.cells[id].vertex, f.labels[id].parent
	if corner, _ := f.corner(parent); !f.sees(corner, vertex, r.Radius) {
		best := math.Inf(1)
		for _, other := range edges {
			if f.label(other).settled && f.through(other, vertex) < best && !f.crossesClosed(r.cells[other].vertex, vertex) {
				parent, best = other, f.through(other, vertex)
			}
		}
		f.labels[id].parent, f.labels[id].distance = parent, f.through(parent, vertex)
	}
	f.labels[id].settled = true
	for _, other := range edges {
		if !f.label(other).settled && !f.crossesClosed(vertex, r.cells[other].vertex) {
			f.offer(other, parent)
		}
	}
}

// Route is the way from a place to the sources.
type Route struct {
	Distance float64
	Corner   geom.Vec // where it first turns, or ends
	Next     geom.Vec // the corner after that
	Final    bool     // the corner is a source
}

// Route returns the way from a place, if the roadmap has one. A corner nearer than passed counts as behind.
func (f *Field) Route(p geom.Vec, passed float64) (Route, bool) {
	defer f.discountChecks(f.roadmap.checker.Work + 3)
	id, ok := f.entry(p)
	if !ok {
		return Route{}, false
	}
	parent := f.labels[id].parent
	route := Route{Distance: f.through(parent, p)}
	for route.Corner, _ = f.corner(parent); parent >= 0 && route.Corner.Sub(p).Norm() < passed; route.Corner, _ = f.corner(parent) {
		parent = f.labels[parent].parent
	}
	if route.Final = parent < 0; !route.Final {
		route.Next, _ = f.corner(f.labels[parent].parent)
	}
	return route, true
}

// entry returns a settled vertex that can be seen from a place: its own leaf's if it can.
func (f *Field) entry(p geom.Vec) (int32, bool) {
	r := f.roadmap
	usable := func(id int32) bool {
		c := &r.cells[id]
		return c.kind == free && (c.vertex.Sub(p).Norm() < c.clearance+r.Radius/2 || r.checker.Sees(p, c.vertex, r.Radius*endShare)) && f.settle(id)
	}
	if leaf := r.leafAt(p); usable(leaf) {
		return leaf, true
	}
	best, least := frontier.None, math.Inf(1)
	for _, id := range f.around(p) {
		if distance := r.cells[id].vertex.Sub(p).Norm(); distance < least && usable(id) {
			best, least = id, distance
		}
	}
	return best, best != frontier.None
}
