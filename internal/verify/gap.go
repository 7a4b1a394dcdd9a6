package verify

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/world"
)

// mover bounds the motion of one side of a pair over a span.
type mover struct {
	dynamics.MotionBound
	lever float64
	// An obstacle's velocity and turning rate jump at its waypoints; these are the sums of the jumps.
	speedJumps, spinJumps float64
}

// lowerBound returns a bound on the signed distance over the span, trying directions until one is enough.
//
// Each end's normal is tried fixed in the obstacle, which is exact while a face of the obstacle is nearest,
// and fixed in the body, which is exact while a face of the body is. The wrong one loses in proportion to
// the span's length, not to its square.
func (p *pair) lowerBound(s *span, a, b *instant) float64 {
	m := &p.v.motion
	body := mover{MotionBound: m.boundOf(s, p.piece.body), lever: p.piece.lever}
	obstacle := mover{lever: p.lever}
	if p.part.Motion != nil {
		obstacle.follow(p.part.Motion, m.times[s.a], m.times[s.b])
	}
	closing := s.seconds * (body.pointSpeed() + obstacle.pointSpeed())
	at := m.pose(s.a, p.piece.body).T
	best := math.Inf(-1)
	for _, ends := range [2][2]*instant{{a, b}, {b, a}} {
		from, to := ends[0], ends[1]
		if !from.measured {
			p.measure(from)
		}
		here, there := m.pose(from.sample, p.piece.body), m.pose(to.sample, p.piece.body)
		least := func(n geom.Vec) float64 {
			return min(from.distance, geom.Gap(p.piece.shape, *there, p.part.Shape, to.part, n))
		}

		n, arm := from.normal, 0.0
		if obstacle.Spin > 0 {
			n, arm = to.part.R.MulVec(from.part.R.TMulVec(n)), at.Sub(a.part.T).Norm()+body.lever+closing
		}
		if bound := least(n) - s.sagSeenFrom(&obstacle, &body, arm); bound > best {
			best = bound
		}
		if best < p.enough() && body.Spin > 0 && body.lever > 0 {
			if bound := p.boundInBody(s, &body, &obstacle, least(there.R.MulVec(here.R.TMulVec(from.normal))), closing); bound > best {
				best = bound
			}
		}
		if best >= p.enough() {
			break
		}
	}
	return best
}

// boundInBody turns the least gap at the ends, along a direction fixed in the body, into a bound over the span.
func (p *pair) boundInBody(s *span, body, obstacle *mover, gap, closing float64) float64 {
	// While the sets are apart, their distance is that of some point of the obstacle, and the points that
	// never come within the gap of the body's reach need no proof. That spares the far end of a long wall.
	rounded := p.reach - p.lever
	if bound := gap - s.sagSeenFrom(body, obstacle, p.piece.reach+gap+rounded+closing); gap > 0 && bound > 0 {
		return bound
	}
	at := p.v.motion.pose(s.a, p.piece.body).T
	below, above := at.Sub(p.part.Lo), p.part.Hi.Sub(at)
	farthest := geom.Vec{X: max(below.X, above.X), Y: max(below.Y, above.Y), Z: max(below.Z, above.Z)}.Norm()
	return gap - s.sagSeenFrom(body, obstacle, farthest+closing)
}

// sagSeenFrom bounds how far a point of other, at most arm from frame's origin, strays from its chord as seen in frame.
//
// With r from the origin to the point, it is seen at Rᵀr, whose second derivative is R̈ᵀr + 2Ṙᵀṙ + Rᵀr̈.
// A jump of j in the first derivative adds at most j·h/4. Since the frame's rotation has an error,
// a direction that the samples show fixed in it may in truth turn by twice that over the span.
func (s *span) sagSeenFrom(frame, other *mover, arm float64) float64 {
	accel := frame.SpinAccel*arm + 2*frame.Spin*(frame.Speed+other.pointSpeed()) + frame.Accel + other.Accel + other.lever*other.SpinAccel
	jumps := frame.spinJumps*arm + frame.speedJumps + other.speedJumps + other.lever*other.spinJumps
	jumps += 2 * frame.SpinError * (frame.Spin*arm + frame.Speed + other.pointSpeed())
	return s.sag(accel) + jumps*s.seconds/4
}

func (o *mover) pointSpeed() float64 { return o.Speed + o.lever*o.Spin }

// follow bounds an obstacle's motion between two times, over every leg between waypoints that they touch.
func (o *mover) follow(m *world.Motion, from, to float64) {
	s := m.Over(from, to)
	o.Speed, o.Spin, o.SpinAccel, o.speedJumps, o.spinJumps = s.Speed, s.Spin, s.Spin*s.Spin, s.SpeedJumps, s.SpinJumps
}
