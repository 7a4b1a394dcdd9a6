package decompose

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
)

const (
	// diagonalsTried bounds the visibility tests for one cut, each of which walks the whole ring.
	diagonalsTried = 6
	// A ring with more than manyDents reflex vertices is cut where it halves best, of halvingsTried.
	// Taking a comb's teeth off one by one would walk the ring once for each.
	manyDents, halvingsTried = 256, 7
)

// cut runs from a reflex vertex to where it leaves the ring: on the edge that starts at vertex edge.
type cut struct {
	from, edge int
	end        geom.Vec
}

// chooseCut starts, in a small ring, from the middle one of the reflex vertices, which halves a long concave arc.
func (r ring) chooseCut(reflex []int, noise float64) (cut, bool) {
	best, most := cut{}, 0
	for i := 1; i <= halvingsTried && len(reflex) > manyDents; i++ {
		from := reflex[i*len(reflex)/(halvingsTried+1)]
		for _, behind := range [2]geom.Vec{r.at(from - 1), r.at(from + 1)} {
			c, ok := r.cast(from, r[from].Sub(behind), noise)
			if side := (c.edge - from + len(r)) % len(r); ok && min(side, len(r)-side) > most {
				best, most = c, min(side, len(r)-side)
			}
		}
	}
	if most > 0 {
		return best, true
	}
	return r.bestCut(reflex[len(reflex)/2], noise)
}

// settles reports whether a cut from reflex vertex i towards p leaves i convex on both sides.
func (r ring) settles(i int, p geom.Vec) bool {
	d := p.Sub(r[i])
	return cross(r[i].Sub(r.at(i-1)), d) >= 0 && cross(r.at(i+1).Sub(r[i]), d) >= 0
}

// bestCut prefers a short diagonal that settles a second reflex vertex, and else prolongs one of the two edges.
func (r ring) bestCut(from int, noise float64) (cut, bool) {
	length := func(p geom.Vec) float64 { return p.Sub(r[from]).Norm() }
	var partners []geom.Vec
	for j, p := range r {
		if p != r[from] && r.settles(from, p) && r.isReflex(j) && r.settles(j, r[from]) {
			partners = append(partners, p)
		}
	}
	slices.SortStableFunc(partners, func(a, b geom.Vec) int { return cmp.Compare(length(a), length(b)) })
	for _, p := range partners[:min(len(partners), diagonalsTried)] {
		if c, ok := r.cast(from, p.Sub(r[from]), noise); ok && c.end == p {
			return c, true
		}
	}
	a, okA := r.cast(from, r[from].Sub(r.at(from-1)), noise)
	b, okB := r.cast(from, r[from].Sub(r.at(from+1)), noise)
	if okA && (!okB || length(a.end) <= length(b.end)) {
		return a, true
	}
	return b, okB
}

// cast follows a ray from a vertex to the first edge that it meets from the inside. A ray that
// passes within noise of a vertex ends there, so that no cut slips between two edges.
func (r ring) cast(from int, direction geom.Vec, noise float64) (cut, bool) {
	origin, d := r[from], direction.Unit()
	side := func(p geom.Vec) float64 {
		if s := cross(d, p.Sub(origin)); math.Abs(s) > noise {
			return s
		}
		return 0
	}
	best, nearest := cut{}, math.Inf(1)
	for k, a := range r {
		next := (k + 1) % len(r)
		b := r[next]
		right, left := side(a), side(b)
		if k == from || next == from || right > 0 || left < 0 || right == left {
			continue
		}
		end := b
		if left != 0 {
			end = a.Add(b.Sub(a).Scale(right / (right - left)))
		}
		// Where the ring touches itself at the origin, only an edge that runs across the ray stops it.
		t := d.Dot(end.Sub(origin))
		if t < nearest && (t > noise || t >= -noise && right != 0 && left != 0) {
			best, nearest = cut{from, k, end}, t
		}
	}
	return best, !math.IsInf(nearest, 1)
}

// split returns the rings on the two sides of the cut.
func (r ring) split(c cut) [2]ring {
	walk := func(first, last int) ring {
		count := (last-first+len(r))%len(r) + 1
		half := make(ring, count, count+1)
		for i := range half {
			half[i] = r.at(first + i)
		}
		return append(half, c.end)
	}
	return [2]ring{walk(c.from, c.edge), walk((c.edge+1)%len(r), c.from)}
}
