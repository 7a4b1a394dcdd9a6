package zone

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// onEdge is how near to a zone, in metres, a point counts as on its edge. It also closes the seams between parts.
const onEdge = 1e-7

// Part is a convex piece of a zone.
type Part struct {
	Zone  int
	Shape geom.Convex
	Box   index.Box
	sides []side // if it is a polygon
}

// side is the half-plane normal·p ≤ offset.
type side struct {
	normal geom.Vec
	offset float64
}

func newPart(zone int, shape geom.Convex) Part {
	p := Part{Zone: zone, Shape: shape}
	p.Box.Lo, p.Box.Hi = geom.Bounds(shape, geom.Identity())
	if polygon, ok := shape.(*geom.Polytope); ok && shape.Dim() == 2 && polygon.Radius() == 0 && len(polygon.Vertices()) > 2 {
		vertices := polygon.Vertices()
		for i, v := range vertices {
			along := vertices[(i+1)%len(vertices)].Sub(v).Unit()
			normal := geom.Vec{X: along.Y, Y: -along.X}
			p.sides = append(p.sides, side{normal, normal.Dot(v)})
		}
	}
	return p
}

// points has the origin, in the plane and in space.
var points = [...]geom.Convex{2: origin(2), 3: origin(3)}

func origin(dim int) geom.Convex {
	point, _ := geom.NewPolytope(dim, []geom.Vec{{}}, 0) // a point is valid
	return point
}

// Distance is the signed one to a point, or a little less.
func (p *Part) Distance(at geom.Vec) float64 {
	distance, _ := p.distance(at)
	return distance
}

// distance is the signed one to a point, with its gradient. Outside a polygon's corner it errs low.
func (p *Part) distance(at geom.Vec) (distance float64, outwards geom.Vec) {
	if p.sides != nil {
		distance = math.Inf(-1)
		for _, s := range p.sides {
			if beyond := s.normal.Dot(at) - s.offset; beyond > distance {
				distance, outwards = beyond, s.normal
			}
		}
		return distance, outwards
	}
	if ball, ok := p.Shape.(*geom.Polytope); ok && len(ball.Vertices()) == 1 {
		away := at.Sub(ball.Vertices()[0])
		return away.Norm() - ball.Radius(), away.Unit()
	}
	pose := geom.Identity()
	pose.T = at
	apart := geom.SignedDistance(points[p.Shape.Dim()], pose, p.Shape, geom.Identity())
	return apart.Distance, apart.Normal
}

// Clip returns the shares of a segment between which it lies in the part, grown by a length or a little more.
func (p *Part) Clip(from, to geom.Vec, grow float64) (first, last float64, meets bool) {
	way := to.Sub(from)
	if grow += onEdge; p.sides == nil {
		if first = p.entry(from, way, grow); first > 1 {
			return 0, 0, false
		}
		return first, max(1-p.entry(to, way.Scale(-1), grow), first), true
	}
	first, last = 0, 1
	for _, s := range p.sides {
		switch room, rate := s.offset+grow-s.normal.Dot(from), s.normal.Dot(way); {
		case rate > 0:
			last = min(last, room/rate)
		case rate < 0:
			first = max(first, room/rate)
		case room < 0:
			return 0, 0, false
		}
	}
	return first, last, first <= last
}

// entry returns the share of a way at which it first comes within a length, or more than 1.
// The distance is convex along it, so Newton's method never steps past that place.
func (p *Part) entry(from, way geom.Vec, within float64) (share float64) {
	const mostSteps = 40
	for i := 0; i < mostSteps && share <= 1; i++ {
		distance, outwards := p.distance(from.Add(way.Scale(share)))
		closing := -outwards.Dot(way)
		if distance <= within+onEdge {
			break
		} else if closing <= 0 {
			return math.Inf(1)
		}
		share += (distance - within) / closing
	}
	return share
}

// IsFlat reports whether a shape has no area, or in space no volume.
func IsFlat(shape geom.Convex) bool {
	if polytope, ok := shape.(*geom.Polytope); ok && polytope.Radius() == 0 && len(polytope.Vertices()) <= shape.Dim() {
		return true
	}
	return geom.Penetration(shape, geom.Identity(), shape, geom.Identity()) < onEdge/100 // that is its least width
}
