package geom

import (
	"errors"
	"fmt"
	"math"
)

// NormBall is the set {Center + Axes·z : ‖z‖p ≤ 1}: an ellipse or ellipsoid for
// p = 2, nearer a diamond below that and nearer a box above.
type NormBall struct {
	envelope
	frame Mat
	radii Vec
	axes  Mat // frame scaled by radii
	p     float64
}

// NewNormBall returns the p-norm ball with these radii along the axes of frame.
// The radii are positive and p is finite and above 1. In the plane, radii.Z is
// ignored.
func NewNormBall(dim int, frame Pose, radii Vec, p float64) (*NormBall, error) {
	if err := checkFrame(dim, frame); err != nil {
		return nil, err
	}
	if err := checkExponent(p); err != nil {
		return nil, err
	}
	lengths := radii.array()
	for i, r := range lengths[:dim] {
		if r < 1/maxMagnitude || !usable(r) {
			return nil, fmt.Errorf("radius %d is %g: it must be positive and finite", i+1, r)
		}
	}
	b := &NormBall{envelope: envelope{dim: dim, center: frame.T}, frame: frame.R, p: p}
	radii = b.within(radii)
	b.radii, b.reach = radii, radii.Norm()
	b.axes = Mat{frame.R.X.Scale(radii.X), frame.R.Y.Scale(radii.Y), frame.R.Z.Scale(radii.Z)}
	return b, nil
}

func checkFrame(dim int, frame Pose) error {
	if err := checkDim(dim); err != nil {
		return err
	}
	if !usable(frame.T.maxAbs()) {
		return fmt.Errorf("the centre is not finite, or is beyond %g", maxMagnitude)
	}
	for i, column := range frame.R.columns() {
		if miss := frame.R.transposeTimes(column).Sub(axis(i)).Norm(); miss > 1e-9 || math.IsNaN(miss) {
			return errors.New("the frame's matrix is not a rotation")
		}
	}
	if dim == 2 && (frame.T.Z != 0 || frame.R.X.Z != 0 || frame.R.Y.Z != 0) {
		return errors.New("the frame leaves the plane, but the shape is planar")
	}
	return nil
}

func checkExponent(p float64) error {
	if p <= 1 || !usable(p) {
		return fmt.Errorf("p is %g: it must be finite and greater than 1", p)
	}
	return nil
}

// Center returns the centre of the ball.
func (b *NormBall) Center() Vec { return b.center }

// Axes returns the semi-axes as columns. In the plane the third is zero.
func (b *NormBall) Axes() Mat { return b.axes }

// P returns the exponent of the norm.
func (b *NormBall) P() float64 { return b.p }

// Support returns the point of the ball that is farthest along d.
func (b *NormBall) Support(d Vec) Vec {
	return b.center.Add(b.axes.times(unitBallSupport(b.axes.transposeTimes(d), b.p)))
}

func (b *NormBall) coreSupport(d Vec) Vec { return b.Support(d) }

// Conic returns one p-order cone, which holds (1, Axes⁻¹·(y − Center)).
func (b *NormBall) Conic() Conic {
	axes := b.axes
	if b.dim == 2 {
		axes.Z = axis(2)
	}
	return ballConic(b.dim, b.center, axes.dual(), 1, b.p)
}

func (b *NormBall) multiplier(d Vec) []float64 {
	return ballMultiplier(b.dim, b.axes.transposeTimes(d), b.p)
}

// ballConic returns the form of ‖rowsᵀ·(y − center)‖p ≤ radius.
func ballConic(dim int, center Vec, rows Mat, radius, p float64) Conic {
	c := Conic{A: make([]Vec, dim+1), B: make([]float64, dim+1), Cones: []Cone{{dim + 1, p}}}
	c.B[0] = radius
	columns := rows.columns()
	for i, row := range columns[:dim] {
		c.A[i+1], c.B[i+1] = row.neg(), -row.Dot(center)
	}
	return c
}

// ballMultiplier returns the multiplier of a ballConic for the direction rows·w.
func ballMultiplier(dim int, w Vec, p float64) []float64 {
	return []float64{pNorm(w, conjugate(p)), -w.X, -w.Y, -w.Z}[:dim+1]
}

// conjugate returns the q of the dual norm: 1/p + 1/q = 1.
func conjugate(p float64) float64 { return p / (p - 1) }

// pNorm returns ‖v‖p. Dividing by the largest entry keeps the powers in range.
func pNorm(v Vec, p float64) float64 {
	largest := v.maxAbs()
	if p == 2 || largest == 0 {
		return v.Norm()
	}
	sum := 0.0
	for _, x := range v.array() {
		sum += power(math.Abs(x)/largest, p)
	}
	return largest * power(sum, 1/p)
}

// unitBallSupport returns the z with ‖z‖p ≤ 1 that maximises w·z. By the case
// of equality in Hölder's inequality, |zᵢ| is proportional to |wᵢ|^(1/(p−1)).
func unitBallSupport(w Vec, p float64) Vec {
	if p == 2 {
		return w.Unit()
	}
	largest := w.maxAbs()
	if largest == 0 {
		return Vec{}
	}
	w = Vec{w.X / largest, w.Y / largest, w.Z / largest}
	e := 1 / (p - 1)
	z := Vec{signedPower(w.X, e), signedPower(w.Y, e), signedPower(w.Z, e)}
	return z.Scale(power(z.Dot(w), -1/p)) // z·w is Σ|zᵢ|ᵖ
}

// power is math.Pow for x ≥ 0, at half the cost. It needs e > 0 when x is 0.
func power(x, e float64) float64 {
	if x == 0 || x == 1 {
		return x
	}
	return math.Exp(e * math.Log(x))
}

func signedPower(x, e float64) float64 { return math.Copysign(power(math.Abs(x), e), x) }
