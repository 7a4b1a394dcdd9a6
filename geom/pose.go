package geom

import "math"

// Mat is a 3×3 matrix, stored as its columns.
type Mat struct{ X, Y, Z Vec }

// MulVec returns m·v.
func (m Mat) MulVec(v Vec) Vec { return m.times(v) }

// TMulVec returns mᵀ·v.
func (m Mat) TMulVec(v Vec) Vec { return m.transposeTimes(v) }

// times and transposeTimes take a pointer so that hot loops copy no matrix.
func (m *Mat) times(v Vec) Vec {
	return Vec{
		m.X.X*v.X + m.Y.X*v.Y + m.Z.X*v.Z,
		m.X.Y*v.X + m.Y.Y*v.Y + m.Z.Y*v.Z,
		m.X.Z*v.X + m.Y.Z*v.Y + m.Z.Z*v.Z,
	}
}

func (m *Mat) transposeTimes(v Vec) Vec { return Vec{m.X.Dot(v), m.Y.Dot(v), m.Z.Dot(v)} }

// Mul returns m·n.
func (m Mat) Mul(n Mat) Mat { return Mat{m.times(n.X), m.times(n.Y), m.times(n.Z)} }

// Transpose returns mᵀ.
func (m Mat) Transpose() Mat {
	return Mat{Vec{m.X.X, m.Y.X, m.Z.X}, Vec{m.X.Y, m.Y.Y, m.Z.Y}, Vec{m.X.Z, m.Y.Z, m.Z.Z}}
}

// dual returns m⁻ᵀ, whose columns are the rows of the inverse.
func (m Mat) dual() Mat {
	s := 1 / m.X.Dot(m.Y.Cross(m.Z))
	return Mat{m.Y.Cross(m.Z).Scale(s), m.Z.Cross(m.X).Scale(s), m.X.Cross(m.Y).Scale(s)}
}

func (m Mat) columns() [3]Vec { return [3]Vec{m.X, m.Y, m.Z} }

// RPY returns the rotation Rz(yaw)·Ry(pitch)·Rx(roll). Angles are in radians.
func RPY(roll, pitch, yaw float64) Mat {
	sr, cr := math.Sincos(roll)
	sp, cp := math.Sincos(pitch)
	sy, cy := math.Sincos(yaw)
	return Mat{
		Vec{cy * cp, sy * cp, -sp},
		Vec{cy*sp*sr - sy*cr, sy*sp*sr + cy*cr, cp * sr},
		Vec{cy*sp*cr + sy*sr, sy*sp*cr - cy*sr, cp * cr},
	}
}

// Pose is a rigid motion: the rotation R, then the translation T.
// The zero Pose is not one; use [Identity].
type Pose struct {
	R Mat
	T Vec
}

// Identity returns the pose that moves nothing.
func Identity() Pose { return Pose{R: Mat{Vec{X: 1}, Vec{Y: 1}, Vec{Z: 1}}} }

// PlanarPose returns the pose at (x, y) that is turned by yaw radians about Z.
func PlanarPose(x, y, yaw float64) Pose {
	s, c := math.Sincos(yaw)
	return Pose{Mat{Vec{c, s, 0}, Vec{-s, c, 0}, Vec{Z: 1}}, Vec{x, y, 0}}
}

// Apply returns R·v + T.
func (p Pose) Apply(v Vec) Vec { return p.R.times(v).Add(p.T) }

// Mul returns the pose that applies q and then p.
func (p Pose) Mul(q Pose) Pose { return Pose{p.R.Mul(q.R), p.Apply(q.T)} }

// Inverse returns the pose that undoes p.
func (p Pose) Inverse() Pose { return Pose{p.R.Transpose(), p.R.transposeTimes(p.T).neg()} }
