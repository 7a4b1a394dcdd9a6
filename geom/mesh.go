package geom

import "math"

// gridSteps is the number of grid steps across a mesh. With differences of at
// most 2³⁶ steps, a 3×3 determinant in float64 errs by less than 2⁶¹. So either
// its sign is right, or its true value fits an int64, where wrapping arithmetic
// finds it exactly.
const gridSteps = 0x1p36

// mesh is the triangulated boundary of a convex solid that grows a point at a
// time. Its points are rounded to a grid on which the test for the side of a
// plane is exact, so no degenerate input can tear it.
type mesh struct {
	center Vec
	step   float64
	points []Vec // in grid steps from center
	faces  []face

	buried []int32 // the faces that the last insert removed
	fan    []int32 // for each point on the last horizon, the new face that starts there
}

// face is a triangle, anticlockwise from outside.
type face struct {
	corner [3]int32
	across [3]int32 // the face beyond the edge that starts at each corner
	normal Vec      // unit, outward
	dead   bool
}

// reset makes m a tetrahedron that can grow to fill the ball of this center and
// reach. It reports false if the tetrahedron is flat.
func (m *mesh) reset(center Vec, reach float64, corners [4]Vec) bool {
	_, exponent := math.Frexp(2 * reach / gridSteps)
	m.center, m.step = center, math.Ldexp(1, exponent)
	m.points, m.faces, m.fan = m.points[:0], m.faces[:0], append(m.fan[:0], 0, 0, 0, 0)
	for _, c := range corners {
		m.points = append(m.points, m.snap(c))
	}
	volume := orientation(m.points[0], m.points[1], m.points[2], m.points[3])
	b, c := int32(1), int32(2)
	switch {
	case volume > 0:
		b, c = c, b
	case volume < 0:
	default:
		return false
	}
	m.addFace([3]int32{0, b, c}, [3]int32{1, 2, 3})
	m.addFace([3]int32{b, 0, 3}, [3]int32{0, 3, 2})
	m.addFace([3]int32{c, b, 3}, [3]int32{0, 1, 3})
	m.addFace([3]int32{0, c, 3}, [3]int32{0, 2, 1})
	return true
}

func (m *mesh) snap(v Vec) Vec {
	v = v.Sub(m.center).Scale(1 / m.step)
	return Vec{math.RoundToEven(v.X), math.RoundToEven(v.Y), math.RoundToEven(v.Z)}
}

// orientation has the exact sign of (b−a)×(c−a)·(p−a) for grid points.
func orientation(a, b, c, p Vec) float64 {
	u, v, w := b.Sub(a), c.Sub(a), p.Sub(a)
	if volume := u.Cross(v).Dot(w); math.Abs(volume) > 0x1p62 {
		return volume
	}
	ux, uy, uz := int64(u.X), int64(u.Y), int64(u.Z)
	vx, vy, vz := int64(v.X), int64(v.Y), int64(v.Z)
	return float64((uy*vz-uz*vy)*int64(w.X) + (uz*vx-ux*vz)*int64(w.Y) + (ux*vy-uy*vx)*int64(w.Z))
}

// sees reports whether the grid point p is strictly outside face f.
func (m *mesh) sees(f int32, p Vec) bool {
	c := &m.faces[f].corner
	return orientation(m.points[c[0]], m.points[c[1]], m.points[c[2]], p) > 0
}

// offset returns the height of face f's plane above the origin.
func (m *mesh) offset(f int) float64 {
	return m.faces[f].normal.Dot(m.center.step(m.step, m.points[m.faces[f].corner[0]]))
}

func (m *mesh) addFace(corner, across [3]int32) {
	a := m.points[corner[0]]
	u, v := m.points[corner[1]].Sub(a), m.points[corner[2]].Sub(a)
	normal := Vec{minor(u.Y, v.Z, u.Z, v.Y), minor(u.Z, v.X, u.X, v.Z), minor(u.X, v.Y, u.Y, v.X)}
	m.faces = append(m.faces, face{corner: corner, across: across, normal: normal.Unit()})
}

// minor returns a·b − c·d without cancellation (Kahan), so that slivers too
// have true normals.
func minor(a, b, c, d float64) float64 {
	cd := float64(c * d)
	return math.FMA(a, b, -cd) - math.FMA(c, d, -cd)
}

// insert adds the grid point p, which face f sees. The new faces are appended.
func (m *mesh) insert(p Vec, f int32) {
	apex := int32(len(m.points))
	m.points, m.fan = append(m.points, p), append(m.fan, 0)
	first := len(m.faces)
	m.faces[f].dead = true
	m.buried = append(m.buried[:0], f)
	for i := 0; i < len(m.buried); i++ {
		old := m.faces[m.buried[i]]
		for e, beyond := range old.across {
			switch {
			case m.faces[beyond].dead:
			case m.sees(beyond, p):
				m.faces[beyond].dead = true
				m.buried = append(m.buried, beyond)
			default:
				m.raise(old.corner[e], old.corner[(e+1)%3], apex, beyond)
			}
		}
	}
	for i := first; i < len(m.faces); i++ {
		next := m.fan[m.faces[i].corner[1]]
		m.faces[i].across[1], m.faces[next].across[2] = next, int32(i)
	}
}

// raise joins the horizon edge from a to b, which borders the face beyond, to the apex.
func (m *mesh) raise(a, b, apex, beyond int32) {
	added := int32(len(m.faces))
	m.fan[a] = added
	for e, c := range m.faces[beyond].corner {
		if c == b {
			m.faces[beyond].across[e] = added
		}
	}
	m.addFace([3]int32{a, b, apex}, [3]int32{beyond})
}

// span is a simplex inside a convex set, of the set's own dimension.
type span struct {
	corners [4]Vec
	size    int // the number of corners
	// thin is a unit direction in which the set has no width, if the simplex
	// does not fill the space.
	thin Vec
}

// spanOf finds a span from the set's support function. Widths up to tolerance
// count as none.
func spanOf(dim int, support func(Vec) Vec, tolerance float64) span {
	s := span{size: 1, thin: axis(2)}
	s.corners[0] = support(axis(0))
	open := []Vec{axis(0), axis(1), axis(2)}[:dim] // at right angles to the simplex so far
	for len(open) > 0 {
		var best Vec
		height := 0.0
		for _, d := range open {
			for _, d := range [...]Vec{d, d.neg()} {
				v := support(d)
				if h := v.Sub(s.corners[0]).Dot(d); h > height {
					best, height = v, h
				}
			}
		}
		if height <= tolerance {
			s.thin = open[len(open)-1]
			break
		}
		s.corners[s.size] = best
		s.size++
		open = narrow(open, best.Sub(s.corners[0]))
	}
	return s
}

// narrow returns an orthonormal basis for the directions in the span of the
// orthonormal open that are at right angles to edge. It reuses open.
func narrow(open []Vec, edge Vec) []Vec {
	switch len(open) {
	case 3:
		open[0] = edge.perpendicular()
		open[1] = edge.Cross(open[0]).Unit()
	case 2:
		open[0] = open[1].Scale(edge.Dot(open[0])).step(-edge.Dot(open[1]), open[0]).Unit()
	}
	return open[:len(open)-1]
}
