package scenario

import "github.com/obca/obca/geom"

// Shape is a vehicle's body or an obstacle: a [Box], [Polygon], [Polyline],
// [Point], [Hull], [Ball], [Ellipsoid], [Halfspaces], [Conic] or [Union].
// An obstacle may also be a [Cloud] or a [Mesh].
//
// A point has as many coordinates as the vehicle's space has dimensions. A nil
// Center is the origin. RPY is the rotation Rz(yaw)·Ry(pitch)·Rx(roll) about
// the centre; in the plane only its last entry, the yaw, may be set.
type Shape interface{ isShape() }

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

func (Box) isShape()        {}
func (Polygon) isShape()    {}
func (Polyline) isShape()   {}
func (Point) isShape()      {}
func (Hull) isShape()       {}
func (Ball) isShape()       {}
func (Ellipsoid) isShape()  {}
func (Halfspaces) isShape() {}
func (Conic) isShape()      {}
func (Union) isShape()      {}
