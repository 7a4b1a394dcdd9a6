package geom

import (
	"errors"
	"math"
	"slices"
)

// hullTolerance is the distance, as a share of a point set's extent, within
// which points count as repeated, collinear or coplanar. It is a dozen steps of
// the mesh's grid.
const hullTolerance = 2e-10

// mostLoss is how far a point given for a hull may lie outside it, beyond the
// rounding of its coordinates, however large the hull is.
const mostLoss = 1e-6

// Polytope is the convex hull of finitely many points, grown by a radius. The
// hull may be a point, a segment or flat. A ball is one point with a radius.
type Polytope struct {
	envelope
	vertices []Vec
	supports []Vec // the vertices, or all the points if the vertices' hull may fall short of them
	normals  []Vec // the hull is normals[i]·y ≤ offsets[i], with unit normals
	offsets  []float64
	ring     []side // in the plane only
	box      *box   // set when the hull is a solid rectangular box
}

// NewPolytope returns the convex hull of the points, grown by radius. The points
// may come in any order and may be repeated, collinear or coplanar: one that
// stands out by less than 2e-10 of their extent need not be a vertex. Still, no
// point lies outside the set that Support and the distances see by more than
// 1e-6 and the rounding of its coordinates.
func NewPolytope(dim int, points []Vec, radius float64) (*Polytope, error) {
	if err := checkVecs(dim, "point", points); err != nil {
		return nil, err
	}
	if len(points) == 0 {
		return nil, errors.New("a polytope needs at least one point")
	}
	if err := checkRadius(radius); err != nil {
		return nil, err
	}
	lo, hi := boundingBox(points)
	center := lo.Add(hi).Scale(0.5)
	p := &Polytope{envelope: envelope{dim, center, hi.Sub(center).Norm(), radius}}
	tolerance, rounding := hullTolerance*2*p.reach, roundoff*center.maxAbs()
	if dim == 2 {
		// A point may be lost twice: to a vertex beside it, and then with that vertex.
		tolerance = min(tolerance, mostLoss/4+roundoff*p.reach)
		p.setPolygon(flatHull(points, axis(0), axis(1), tolerance+rounding))
	} else {
		p.setSpatialHull(points, tolerance+rounding)
	}
	// In space the mesh's grid sets the tolerance, and each point that is dropped may add to the loss.
	if p.supports = p.vertices; dim == 3 && float64(len(points)-len(p.vertices))*(tolerance+rounding) > mostLoss {
		p.supports = slices.Clone(points)
	}
	if p.box != nil {
		p.box.enclose(p.supports)
	}
	return p, nil
}

func boundingBox(points []Vec) (lo, hi Vec) {
	lo, hi = points[0], points[0]
	for _, v := range points[1:] {
		lo = Vec{min(lo.X, v.X), min(lo.Y, v.Y), min(lo.Z, v.Z)}
		hi = Vec{max(hi.X, v.X), max(hi.Y, v.Y), max(hi.Z, v.Z)}
	}
	return lo, hi
}

// addRow adds the halfspace with this unit normal that just holds the points.
func (p *Polytope) addRow(normal Vec, points ...Vec) {
	p.normals = append(p.normals, normal)
	p.offsets = append(p.offsets, normal.Dot(farthestAlong(points, normal)))
}

// Vertices returns the extreme points of the hull, before it is grown by the
// radius. In the plane they run anticlockwise. Do not modify them.
func (p *Polytope) Vertices() []Vec { return p.vertices }

// Radius returns the distance by which the hull is grown.
func (p *Polytope) Radius() float64 { return p.radius }

// Core returns the hull without the radius. Its conic form is one nonnegative
// cone with unit rows; a flat hull has opposing rows and end caps.
func (p *Polytope) Core() *Polytope {
	if p.radius == 0 {
		return p
	}
	core := *p
	core.radius = 0
	return &core
}

// Support returns a point of the polytope that is farthest along d.
func (p *Polytope) Support(d Vec) Vec { return p.grow(farthestAlong(p.supports, d), d) }

func (p *Polytope) coreSupport(d Vec) Vec { return farthestAlong(p.supports, d) }

func farthestAlong(points []Vec, d Vec) Vec {
	best, height := 0, math.Inf(-1)
	for i, v := range points {
		if h := v.Dot(d); h > height {
			best, height = i, h
		}
	}
	return points[best]
}

func (p *Polytope) isBall() bool { return len(p.vertices) == 1 && p.radius > 0 }

// Conic returns one second-order cone for a ball. For any other polytope it
// returns the hull's halfspaces, and the radius in [Conic.Radius].
func (p *Polytope) Conic() Conic {
	if p.isBall() {
		return ballConic(p.dim, p.vertices[0], Identity().R, p.radius, 2)
	}
	return Conic{A: p.normals, B: p.offsets, Cones: []Cone{{Size: len(p.normals)}}, Radius: p.radius}
}

func (p *Polytope) multiplier(d Vec) []float64 {
	if p.isBall() {
		return ballMultiplier(p.dim, d, 2)
	}
	program := coneProgram{p.Conic(), p.envelope}
	return program.multiplier(d)
}
