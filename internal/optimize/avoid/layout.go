package avoid

import "github.com/obca/obca/geom"

// Layout says how a frame's features hold a body's control poses, one after
// the other: a position, then the entries of a matrix that are free. These are
// (cos, sin) in the plane, and all nine, by columns, in space.
type Layout struct {
	Dim, Controls int
	// Turns is false for a ball about the body's origin: the paper's point mass.
	Turns bool
}

func (l Layout) turnEntries() int {
	switch {
	case !l.Turns:
		return 0
	case l.Dim == 2:
		return 2
	}
	return 9
}

// Width is the number of features of one control pose.
func (l Layout) Width() int { return l.Dim + l.turnEntries() }

// Features is the number of features of a frame.
func (l Layout) Features() int { return l.Controls * l.Width() }

// Pose returns control pose j. Only the first and last have true rotations.
func (l Layout) Pose(y []float64, j int) geom.Pose {
	y = y[j*l.Width():]
	return geom.Pose{R: geom.Mat{X: l.turn(y, geom.Vec{X: 1}), Y: l.turn(y, geom.Vec{Y: 1}), Z: l.turn(y, geom.Vec{Z: 1})}, T: l.origin(y)}
}

// origin, turn and unturn give t, R·v and Rᵀ·n for the pose with which y begins. They are far quicker than a Pose.
func (l Layout) origin(y []float64) geom.Vec {
	if l.Dim == 3 {
		return vec(y)
	}
	return geom.Vec{X: y[0], Y: y[1]}
}

func (l Layout) turn(y []float64, v geom.Vec) geom.Vec {
	switch l.turnEntries() {
	case 2:
		return geom.Vec{X: y[2]*v.X - y[3]*v.Y, Y: y[3]*v.X + y[2]*v.Y, Z: v.Z}
	case 9:
		return vec(y[3:]).Scale(v.X).Add(vec(y[6:]).Scale(v.Y)).Add(vec(y[9:]).Scale(v.Z))
	}
	return v
}

func (l Layout) unturn(y []float64, n geom.Vec) geom.Vec {
	switch l.turnEntries() {
	case 2:
		return geom.Vec{X: y[2]*n.X + y[3]*n.Y, Y: y[2]*n.Y - y[3]*n.X, Z: n.Z}
	case 9:
		return geom.Vec{X: vec(y[3:]).Dot(n), Y: vec(y[6:]).Dot(n), Z: vec(y[9:]).Dot(n)}
	}
	return n
}

// basis returns E·v, where E is the derivative of the matrix by its entry m.
func (l Layout) basis(m int, v geom.Vec) geom.Vec {
	switch {
	case l.Dim == 3:
		return axes[m%3].Scale(entries(v)[m/3])
	case m == 0:
		return v
	}
	return geom.Vec{X: -v.Y, Y: v.X}
}

// basisTransposed returns Eᵀ·n.
func (l Layout) basisTransposed(m int, n geom.Vec) geom.Vec {
	switch {
	case l.Dim == 3:
		return axes[m/3].Scale(entries(n)[m%3])
	case m == 0:
		return n
	}
	return geom.Vec{X: n.Y, Y: -n.X}
}

var axes = [3]geom.Vec{{X: 1}, {Y: 1}, {Z: 1}}

func vec(v []float64) geom.Vec { return geom.Vec{X: v[0], Y: v[1], Z: v[2]} }

func entries(v geom.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }
