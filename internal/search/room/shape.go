package room

import (
	"math"

	"github.com/obca/obca/geom"
)

// Point is a point or a direction in the plane.
type Point struct{ X, Y float64 }

func (p Point) sub(q Point) Point     { return Point{p.X - q.X, p.Y - q.Y} }
func (p Point) dot(q Point) float64   { return p.X*q.X + p.Y*q.Y }
func (p Point) cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }
func (p Point) scale(k float64) Point { return Point{k * p.X, k * p.Y} }
func (p Point) norm() float64         { return math.Sqrt(p.dot(p)) }
func (p Point) vec() geom.Vec         { return geom.Vec{X: p.X, Y: p.Y} }
func flat(v geom.Vec) Point           { return Point{v.X, v.Y} }

// Frame places a body: its origin, and the cosine and sine of its heading.
type Frame struct{ X, Y, Cos, Sin float64 }

func (f *Frame) origin() Point      { return Point{f.X, f.Y} }
func (f *Frame) turn(p Point) Point { return Point{f.Cos*p.X - f.Sin*p.Y, f.Sin*p.X + f.Cos*p.Y} }
func (f *Frame) back(p Point) Point { return Point{f.Cos*p.X + f.Sin*p.Y, f.Cos*p.Y - f.Sin*p.X} }

// Place returns where a point of the body is.
func (f *Frame) Place(p Point) Point {
	p = f.turn(p)
	return Point{f.X + p.X, f.Y + p.Y}
}

// Pose returns the frame in geom's terms.
func (f *Frame) Pose() geom.Pose {
	return geom.Pose{
		R: geom.Mat{X: geom.Vec{X: f.Cos, Y: f.Sin}, Y: geom.Vec{X: -f.Sin, Y: f.Cos}, Z: geom.Vec{Z: 1}},
		T: geom.Vec{X: f.X, Y: f.Y},
	}
}

// face is the half-plane normal·p ≤ offset.
type face struct {
	normal Point
	offset float64
}

// shape is a convex part made ready for quick tests. A polygon grown by radius has faces; any
// other shape has none, is measured by geom, and has the corners of its box as vertices.
type shape struct {
	convex       geom.Convex
	vertices     []Point
	faces        []face
	radius       float64
	centre, half Point   // of the bounding box
	bound        float64 // no point is farther from centre
}

// maxVertices is where geom's iterative distance overtakes testing every face.
const maxVertices = 12

// set makes s describe c, reusing its slices.
func (s *shape) set(c geom.Convex) {
	lo, hi := geom.Bounds(c, geom.Identity())
	*s = shape{convex: c, vertices: s.vertices[:0], faces: s.faces[:0],
		centre: flat(lo.Add(hi).Scale(0.5)), half: flat(hi.Sub(lo).Scale(0.5))}
	s.bound = s.half.norm()
	polygon, ok := c.(*geom.Polytope)
	if !ok || len(polygon.Vertices()) > maxVertices {
		s.vertices = append(s.vertices, flat(lo), Point{hi.X, lo.Y}, flat(hi), Point{lo.X, hi.Y})
		return
	}
	s.radius, s.bound = polygon.Radius(), 0
	for _, v := range polygon.Vertices() {
		s.vertices = append(s.vertices, flat(v))
		s.bound = max(s.bound, flat(v).sub(s.centre).norm()+s.radius)
	}
	s.addFaces()
}

func (s *shape) addFaces() {
	first, last := s.vertices[0], s.vertices[len(s.vertices)-1]
	if len(s.vertices) <= 2 { // a point or a segment is a box without width
		along := Point{1, 0}
		if d := last.sub(first); d.norm() > 0 {
			along = d.scale(1 / d.norm())
		}
		for range 4 {
			s.faces = append(s.faces, face{along, max(along.dot(first), along.dot(last))})
			along = Point{-along.Y, along.X}
		}
		return
	}
	for _, v := range s.vertices {
		edge := v.sub(last)
		normal := Point{edge.Y, -edge.X}.scale(1 / edge.norm())
		s.faces = append(s.faces, face{normal, normal.dot(v)})
		last = v
	}
}

// lowest returns the least of direction·v over the vertices.
func (s *shape) lowest(direction Point) float64 {
	least := math.Inf(1)
	for _, v := range s.vertices {
		if d := direction.dot(v); d < least {
			least = d
		}
	}
	return least
}

// offsetFrom returns p minus the nearest point of the polygon's outline.
func (s *shape) offsetFrom(p Point) Point {
	a := s.vertices[len(s.vertices)-1]
	best := p.sub(a)
	for _, b := range s.vertices {
		edge, d := b.sub(a), p.sub(a)
		if along, squared := d.dot(edge), edge.dot(edge); along >= squared {
			d = p.sub(b)
		} else if along > 0 {
			d = d.sub(edge.scale(along / squared))
		}
		if d.dot(d) < best.dot(best) {
			best = d
		}
		a = b
	}
	return best
}

// separate returns a lower bound on the signed distance from a placed body part to an obstacle,
// and the direction away from the obstacle, in the body's frame, along which it is measured. The
// bound is exact below exact, and may be loose once it reaches enough.
func separate(body *shape, f *Frame, obstacle *shape, exact, enough float64) (float64, Point) {
	if len(body.faces) == 0 || len(obstacle.faces) == 0 {
		s := geom.SignedDistance(body.convex, f.Pose(), obstacle.convex, geom.Identity())
		return s.Distance, f.back(flat(s.Normal))
	}
	radii := body.radius + obstacle.radius
	gap, away := math.Inf(-1), Point{}
	for _, side := range obstacle.faces {
		base := side.normal.dot(f.origin()) - side.offset
		n := f.back(side.normal)
		if g := base + body.lowest(n); g > gap {
			if gap, away = g, n; gap-radii >= enough {
				return gap - radii, away
			}
		}
	}
	for _, side := range body.faces {
		n := f.turn(side.normal)
		if g := obstacle.lowest(n) - n.dot(f.origin()) - side.offset; g > gap {
			gap, away = g, side.normal.scale(-1)
		}
	}
	if gap > 0 && gap-radii < exact {
		gap, away = cornerGap(body, f, obstacle, gap, away)
	}
	return gap - radii, away
}

// cornerGap improves the gap between the faces of two disjoint polygons to their distance. The
// two differ only when the nearest points are both vertices.
func cornerGap(body *shape, f *Frame, obstacle *shape, gap float64, away Point) (float64, Point) {
	nearest, squared := Point{}, math.Inf(1)
	for _, v := range body.vertices {
		v = f.Place(v)
		for _, o := range obstacle.vertices {
			if d := v.sub(o); d.dot(d) < squared {
				nearest, squared = d, d.dot(d)
			}
		}
	}
	n := nearest.scale(1 / math.Sqrt(squared))
	if g := n.dot(f.origin()) + body.lowest(f.back(n)) + obstacle.lowest(n.scale(-1)); g > gap {
		return g, f.back(n)
	}
	return gap, away
}

// distance returns the signed distance from a point to the shape. dot is a shape of one point.
func (s *shape) distance(p Point, dot geom.Convex) float64 {
	if len(s.faces) == 0 {
		at := Frame{p.X, p.Y, 1, 0}
		return geom.SignedDistance(dot, at.Pose(), s.convex, geom.Identity()).Distance
	}
	gap := math.Inf(-1)
	for _, side := range s.faces {
		if g := side.normal.dot(p) - side.offset; g > gap {
			gap = g
		}
	}
	if gap > 0 {
		gap = s.offsetFrom(p).norm()
	}
	return gap - s.radius
}

// inside returns a point of the shape, well inside it if it has an inside.
func inside(c geom.Convex) Point {
	var sum geom.Vec
	for _, d := range [4]geom.Vec{{X: 1, Y: 0.9}, {X: -0.9, Y: 1}, {X: -1, Y: -0.9}, {X: 0.9, Y: -1}} {
		sum = sum.Add(c.Support(d))
	}
	return flat(sum.Scale(0.25))
}
