package cluster

import (
	"math"
	"sync/atomic"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/facet"
)

// Kind is a solid about the origin, grown by a radius: a box, which may be a point, or a facet.
type Kind struct {
	Extent geom.Vec // half the size of the axis-aligned box around it
	radius float64
	reach  float64 // no point is farther from the origin
	box    *box    // nil for a facet
	sheet  *sheet  // nil for a box
}

type box struct {
	shape *geom.Polytope
	axes  geom.Mat
	half  geom.Vec // along the axes
}

// sheet is a facet. Each is a kind of its own, so its shape is built only if a query comes near.
type sheet struct {
	corners facet.Facet
	dim     int
	shape   atomic.Pointer[geom.Polytope]
}

// NewKind returns the box with these axes and half sizes, grown by radius.
func NewKind(dim int, axes geom.Mat, half geom.Vec, radius float64) (Kind, error) {
	corners := []geom.Vec{{}}
	if half != (geom.Vec{}) {
		corners = make([]geom.Vec, 1<<dim)
		for i := range corners {
			sign := func(bit int) float64 { return float64(i>>bit&1)*2 - 1 }
			corners[i] = axes.MulVec(geom.Vec{X: sign(0) * half.X, Y: sign(1) * half.Y, Z: sign(2) * half.Z})
		}
	}
	shape, err := geom.NewPolytope(dim, corners, radius)
	if err != nil {
		return Kind{}, err
	}
	_, extent := geom.Bounds(shape, geom.Identity())
	return Kind{Extent: extent, radius: radius, reach: half.Norm() + radius, box: &box{shape, axes, half}}, nil
}

// OfFacets returns what Split needs for facets that are grown by radius. It takes over their corners,
// which must be finite, as must the radius.
func OfFacets(dim int, facets []facet.Facet, radius float64) (centres []geom.Vec, kindOf []int32, kinds []Kind) {
	centres, kindOf, kinds = make([]geom.Vec, len(facets)), make([]int32, len(facets)), make([]Kind, len(facets))
	sheets := make([]sheet, len(facets))
	for i, f := range facets {
		around, square := f.Box(), 0.0
		centres[i] = around.Lo.Add(around.Hi).Scale(0.5)
		for k := range f {
			f[k] = f[k].Sub(centres[i])
			square = max(square, f[k].Dot(f[k]))
		}
		around = around.Grow(radius, dim)
		sheets[i].corners, sheets[i].dim = f, dim
		kindOf[i], kinds[i] = int32(i), Kind{Extent: around.Hi.Sub(around.Lo).Scale(0.5), radius: radius, reach: math.Sqrt(square) + radius, sheet: &sheets[i]}
	}
	return centres, kindOf, kinds
}

// Shape is the solid. It is the same one each time.
func (k *Kind) Shape() *geom.Polytope {
	if k.box != nil {
		return k.box.shape
	}
	s := k.sheet
	if s.shape.Load() == nil {
		shape, _ := geom.NewPolytope(s.dim, s.corners, k.radius) // finite numbers are always valid
		s.shape.CompareAndSwap(nil, shape)
	}
	return s.shape.Load()
}

// Corners are points whose hull is the solid, before it is grown. Do not modify them.
func (k *Kind) Corners() []geom.Vec {
	if k.box != nil {
		return k.box.shape.Vertices()
	}
	return k.sheet.corners
}

// Radius is that by which it is grown.
func (k *Kind) Radius() float64 { return k.radius }

// Reach is the distance from the solid's centre to its farthest point.
func (k *Kind) Reach() float64 { return k.reach }

func (k *Kind) isBall() bool { return k.reach == k.radius }

// Height is how far the solid reaches from its centre along a unit vector.
func (k *Kind) Height(n geom.Vec) float64 {
	if k.isBall() {
		return k.radius
	}
	if b := k.box; b != nil {
		return math.Abs(n.Dot(b.axes.X))*b.half.X + math.Abs(n.Dot(b.axes.Y))*b.half.Y + math.Abs(n.Dot(b.axes.Z))*b.half.Z + k.radius
	}
	height := math.Inf(-1)
	for _, corner := range k.sheet.corners {
		height = max(height, n.Dot(corner))
	}
	return height + k.radius
}

// Distance returns the signed distance to the solid from a point, given from its centre, and the direction in which that grows.
func (k *Kind) Distance(p geom.Vec) (float64, geom.Vec) {
	b := k.box
	if b == nil {
		distance, away := k.sheet.corners.Distance(p, k.sheet.dim)
		return distance - k.radius, away
	}
	own := b.axes.TMulVec(p)
	over := geom.Vec{X: math.Abs(own.X) - b.half.X, Y: math.Abs(own.Y) - b.half.Y, Z: math.Abs(own.Z) - b.half.Z}
	out := geom.Vec{X: positive(over.X), Y: positive(over.Y), Z: positive(over.Z)}
	distance := out.Norm()
	switch {
	case distance > 0:
		out = out.Scale(1 / distance)
	case b.half.Z > 0 && over.Z > over.X && over.Z > over.Y:
		distance, out.Z = over.Z, 1
	case over.Y > over.X:
		distance, out.Y = over.Y, 1
	default:
		distance, out.X = over.X, 1
	}
	return distance - k.radius, b.axes.MulVec(geom.Vec{X: math.Copysign(out.X, own.X), Y: math.Copysign(out.Y, own.Y), Z: math.Copysign(out.Z, own.Z)})
}
