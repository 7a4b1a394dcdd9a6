package zone

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// Way is the direction of a one-way zone: at each place, that of the nearest edge of a polyline.
// Where several are as near, all of them hold.
type Way struct {
	edges []edge
	tree  index.Tree
}

type edge struct {
	from, along geom.Vec
	length      float64
}

// Towards returns the Way that is the same everywhere.
func Towards(angle float64) *Way {
	sin, cos := math.Sincos(angle)
	return &Way{edges: []edge{{along: geom.Vec{X: cos, Y: sin}}}}
}

// Along returns the Way of a polyline, which must have a length.
func Along(line []geom.Vec) *Way {
	w := new(Way)
	var boxes []index.Box
	for i, to := range line[1:] {
		if from := line[i]; to != from {
			w.edges = append(w.edges, edge{from, to.Sub(from).Unit(), to.Sub(from).Norm()})
			boxes = append(boxes, index.Box{Lo: from, Hi: from}.Union(index.Box{Lo: to, Hi: to}))
		}
	}
	w.tree = index.Build(boxes)
	return w
}

// Bends reports whether it differs from place to place.
func (w *Way) Bends() bool { return len(w.edges) > 1 }

func (w *Way) extentOf(shapes []geom.Convex) float64 {
	if w.Bends() {
		return math.Inf(1)
	}
	along, first, last := w.edges[0].along, math.Inf(1), math.Inf(-1)
	for _, shape := range shapes {
		first, last = min(first, shape.Support(along.Scale(-1)).Dot(along)), max(last, shape.Support(along).Dot(along))
	}
	return last - first
}

// Each visits every unit direction that may hold within a radius of a place.
func (w *Way) Each(at geom.Vec, radius float64, visit func(direction geom.Vec)) {
	if !w.Bends() {
		visit(w.edges[0].along)
		return
	}
	place, least := index.Box{Lo: at, Hi: at}, math.Inf(1)
	w.tree.Within(place, least, func(i int32) float64 {
		least = min(least, w.edges[i].distance(at))
		return least
	})
	least += 2*radius + onEdge
	w.tree.Within(place, least, func(i int32) float64 {
		if w.edges[i].distance(at) <= least {
			visit(w.edges[i].along)
		}
		return least
	})
}

// Against returns how far a motion goes against any direction that may hold within a radius of a place. It is negative if it goes with all.
func (w *Way) Against(motion, at geom.Vec, radius float64) float64 {
	most := math.Inf(-1)
	w.Each(at, radius, func(direction geom.Vec) { most = max(most, -motion.Dot(direction)) })
	return most
}

func (e *edge) distance(to geom.Vec) float64 {
	away := to.Sub(e.from)
	return away.Sub(e.along.Scale(min(max(away.Dot(e.along), 0), e.length))).Norm()
}
