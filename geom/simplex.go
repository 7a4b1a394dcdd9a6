package geom

import "math"

// difference is a point w = a − b of the Minkowski difference of two shapes,
// with the two points that it comes from.
type difference struct{ w, a, b Vec }

// simplex is the state of the method of Gilbert, Johnson and Keerthi: up to
// four points, and the point of their hull that is nearest the origin.
type simplex struct {
	points  [4]difference
	size    int
	weights [4]float64
	nearest Vec
}

// add takes in a point that is nearer the origin, along the present nearest
// direction, than the others. So it has a part in the new nearest point, and
// only faces that hold it need a look. Points with no part are dropped.
func (s *simplex) add(d difference) {
	p := &s.points
	p[s.size] = d
	var weights [4]float64
	switch s.size {
	case 0:
		s.nearest, weights[0] = d.w, 1
	case 1:
		s.nearest, weights[0] = nearestOnSegment(d.w, p[0].w)
		weights[1] = 1 - weights[0]
	case 2:
		s.nearest, weights[0], weights[1] = nearestOnTriangle(d.w, p[0].w, p[1].w)
		weights[2] = 1 - weights[0] - weights[1]
	default:
		s.nearest, weights = nearestOnTetrahedron(d.w, [3]Vec{p[0].w, p[1].w, p[2].w})
	}
	kept := 0
	for i, weight := range weights[:s.size+1] {
		if weight > 0 {
			if kept != i {
				p[kept] = p[i]
			}
			s.weights[kept] = weight
			kept++
		}
	}
	s.size = kept
}

// witnesses returns the points of the two shapes that make up the nearest point.
func (s *simplex) witnesses() (a, b Vec) {
	for i := range s.size {
		a, b = a.step(s.weights[i], s.points[i].a), b.step(s.weights[i], s.points[i].b)
	}
	return a, b
}

// nearestOnSegment returns the point of a segment nearest the origin, and b's weight in it.
func nearestOnSegment(a, b Vec) (nearest Vec, weight float64) {
	edge := b.Sub(a)
	along, length := -a.Dot(edge), edge.Dot(edge)
	switch {
	case along <= 0:
		return a, 0
	case along >= length:
		return b, 1
	}
	// Projecting twice keeps the direction true when the origin is very near.
	inverse := 1 / length
	nearest = a.step(along*inverse, edge)
	return nearest.step(-nearest.Dot(edge)*inverse, edge), along * inverse
}

// nearestOnTriangle returns the point nearest the origin on a triangle, leaving
// out its edge bc, and the weights of b and c in it.
func nearestOnTriangle(a, b, c Vec) (nearest Vec, wb, wc float64) {
	ab, ac := b.Sub(a), c.Sub(a)
	// The height over ab, unlike ab × ac, stays at right angles to ab on a sliver.
	inverse := 1 / ab.Dot(ab)
	foot := ac.Dot(ab) * inverse
	height := ac.step(-foot, ab)
	height = height.step(-height.Dot(ab)*inverse, ab)
	if square := height.Dot(height); square > roundoff*roundoff*ac.Dot(ac) {
		wc = -a.Dot(height) / square
		wb = -a.Dot(ab)*inverse - wc*foot
		if wb > 0 && wc > 0 && wb+wc <= 1 {
			normal := ab.Cross(height)
			return normal.Scale(normal.Dot(a) / normal.Dot(normal)), wb, wc
		}
	}
	onB, wb := nearestOnSegment(a, b)
	onC, wc := nearestOnSegment(a, c)
	if onB.Dot(onB) <= onC.Dot(onC) {
		return onB, wb, 0
	}
	return onC, 0, wc
}

// nearestOnTetrahedron returns the point nearest the origin in a tetrahedron,
// leaving out its base, and the weights of the base's corners and the apex in it.
func nearestOnTetrahedron(apex Vec, base [3]Vec) (nearest Vec, weights [4]float64) {
	least := math.Inf(1)
	for i := range base {
		j := following(i, 3)
		v, wi, wj := nearestOnTriangle(apex, base[i], base[j])
		if d := v.Dot(v); d < least {
			least, nearest = d, v
			weights = [4]float64{3: 1 - wi - wj}
			weights[i], weights[j] = wi, wj
		}
	}
	edges := Mat{base[0].Sub(apex), base[1].Sub(apex), base[2].Sub(apex)}
	inverse := edges.dual()
	w := inverse.transposeTimes(apex.neg())
	if w.X > 0 && w.Y > 0 && w.Z > 0 && w.X+w.Y+w.Z < 1 {
		// The weights of a flat tetrahedron are noise: see that they reach the origin.
		if v := apex.Add(edges.times(w)); v.Dot(v) < least/4 {
			return Vec{}, [4]float64{w.X, w.Y, w.Z, 1 - w.X - w.Y - w.Z}
		}
	}
	return nearest, weights
}
