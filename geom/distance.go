package geom

// Separation says how two shapes a and b lie relative to each other.
type Separation struct {
	// Distance is the length of the shortest translation that makes the shapes
	// touch: positive when they are apart, negative when they overlap. It is
	// always the [Gap] along Normal, so it never overstates the clearance by more
	// than rounding.
	Distance float64
	// Normal is the direction of that gap, from b towards a. It has length 1;
	// from [SignedDistanceP], in the dual norm.
	Normal Vec
	// OnA and OnB are witnesses in the world frame: points of a and of b that
	// meet under that translation.
	OnA, OnB Vec
}

// SignedDistance returns the Euclidean signed distance between a, at the pose
// at, and b, at the pose bt. The two have the same dimension.
//
// Pairs of planar polytopes, and a ball against a box or an ellipsoid, are exact
// up to rounding. Other pairs are iterated to about 1e-9 of their size when apart
// and 1e-7 when they overlap, or 1e-4 when round shapes are nearly concentric. It
// does not allocate when the shapes are apart.
func SignedDistance(a Convex, at Pose, b Convex, bt Pose) (s Separation) {
	pa, _ := a.(*Polytope)
	pb, _ := b.(*Polytope)
	switch {
	case pa != nil && pb != nil && pa.ring != nil && pb.ring != nil:
		s.measureRings(pa.ring, &at, pb.ring, &bt)
	case s.measureFromPoint(pa, &at, b, &bt):
	case s.measureFromPoint(pb, &bt, a, &at):
		s.Normal, s.OnA, s.OnB = s.Normal.neg(), s.OnB, s.OnA
	default:
		p := newPair(a, &at, b, &bt)
		s = p.separate()
		along := s.Normal
		if s.Distance > escapeClearance*p.reach {
			// An iterated normal is less accurate than its gap. The witnesses
			// keep their distance true by staying on their own line.
			along = s.OnA.Sub(s.OnB).Unit()
		}
		s.grow(a.outline().radius, b.outline().radius, along)
		return s
	}
	s.grow(a.outline().radius, b.outline().radius, s.Normal)
	return s
}

// measureFromPoint sets s to the separation of two cores if a, which may be nil,
// is a point and b is a box or an ellipsoid.
func (s *Separation) measureFromPoint(a *Polytope, at *Pose, b Convex, bt *Pose) bool {
	if a == nil || len(a.supports) != 1 {
		return false
	}
	point := at.R.times(a.vertices[0]).Add(at.T)
	if box := boxIn(b); box != nil {
		*s = box.separate(point, bt)
		return true
	}
	if ball, ok := b.(*NormBall); ok && ball.p == 2 && ball.dim == a.dim {
		*s = ball.separate(point, bt)
		return true
	}
	return false
}

// grow turns the separation of two cores into that of the cores grown by these radii.
// The witnesses move along a unit vector from b to a.
func (s *Separation) grow(a, b float64, along Vec) {
	if a+b > 0 {
		s.Distance -= a + b
		s.OnA, s.OnB = s.OnA.step(-a, along), s.OnB.step(b, along)
	}
}

// Distance returns the paper's dist: the length of the shortest translation
// that makes the shapes meet. It is 0 when they overlap.
func Distance(a Convex, at Pose, b Convex, bt Pose) float64 {
	return max(SignedDistance(a, at, b, bt).Distance, 0)
}

// Penetration returns the paper's pen: the length of the shortest translation
// that parts the shapes. It is 0 when they are apart.
func Penetration(a Convex, at Pose, b Convex, bt Pose) float64 {
	return max(-SignedDistance(a, at, b, bt).Distance, 0)
}

// SignedDistanceP is [SignedDistance] with translations measured in the p-norm
// of the world frame (the paper's Remark 1). The positive part of the result is
// dist and the negative part is pen. The normal has length 1 in the dual norm
// ‖·‖q, where 1/p + 1/q = 1. It is an error unless p is finite and above 1.
func SignedDistanceP(a Convex, at Pose, b Convex, bt Pose, p float64) (Separation, error) {
	if err := checkExponent(p); err != nil {
		return Separation{}, err
	}
	if p == 2 {
		return SignedDistance(a, at, b, bt), nil
	}
	pair := newPair(a, &at, b, &bt)
	pair.useNorm(p)
	return pair.separate(), nil
}

// Certificate holds the paper's dual variables for a body {y : g − G·y ∈ K̄} at
// the pose (R, t) and an obstacle {y : b − A·y ∈ K}. They lie in the dual cones
// and satisfy
//
//	Gᵀμ + RᵀAᵀλ = 0,  ‖Aᵀλ‖* = 1,  −gᵀμ + (A·t − b)ᵀλ = Value,
//
// which by Theorem 2 proves that the signed distance is at least Value. For a
// point mass at its frame's origin g is zero, and λ alone is the certificate of
// Theorem 1.
//
// Here A and b describe the obstacle in the world frame. If it has the pose
// (Q, s), they are A₀·Qᵀ and b₀ + A₀·Qᵀ·s for its own form A₀, b₀. Each
// [Conic.Radius] that is not zero lowers Value by Radius·‖Aᵀλ‖₂.
type Certificate struct {
	Lambda []float64 // one for each row of the obstacle's conic form
	Mu     []float64 // one for each row of the body's
	Value  float64
}

// Certify returns the best certificate for which Aᵀλ is normal. With the Normal
// of the two shapes' [Separation], in any norm, its Value is their signed distance.
func Certify(body Convex, at Pose, obstacle Convex, bt Pose, normal Vec) Certificate {
	c := Certificate{
		Lambda: Multiplier(obstacle, bt.R.transposeTimes(normal)),
		Mu:     Multiplier(body, at.R.transposeTimes(normal).neg()),
	}
	cost := func(form Conic, multiplier []float64) float64 {
		sum := form.Radius * normal.Norm()
		for i, b := range form.B {
			sum += b * multiplier[i]
		}
		return sum
	}
	c.Value = normal.Dot(at.T.Sub(bt.T)) - cost(obstacle.Conic(), c.Lambda) - cost(body.Conic(), c.Mu)
	return c
}
