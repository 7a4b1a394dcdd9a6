package geom

import "math"

// boxTolerance is the error, as a share of each edge, up to which eight points
// count as the corners of a box.
const boxTolerance = 1e-11

// box is a solid rectangular box. Most obstacles in space are boxes, and these
// need no hull and no iteration.
type box struct {
	center Vec
	axes   Mat // orthonormal
	half   Vec // half the length along each axis
}

// boxOf returns the box whose eight corners are the points, or nil.
func boxOf(points []Vec) *box {
	if len(points) != 8 {
		return nil
	}
	edges, ok := cornerEdges(points)
	if !ok {
		return nil
	}
	seen := 0
	for _, v := range points {
		corner := 0
		for i, e := range edges {
			switch t := v.Sub(points[0]).Dot(e) / e.Dot(e); {
			case math.Abs(t-1) <= boxTolerance:
				corner |= 1 << i
			case math.Abs(t) > boxTolerance:
				return nil
			}
		}
		seen |= 1 << corner
	}
	if seen != 0xff {
		return nil
	}
	return &box{
		center: points[0].step(0.5, edges[0].Add(edges[1]).Add(edges[2])),
		axes:   Mat{edges[0].Unit(), edges[1].Unit(), edges[2].Unit()},
		half:   Vec{edges[0].Norm(), edges[1].Norm(), edges[2].Norm()}.Scale(0.5),
	}
}

// enclose squares the box up, and grows it until it holds the points, which were only nearly its corners.
func (b *box) enclose(points []Vec) {
	b.axes.Y = b.axes.Y.reject(b.axes.X).Unit()
	b.axes.Z = b.axes.Z.reject(b.axes.X).reject(b.axes.Y).Unit()
	for _, v := range points {
		d := b.axes.transposeTimes(v.Sub(b.center))
		b.half = Vec{max(b.half.X, math.Abs(d.X)), max(b.half.Y, math.Abs(d.Y)), max(b.half.Z, math.Abs(d.Z))}
	}
}

// cornerEdges returns three perpendicular offsets from the first point to
// others, each as short as it can be.
func cornerEdges(points []Vec) (edges [3]Vec, ok bool) {
	for i := range edges {
		shortest := math.Inf(1)
		for _, v := range points[1:] {
			e := v.Sub(points[0])
			length := e.Dot(e)
			fits := length > 0 && length < shortest
			for _, earlier := range edges[:i] {
				fits = fits && math.Abs(e.Dot(earlier)) <= boxTolerance*earlier.Dot(earlier)
			}
			if fits {
				edges[i], shortest = e, length
			}
		}
		if math.IsInf(shortest, 1) {
			return edges, false
		}
	}
	return edges, true
}

// boxIn returns the box that is the core of s, or nil.
func boxIn(s Convex) *box {
	if p, ok := s.(*Polytope); ok {
		return p.box
	}
	return nil
}

// width returns how far the box reaches from its centre along a unit vector.
func (b *box) width(d Vec) float64 {
	d = b.axes.transposeTimes(d).entrywise(b.half)
	return math.Abs(d.X) + math.Abs(d.Y) + math.Abs(d.Z)
}

// leastOverlap returns the unit normal, from b to a, along which two boxes overlap
// least. It is a face normal of one, or at right angles to an edge of each.
func leastOverlap(a, b box) (normal Vec) {
	between, best := a.center.Sub(b.center), math.Inf(-1)
	normal = b.axes.X
	try := func(n Vec) {
		along := n.Dot(between)
		if gap := math.Abs(along) - a.width(n) - b.width(n); gap > best {
			best, normal = gap, n.Scale(math.Copysign(1, along))
		}
	}
	edgesB := b.axes.columns()
	for i, u := range a.axes.columns() {
		try(u)
		try(edgesB[i])
		for _, v := range edgesB {
			if n := u.Cross(v); n.Dot(n) > parallelSine*parallelSine {
				try(n.Unit())
			}
		}
	}
	return normal
}

// placed returns the box turned and then shifted.
func (b *box) placed(turn *Mat, shift Vec) box {
	return box{turn.times(b.center).Add(shift), turn.Mul(b.axes), b.half}
}

// separate measures from the box, at a pose, to a point.
func (b *box) separate(point Vec, at *Pose) Separation {
	p := b.axes.transposeTimes(at.R.transposeTimes(point.Sub(at.T)).Sub(b.center))
	out := Vec{excess(p.X, b.half.X), excess(p.Y, b.half.Y), excess(p.Z, b.half.Z)}
	distance := out.Norm()
	if distance > 0 {
		out = out.Scale(1 / distance)
	} else {
		distance, out = math.Abs(p.X)-b.half.X, Vec{X: math.Copysign(1, p.X)}
		if d := math.Abs(p.Y) - b.half.Y; d > distance {
			distance, out = d, Vec{Y: math.Copysign(1, p.Y)}
		}
		if d := math.Abs(p.Z) - b.half.Z; d > distance {
			distance, out = d, Vec{Z: math.Copysign(1, p.Z)}
		}
	}
	normal := at.R.times(b.axes.times(out))
	return Separation{distance, normal, point, point.step(-distance, normal)}
}

// excess returns the signed amount by which x lies outside [−half, half].
func excess(x, half float64) float64 {
	switch {
	case x > half:
		return x - half
	case x < -half:
		return x + half
	}
	return 0
}
