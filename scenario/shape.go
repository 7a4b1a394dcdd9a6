package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
)

// Shape is a vehicle's body or an obstacle: a [Box], [Polygon], [Polyline],
// [Point], [Hull], [Ball], [Ellipsoid], [Halfspaces], [Conic] or [Union].
// An obstacle may also be a [Cloud] or a [Mesh], and a body or a member of a union a [Prism].
//
// A point has as many coordinates as the vehicle's space has dimensions. A nil
// Center is the origin. RPY is the rotation Rz(yaw)·Ry(pitch)·Rx(roll) about
// the centre; in the plane only its last entry, the yaw, may be set.
type Shape interface {
	// lengthwise is a valid planar shape's range in x. For a turned ellipse it is a little too wide.
	lengthwise() Range
}

// Box is given either by Min and Max, or by Size, Center and RPY.
type Box struct {
	Min, Max     []float64
	Size, Center []float64
	RPY          [3]float64
}

// Polygon is a simple polygon in the plane: concave or convex, in either
// winding, closed or not. Vertices may repeat.
type Polygon [][]float64

// Polyline is a wall with no thickness.
type Polyline [][]float64

// Point is a single point.
type Point []float64

// Hull is the convex hull of its points.
type Hull [][]float64

// Ball is a circle or a sphere.
type Ball struct {
	Radius float64
	Center []float64
}

// Ellipsoid is an ellipse or an ellipsoid or, for another P than 2, the ball of
// the p-norm stretched to the same Radii.
type Ellipsoid struct {
	Radii, Center []float64
	RPY           [3]float64
	P             float64 // above 1; 0 means 2
}

// Halfspaces is the bounded set A·y ≤ B. Rows need not be unit vectors.
type Halfspaces struct {
	A [][]float64
	B []float64
}

// Conic is the bounded set of all y for which B − A·y lies in the product of Cones.
type Conic struct {
	A     [][]float64
	B     []float64
	Cones []geom.Cone
}

// Union is several shapes as one.
type Union []Shape

func (b Box) lengthwise() Range {
	if b.Min != nil {
		return Range{b.Min[0], b.Max[0]}
	}
	return about(b.Center, b.Size[0]/2, b.Size[1]/2, b.RPY[2])
}

func (e Ellipsoid) lengthwise() Range { return about(e.Center, e.Radii[0], e.Radii[1], e.RPY[2]) }
func (b Ball) lengthwise() Range      { return about(b.Center, b.Radius, 0, 0) }
func (p Point) lengthwise() Range     { return Range{p[0], p[0]} }
func (p Polygon) lengthwise() Range   { return Hull(p).lengthwise() }
func (p Polyline) lengthwise() Range  { return Hull(p).lengthwise() }
func (u Union) lengthwise() Range     { return rangeOver(u, Shape.lengthwise) }

func (h Hull) lengthwise() Range {
	return rangeOver(h, func(p []float64) Range { return Point(p).lengthwise() })
}

func (h Halfspaces) lengthwise() Range { return rangeOf(geom.NewHalfspaces(2, vectors(h.A), h.B)) }

func (c Conic) lengthwise() Range {
	return rangeOf(geom.NewConicSet(2, geom.Conic{A: vectors(c.A), B: c.B, Cones: c.Cones}))
}

// about is the range in x of a turned rectangle with these half sides.
func about(center []float64, along, across, yaw float64) Range {
	x, half := 0.0, math.Abs(along*math.Cos(yaw))+math.Abs(across*math.Sin(yaw))
	if center != nil {
		x = center[0]
	}
	return Range{x - half, x + half}
}

func rangeOver[T any](items []T, rangeOf func(T) Range) Range {
	all := Range{math.Inf(1), math.Inf(-1)}
	for _, item := range items {
		own := rangeOf(item)
		all = Range{min(all.Min, own.Min), max(all.Max, own.Max)}
	}
	return all
}

func rangeOf(set geom.Convex, err error) Range {
	if err != nil {
		return Range{}
	}
	return Range{set.Support(geom.Vec{X: -1}).X, set.Support(geom.Vec{X: 1}).X}
}

// turned is a shape that has angles: its own, or its members'.
type turned interface{ largestTurn() float64 }

func (b Box) largestTurn() float64       { return largest(b.RPY[:]...) }
func (e Ellipsoid) largestTurn() float64 { return largest(e.RPY[:]...) }

func (u Union) largestTurn() (angle float64) {
	for _, member := range u {
		angle = largest(angle, largestTurn(member))
	}
	return angle
}

// largestTurn is the angle of greatest size by which a shape or a member is turned.
func largestTurn(shape Shape) float64 {
	if t, ok := shape.(turned); ok {
		return t.largestTurn()
	}
	return 0
}

func largest(angles ...float64) float64 {
	return slices.MaxFunc(angles, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
}
