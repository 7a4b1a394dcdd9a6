package avoid

import "github.com/obca/obca/geom"

// side is one shape of a pair, in the form in which its support function is
// written: by vertices, as a norm ball, or by multipliers.
type side struct {
	shape    geom.Convex // without its rounding
	rounding float64     // goes into the margin
	vertices []geom.Vec
	ball     *geom.NormBall
	dual     bool
	cones    cones
}

// The smoothing of a ball's support function, as a share of its least radius.
// An ellipsoid needs next to none.
const (
	ballSmoothing      = 1e-3
	ellipsoidSmoothing = 1e-9
)

// init takes the multipliers' form if it is wanted or needed. A single point
// needs none: that is the paper's point-mass case.
func (s *side) init(shape geom.Convex, wantDual, mayBePoint bool) {
	*s = side{shape: shape, cones: s.cones}
	switch shape := shape.(type) {
	case *geom.Polytope:
		s.rounding, s.vertices = shape.Radius(), shape.Vertices()
		if s.dual = wantDual && (len(s.vertices) > 1 || !mayBePoint); s.dual {
			s.shape, s.vertices = shape.Core(), nil
		}
	case *geom.NormBall:
		if s.dual = wantDual; !s.dual {
			s.ball = shape
		}
	default:
		s.dual = true
	}
	if s.dual {
		s.cones.init(s.shape.Conic())
		s.rounding += s.cones.Radius
	}
}

// rows is the number of heights whose largest is the support function.
func (s *side) rows() int { return max(1, len(s.vertices)) }

// multipliers is the number of the side's dual variables.
func (s *side) multipliers() int {
	if !s.dual {
		return 0
	}
	return len(s.cones.A)
}

func (s *side) coneRows() int {
	if !s.dual {
		return 0
	}
	return s.cones.rows
}

// height is vertex i's, or the ball's support function, along d.
func (s *side) height(i int, d geom.Vec) float64 {
	if s.ball == nil {
		return d.Dot(s.vertices[i])
	}
	u := entries(s.ball.Axes().TMulVec(d))
	return d.Dot(s.ball.Center()) + s.ballNorm().value(u[:s.ball.Dim()])
}

func (s *side) ballNorm() smoothNorm {
	axes := s.ball.Axes()
	least, share := min(axes.X.Norm(), axes.Y.Norm()), ballSmoothing
	if s.ball.P() == 2 {
		share = ellipsoidSmoothing
	}
	return smoothNorm{dualExponent(s.ball.P()), share * least}
}

// contact returns the gradient of height by d, which is the point that reaches
// it, and the Hessian, which is 0 for a vertex.
func (s *side) contact(i int, d geom.Vec) (point geom.Vec, curvature geom.Mat) {
	if s.ball == nil {
		return s.vertices[i], geom.Mat{}
	}
	axes := s.ball.Axes()
	u := entries(axes.TMulVec(d))
	var gradient, diagonal [3]float64
	outer := s.ballNorm().derivatives(u[:s.ball.Dim()], gradient[:], diagonal[:])
	reach := axes.MulVec(vec(gradient[:]))
	stretched := geom.Mat{X: axes.X.Scale(diagonal[0]), Y: axes.Y.Scale(diagonal[1]), Z: axes.Z.Scale(diagonal[2])}
	m := stretched.Mul(axes.Transpose())
	return s.ball.Center().Add(reach), geom.Mat{
		X: m.X.Add(reach.Scale(outer * reach.X)), Y: m.Y.Add(reach.Scale(outer * reach.Y)), Z: m.Z.Add(reach.Scale(outer * reach.Z)),
	}
}
