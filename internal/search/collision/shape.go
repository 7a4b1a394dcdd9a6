package collision

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/simd"
	"github.com/obca/obca/internal/world"
)

// point is a place or a direction in the plane.
type point struct{ X, Y float64 }

func (p point) sub(q point) point     { return point{p.X - q.X, p.Y - q.Y} }
func (p point) dot(q point) float64   { return p.X*q.X + p.Y*q.Y }
func (p point) cross(q point) float64 { return p.X*q.Y - p.Y*q.X }
func (p point) scale(k float64) point { return point{k * p.X, k * p.Y} }
func (p point) norm() float64         { return math.Sqrt(p.dot(p)) }
func (p point) vec() geom.Vec         { return geom.Vec{X: p.X, Y: p.Y} }
func flat(v geom.Vec) point           { return point{v.X, v.Y} }

// frame is a pose with the cosine and sine of its heading.
type frame struct {
	geom.Vec
	cos, sin float64
}

// set is quicker than a copy of a whole frame would be.
func (f *frame) set(p motion.Pose) {
	f.Vec = p.Vec
	f.sin, f.cos = simd.Sincos(p.Yaw)
}

func frameOf(p motion.Pose) (f frame) {
	f.set(p)
	return f
}

func (f *frame) origin() point      { return flat(f.Vec) }
func (f *frame) turn(p point) point { return point{f.cos*p.X - f.sin*p.Y, f.sin*p.X + f.cos*p.Y} }
func (f *frame) back(p point) point { return point{f.cos*p.X + f.sin*p.Y, f.cos*p.Y - f.sin*p.X} }

func (f *frame) place(p geom.Vec) geom.Vec {
	return geom.Vec{X: f.X + f.cos*p.X - f.sin*p.Y, Y: f.Y + f.sin*p.X + f.cos*p.Y, Z: f.Z + p.Z}
}

// follow makes f the frame at a fraction of a move from another.
func (f *frame) follow(from *frame, m *motion.Move, fraction float64) {
	half := m.Turn * fraction / 2
	sinc, cos := motion.SincAndCos(half)
	sin, chord := sinc*half, sinc*m.Length*fraction
	along := from.turn(point{cos, sin})
	f.X, f.Y, f.Z = from.X+m.Shift.X*fraction+along.X*chord, from.Y+m.Shift.Y*fraction+along.Y*chord, from.Z+m.Shift.Z*fraction
	f.cos, f.sin = along.X*cos-along.Y*sin, along.X*sin+along.Y*cos
}

func (f *frame) pose() geom.Pose {
	return geom.Pose{R: geom.Mat{X: geom.Vec{X: f.cos, Y: f.sin}, Y: geom.Vec{X: -f.sin, Y: f.cos}, Z: geom.Vec{Z: 1}}, T: f.Vec}
}

// face is the half-plane normal·p ≤ offset.
type face struct {
	normal point
	offset float64
}

// shape is a convex part made ready for quick tests. A planar polygon grown by radius has faces.
// Any other shape has none, and is measured by geom.
type shape struct {
	height world.Height // only for a part of a body

	convex   geom.Convex
	vertices []point // seen from above, they surround the shape before it is grown
	faces    []face
	extent   point // of a rectangle from its centre, along the first face's normal and across it; otherwise 0
	aligned  bool  // it is the box around it, in space
	radius   float64
	centre   geom.Vec
	half     geom.Vec // of the box around it
	bound    float64  // no point is farther from centre
	lever    float64  // see world.Lever
}

// maxVertices is where geom's iterative distance overtakes testing every face.
const maxVertices = 12

// set makes s describe c, reusing its slices.
func (s *shape) set(c geom.Convex) {
	lo, hi := geom.Bounds(c, geom.Identity())
	*s = shape{convex: c, vertices: s.vertices[:0], faces: s.faces[:0], centre: lo.Add(hi).Scale(0.5), half: hi.Sub(lo).Scale(0.5), bound: hi.Sub(lo).Norm() / 2, lever: world.Lever(c)}
	polytope, ok := c.(*geom.Polytope)
	if !ok || len(polytope.Vertices()) > maxVertices {
		s.vertices = append(s.vertices, flat(lo), point{hi.X, lo.Y}, flat(hi), point{lo.X, hi.Y})
		return
	}
	s.radius, s.bound = polytope.Radius(), 0
	for _, v := range polytope.Vertices() {
		s.vertices = append(s.vertices, flat(v))
		s.bound = max(s.bound, v.Sub(s.centre).Norm()+s.radius)
	}
	if c.Dim() == 2 {
		s.addFaces()
	} else if s.aligned = len(s.vertices) == 8 && s.radius == 0; s.aligned {
		for _, v := range polytope.Vertices() {
			s.aligned = s.aligned && (v.X == lo.X || v.X == hi.X) && (v.Y == lo.Y || v.Y == hi.Y) && (v.Z == lo.Z || v.Z == hi.Z)
		}
	}
}

func (s *shape) addFaces() {
	first, last := s.vertices[0], s.vertices[len(s.vertices)-1]
	if len(s.vertices) <= 2 { // a point or a segment is a box without width
		along := point{1, 0}
		if d := last.sub(first); d.norm() > 0 {
			along = d.scale(1 / d.norm())
		}
		for range 4 {
			s.faces = append(s.faces, face{along, max(along.dot(first), along.dot(last))})
			along = point{-along.Y, along.X}
		}
		return
	}
	for _, v := range s.vertices {
		edge := v.sub(last)
		normal := point{edge.Y, -edge.X}.scale(1 / edge.norm())
		s.faces = append(s.faces, face{normal, normal.dot(v)})
		last = v
	}
	if v := s.vertices; len(v) == 4 && v[0].sub(v[1]).sub(v[3].sub(v[2])).norm()+math.Abs(v[0].sub(v[2]).norm()-v[1].sub(v[3]).norm()) < 1e-12*s.bound {
		s.extent = point{v[0].sub(v[1]).norm(), v[1].sub(v[2]).norm()}.scale(0.5)
	}
}

// lowest returns the least of direction·v over the vertices.
func (s *shape) lowest(direction point) float64 {
	least := math.Inf(1)
	for _, v := range s.vertices {
		least = min(least, direction.dot(v))
	}
	return least
}

// offsetFrom returns p minus the nearest point of the polygon's outline.
func (s *shape) offsetFrom(p point) point {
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

// distance returns the signed distance from a point to the shape, and the direction in which it
// grows. dot is a shape of one point.
func (s *shape) distance(at geom.Vec, dot geom.Convex) (float64, geom.Vec) {
	if s.aligned {
		offset := at.Sub(s.centre)
		out := geom.Vec{X: beyond(offset.X, s.half.X), Y: beyond(offset.Y, s.half.Y), Z: beyond(offset.Z, s.half.Z)}
		if gap := out.Norm(); gap > 0 {
			return gap, out.Scale(1 / gap)
		}
	}
	if len(s.faces) == 0 {
		pose := geom.Identity()
		pose.T = at
		apart := geom.SignedDistance(dot, pose, s.convex, geom.Identity())
		return apart.Distance, apart.Normal
	}
	p, gap, away := flat(at), math.Inf(-1), point{}
	for _, side := range s.faces {
		if g := side.normal.dot(p) - side.offset; g > gap {
			gap, away = g, side.normal
		}
	}
	if gap > 0 {
		if offset := s.offsetFrom(p); offset.norm() > gap {
			gap, away = offset.norm(), offset.scale(1/offset.norm())
		}
	}
	return gap - s.radius, away.vec()
}

// beyond is the signed amount by which x lies outside ±half.
func beyond(x, half float64) float64 { return min(x+half, 0) - min(half-x, 0) }

// Corners returns the extreme points of a shape along the diagonals, which for a box are its corners.
func Corners(c geom.Convex) (corners [8]geom.Vec, count int) {
	// The diagonals are a little askew, so that no face of a box turned by 45° lies square to one.
	for i, d := range [4]geom.Vec{{X: 1, Y: 0.9}, {X: -0.9, Y: 1}, {X: -1, Y: -0.9}, {X: 0.9, Y: -1}} {
		if corners[i] = c.Support(d.Add(geom.Vec{Z: 0.8})); c.Dim() == 3 {
			corners[4+i] = c.Support(d.Add(geom.Vec{Z: -0.8}))
		}
	}
	return corners, 1 << c.Dim()
}

// inside returns a point of the shape, well inside it if it has an inside.
func inside(c geom.Convex) (mean geom.Vec) {
	corners, count := Corners(c)
	for _, corner := range corners[:count] {
		mean = mean.Add(corner.Scale(1 / float64(count)))
	}
	return mean
}
