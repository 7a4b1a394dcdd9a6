package roadmap

import (
	"context"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/frontier"
)

// Field is the shortest routes on a roadmap from anywhere to the nearest of some sources.
type Field struct {
	ctx     context.Context
	roadmap *Roadmap
	sources []geom.Vec
	focus   geom.Vec
	metric  Metric

	labels []label // by cell
	open   frontier.Queue
	list   []int32
	pops   int
}

// Metric is the length that a straight way counts as, towards the sources. It is no less than the
// true one, and +Inf if the way is closed. The nil Metric is the true length.
type Metric func(from, to geom.Vec) float64

// label is a vertex's route. Its parent is the next corner: a cell, or source i as −1−i.
type label struct {
	distance         float64
	parent           int32
	reached, settled bool
}

// mostCells bounds the memory, to about 250 MB.
const mostCells = 2_000_000

// Reset starts on routes to the sources. They are found soonest
// for places on the way to the focus.
func (f *Field) Reset(ctx context.Context, r *Roadmap, sources []geom.Vec, focus geom.Vec, metric Metric) {
	f.ctx, f.roadmap, f.sources, f.focus, f.metric = ctx, r, append(f.sources[:0], sources...), focus, metric
	f.labels = f.labels[:0]
	f.open.Reset()
	defer f.discountChecks(r.checker.Work)
	for i, source := range sources {
		for _, id := range f.around(source) {
			if r.checker.Sees(source, r.cells[id].vertex, r.shrunk(endShare)) {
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
	if f.metric != nil {
		return distance + f.metric(p, at)
	}
	return distance + at.Sub(p).Norm()
}

func (f *Field) offer(id, parent int32) {
	vertex := f.roadmap.cells[id].vertex
	if l, distance := f.label(id), f.through(parent, vertex); !l.settled && (!l.reached || distance < l.distance) && !math.IsInf(distance, 1) {
		*l = label{distance: distance, parent: parent, reached: true}
		f.open.Push(id, distance+vertex.Sub(f.focus).Norm())
	}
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
	if corner, _ := f.corner(parent); !r.checker.Sees(corner, vertex, r.Radius) {
		best := math.Inf(1)
		for _, other := range edges {
			if f.label(other).settled && f.through(other, vertex) < best {
				parent, best = other, f.through(other, vertex)
			}
		}
		f.labels[id].parent, f.labels[id].distance = parent, f.through(parent, vertex)
	}
	f.labels[id].settled = true
	for _, other := range edges {
		if f.label(other).settled {
			continue
		}
		f.offer(other, parent)
		if f.metric != nil { // the straight way need not be the shorter
			f.offer(other, id)
		}
	}
}

// Route is the way from a place to the sources.
type Route struct {
	Distance float64
	Corner   geom.Vec // where it first turns, or ends
	Final    bool     // the corner is a source
}

// Route returns the way from a place, if the roadmap has one. A corner nearer than passed counts as behind.
func (f *Field) Route(p geom.Vec, passed float64) (Route, bool) {
	defer f.discountChecks(f.roadmap.checker.Work)
	id, ok := f.entry(p)
	if !ok {
		return Route{}, false
	}
	parent, distance := f.firstCorner(id, p)
	route := Route{Distance: distance}
	for route.Corner, _ = f.corner(parent); parent >= 0 && route.Corner.Sub(p).Norm() < passed; route.Corner, _ = f.corner(parent) {
		parent = f.labels[parent].parent
	}
	route.Final = parent < 0
	return route, true
}

// firstCorner returns that of the way from a place with an entry, and the way's length. It is the entry
// itself only where the metric makes the straight way on much dearer than the entry's own.
func (f *Field) firstCorner(entry int32, p geom.Vec) (int32, float64) {
	const muchDearer = 10
	l := &f.labels[entry]
	distance := f.through(l.parent, p)
	if f.metric != nil {
		if off := f.roadmap.cells[entry].vertex.Sub(p).Norm(); distance > l.distance+muchDearer*(off+f.roadmap.Finest) {
			return entry, l.distance + off
		}
	}
	return l.parent, distance
}

// Corners returns those of the way from a place, or from its entry, to the end. It is empty if there is no way.
func (f *Field) Corners(p geom.Vec) (corners []geom.Vec) {
	defer f.discountChecks(f.roadmap.checker.Work)
	entry, ok := f.entry(p)
	if !ok {
		return nil
	}
	id, _ := f.firstCorner(entry, p)
	if id != entry {
		corners = append(corners, p)
	}
	for ; ; id = f.labels[id].parent {
		at, _ := f.corner(id)
		if corners = append(corners, at); id < 0 {
			return corners
		}
	}
}

// entry returns a settled vertex that can be seen from a place: its own leaf's if it can.
func (f *Field) entry(p geom.Vec) (int32, bool) {
	r := f.roadmap
	usable := func(id int32) bool {
		c := &r.cells[id]
		return c.kind == free && (c.vertex.Sub(p).Norm() < c.clearance-r.Narrower+r.least()/2 || r.checker.Sees(p, c.vertex, r.shrunk(endShare))) && f.settle(id)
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
