package geom

import (
	"math"
	"sync"
)

const (
	// depthTolerance is gapTolerance for the search over all directions. It
	// only has to find the right basin, as settle finishes the work.
	depthTolerance = 1e-7
	// maxExpansions ends the search when a whole ring or sphere of directions
	// is about equally good, and any of them will do.
	maxExpansions = 256
)

// expansion is the memory of one search in space.
type expansion struct {
	mesh
	depths []float64 // of each face; +Inf once it is dead
}

var expansions = sync.Pool{New: func() any { return new(expansion) }}

// expand finds the direction of least penetration by van den Bergen's expanding
// polytope method. A polytope grows inside the difference a − b, always at the
// face nearest the origin, whose depth is a lower bound on the penetration.
func (p *pair) expand() {
	if a, b := boxIn(p.a), boxIn(p.b); a != nil && b != nil && p.norm == 2 {
		p.probe(leastOverlap(a.placed(&p.turnA, p.shift), b.placed(&p.turnB, Vec{})))
		return
	}
	s := spanOf(p.dim, p.outermost, p.tolerance())
	switch {
	case s.size <= p.dim:
		// A flat difference has no depth, and spanOf has probed its normal.
	case p.dim == 2:
		p.expandPolygon(s.corners[0], s.corners[1], s.corners[2])
	default:
		p.expandMesh(s.corners)
	}
}

// outermost is the support function of the difference, for unit vectors.
func (p *pair) outermost(d Vec) Vec { return p.probe(d.neg()).w }

// reached reports whether the best gap is as good as a lower bound on the depth allows.
func (p *pair) reached(depth float64) bool { return -p.gap-depth <= depthTolerance*p.reach }

func (p *pair) expandPolygon(a, b, c Vec) {
	type edge struct {
		from, to, normal Vec
		depth            float64
	}
	join := func(from, to Vec) edge {
		normal := to.Sub(from).perpendicular().neg()
		return edge{from, to, normal, normal.Dot(from) / p.dualLength(normal)}
	}
	if b.Sub(a).Cross(c.Sub(a)).Z < 0 {
		b, c = c, b
	}
	edges := append(make([]edge, 0, 32), join(a, b), join(b, c), join(c, a))
	for range maxExpansions {
		nearest := 0
		for i := range edges {
			if edges[i].depth < edges[nearest].depth {
				nearest = i
			}
		}
		e := edges[nearest]
		w := p.outermost(e.normal)
		if p.reached(e.depth) || w == e.from || w == e.to {
			return
		}
		edges[nearest] = join(e.from, w)
		edges = append(edges, join(w, e.to))
	}
}

func (p *pair) expandMesh(corners [4]Vec) {
	e := expansions.Get().(*expansion)
	defer expansions.Put(e)
	if !usable(p.center.maxAbs()) || !e.reset(p.center, 1.01*p.reach, corners) {
		return
	}
	e.depths = e.depths[:0]
	for range maxExpansions {
		for f := len(e.depths); f < len(e.faces); f++ {
			e.depths = append(e.depths, e.offset(f)/p.dualLength(e.faces[f].normal))
		}
		nearest := 0
		for f, depth := range e.depths {
			if depth < e.depths[nearest] {
				nearest = f
			}
		}
		w := e.snap(p.outermost(e.faces[nearest].normal))
		// A point is off the grid only if a pose is no rotation.
		if p.reached(e.depths[nearest]) || w.maxAbs() > gridSteps/2 || !e.sees(int32(nearest), w) {
			return
		}
		e.insert(w, int32(nearest))
		for _, f := range e.buried {
			e.depths[f] = math.Inf(1)
		}
	}
}
