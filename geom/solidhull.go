package geom

import (
	"cmp"
	"math"
	"slices"
)

// setSpatialHull makes p the hull of points in space, solid or flat.
func (p *Polytope) setSpatialHull(points []Vec, tolerance float64) {
	if p.box = boxOf(points); p.box != nil {
		p.vertices = slices.Clone(points)
		p.normals, p.offsets = make([]Vec, 0, 6), make([]float64, 0, 6)
		for _, normal := range p.box.axes.columns() {
			p.addRow(normal, points...)
			p.addRow(normal.neg(), points...)
		}
		return
	}
	var h solidHull
	for {
		s := spanOf(3, func(d Vec) Vec { return farthestAlong(points, d) }, tolerance)
		if s.size < 4 || !h.reset(p.center, p.reach, s.corners) {
			p.setSheet(points, s.thin, tolerance)
			return
		}
		h.wrap(s.corners, points)
		var clean bool
		if points, clean = h.extremePoints(tolerance); clean {
			p.vertices, p.box = points, boxOf(points)
			h.addFacets(p, tolerance)
			return
		}
	}
}

// setSheet makes p the hull of points that have no width along the unit vector up.
func (p *Polytope) setSheet(points []Vec, up Vec, tolerance float64) {
	u := up.perpendicular()
	p.setFlat(flatHull(points, u, up.Cross(u), tolerance), up)
	p.addRow(up, p.vertices...)
	p.addRow(up.neg(), p.vertices...)
}

// solidHull is a mesh that remembers its points as they were before rounding.
type solidHull struct {
	mesh
	exact []Vec
}

// wrap grows the tetrahedron with these corners into the hull of the points. It
// is Quickhull (Barber, Dobkin and Huhdanpaa): each point waits at one face that
// sees it, and each face takes its farthest point first.
func (h *solidHull) wrap(corners [4]Vec, points []Vec) {
	h.exact = append(h.exact[:0], corners[:]...)
	waiting := make([][]Vec, 4)
	assign := func(points []Vec, firstFace int) {
		for _, v := range points {
			snapped := h.snap(v)
			for f := firstFace; f < len(h.faces); f++ {
				if h.sees(int32(f), snapped) {
					waiting[f] = append(waiting[f], v)
					break
				}
			}
		}
	}
	assign(points, 0)
	for f := 0; f < len(h.faces); f++ {
		if len(waiting[f]) == 0 {
			continue
		}
		apex, firstNew := farthestAlong(waiting[f], h.faces[f].normal), len(h.faces)
		h.exact = append(h.exact, apex)
		h.insert(h.snap(apex), int32(f))
		waiting = append(waiting, make([][]Vec, len(h.faces)-firstNew)...)
		for _, old := range h.buried {
			assign(waiting[old], firstNew)
			waiting[old] = nil
		}
	}
}

// extremePoints returns the mesh's vertices, less those within tolerance of the
// hull of their neighbours, and reports whether that is all of them.
func (h *solidHull) extremePoints(tolerance float64) (points []Vec, clean bool) {
	neighbours := make([][]int32, len(h.points))
	for _, f := range h.faces {
		for e, c := range f.corner {
			if !f.dead {
				neighbours[c] = append(neighbours[c], f.corner[(e+1)%3])
			}
		}
	}
	clean = true
	var around []Vec
	for i, v := range h.exact {
		around = around[:0]
		for _, j := range neighbours[i] {
			if neighbours[j] != nil {
				around = append(around, h.exact[j].Sub(v))
			}
		}
		switch {
		case neighbours[i] == nil: // buried
		case len(around) > 0 && holdsOrigin(around, tolerance):
			neighbours[i], clean = nil, false
		default:
			points = append(points, v)
		}
	}
	return points, clean
}

// holdsOrigin reports whether the hull of the points comes within tolerance of the origin.
func holdsOrigin(points []Vec, tolerance float64) bool {
	var s simplex
	s.add(difference{w: points[0]})
	for range maxSimplexSteps {
		if s.nearest.Norm() <= tolerance {
			return true
		}
		n := s.nearest.Unit()
		w := farthestAlong(points, n.neg())
		if n.Dot(w) > tolerance/2 {
			break
		}
		s.add(difference{w: w})
	}
	return false
}

// addFacets gives p one row for each patch of coplanar triangles. Large
// triangles go first, since their normals are the most accurate.
func (h *solidHull) addFacets(p *Polytope, tolerance float64) {
	areas := make([]Vec, len(h.faces))
	var order []int32
	for i, f := range h.faces {
		if !f.dead {
			a := h.exact[f.corner[0]]
			areas[i] = h.exact[f.corner[1]].Sub(a).Cross(h.exact[f.corner[2]].Sub(a))
			order = append(order, int32(i))
		}
	}
	slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(areas[j].Norm(), areas[i].Norm()) })
	for _, f := range order {
		if h.faces[f].dead {
			continue
		}
		normal := h.facetNormal(f, areas[f].Unit(), p.vertices, tolerance)
		p.addRow(normal, h.takePatch(f, normal, tolerance)...)
	}
}

// facetNormal chooses between the mesh's normal of face f and the unrounded one.
// They differ on a sliver. There only the first is sure not to cut into the hull,
// and only the second is accurate enough to find the coplanar neighbours.
func (h *solidHull) facetNormal(f int32, unrounded Vec, vertices []Vec, tolerance float64) Vec {
	if unrounded.Sub(h.faces[f].normal).Norm() <= 10*hullTolerance {
		return unrounded
	}
	anchor := h.exact[h.faces[f].corner[0]]
	coplanar := func(g int32) bool { return h.inPlane(g, anchor, unrounded, tolerance) }
	if slices.ContainsFunc(h.faces[f].across[:], coplanar) &&
		farthestAlong(vertices, unrounded).Sub(anchor).Dot(unrounded) <= tolerance {
		return unrounded
	}
	return h.faces[f].normal
}

// inPlane reports whether face f lies in a plane and looks the same way.
func (h *solidHull) inPlane(f int32, anchor, normal Vec, tolerance float64) bool {
	for _, c := range h.faces[f].corner {
		if math.Abs(h.exact[c].Sub(anchor).Dot(normal)) > tolerance {
			return false
		}
	}
	return h.faces[f].normal.Sub(normal).Norm() < 1e-3
}

// takePatch marks as dead the faces joined to seed that lie in its plane, and
// returns their corners.
func (h *solidHull) takePatch(seed int32, normal Vec, tolerance float64) (corners []Vec) {
	anchor := h.exact[h.faces[seed].corner[0]]
	h.faces[seed].dead = true
	for patch := []int32{seed}; len(patch) > 0; patch = patch[1:] {
		f := h.faces[patch[0]]
		for e, beyond := range f.across {
			corners = append(corners, h.exact[f.corner[e]])
			if !h.faces[beyond].dead && h.inPlane(beyond, anchor, normal, tolerance) {
				h.faces[beyond].dead = true
				patch = append(patch, beyond)
			}
		}
	}
	return corners
}
