package verify

import (
	"context"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// How near the truth a bound is brought, in metres.
const (
	accuracy     = 1e-3 // for the least clearance
	thinAccuracy = 2e-4 // for a clearance below the need, which the planner will want to repair
	resolution   = 1e-5 // for one too near the need to decide; it then counts as below
	// Beyond preciseRange the least clearance may lose a further share of the rest.
	preciseRange, farShare = 0.5, 0.02
)

// piece is one convex part of the vehicle.
type piece struct {
	shape        geom.Convex
	height       world.Height
	body         int
	lever, reach float64
}

func appendPieces(pieces []piece, bodies []world.Body) []piece {
	for b, body := range bodies {
		for i, shape := range body.Parts {
			pieces = append(pieces, piece{shape, body.Heights[i], b, world.Lever(shape), world.Reach(shape)})
		}
	}
	return pieces
}

// measureKnots finds a small clearance early, so that the proof spends nothing on pairs that stay farther apart.
func (v *Verifier) measureKnots(ctx context.Context, t traj.Trajectory) error {
	m := &v.motion
	m.restart(0)
	poses := m.poses[:m.bodies]
	for k := 0; k < len(t.X) && len(v.w.Exact.All) > 0; k++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		m.evaluator.Poses(t.X[k], poses)
		for i := range v.pieces {
			v.measureAt(&v.pieces[i], poses[v.pieces[i].body], intervalAt(t, k), t.T[k])
		}
	}
	return nil
}

func (v *Verifier) measureAt(p *piece, at geom.Pose, interval int, time float64) {
	lo, hi := geom.Bounds(p.shape, at)
	v.eachNear(p.height, index.Box{Lo: lo, Hi: hi}, time, time, func(place int32, part *world.Part) {
		if s := geom.SignedDistance(p.shape, at, part.Shape, part.Pose(time)); s.Distance < v.seen {
			v.seen, v.report.Closest = s.Distance, Encounter{Interval: interval, Part: int(place), Name: part.Name, Time: time, Point: s.OnB}
		}
	})
}

// checkClearance proves a bound for every pair that the present step could bring within the need or the least clearance so far.
func (v *Verifier) checkClearance() {
	for i := range v.pieces {
		piece := &v.pieces[i]
		swept := v.boxOver(piece, &v.motion.spans[wholeStep]).Grow(v.motion.slack()+2*world.Shortfall(piece.reach), v.w.Dim)
		v.eachNear(piece.height, swept, v.motion.times[stepStart], v.motion.times[stepEnd], func(place int32, part *world.Part) { v.checkPair(piece, place, part) })
	}
}

// eachNear visits the parts that may come within the need, or the least clearance so far, of a set in the box
// at a height, between two times. In place of a cluster it visits each such member, with the cluster's place.
func (v *Verifier) eachNear(h world.Height, box index.Box, from, to float64, visit func(place int32, part *world.Part)) {
	parts := v.w.Exact
	parts.Within(h, box, max(v.need, v.seen), func(place int32) float64 {
		switch part := &parts.All[place]; {
		case v.cancelled():
			return math.Inf(-1)
		case part.Cluster == nil:
			visit(place, part)
		default:
			limit := max(v.needFrom(part), v.seen) // the members' boxes, unlike the part's, do not hold its Extra
			for i := range part.Cluster.Near(box, limit).All {
				if own := part.Cluster.BoxOf(i); box.Gap(&own) < limit {
					v.member = part.Member(i)
					visit(place, &v.member)
				}
			}
		}
		return max(v.need, v.seen)
	})
	parts.Passing(h, box, from, to, max(v.need, v.seen), func(place int32) float64 {
		if v.cancelled() {
			return math.Inf(-1)
		}
		visit(place, &parts.All[place])
		return max(v.need, v.seen)
	})
}

// boxOver holds the piece throughout a span.
func (v *Verifier) boxOver(p *piece, s *span) index.Box {
	bound := v.motion.boundOf(s, p.body)
	return v.boxAt(p, s.a).Union(v.boxAt(p, s.b)).Grow(s.sag(bound.Accel+p.lever*bound.SpinAccel), v.w.Dim)
}

func (v *Verifier) boxAt(p *piece, sample int32) index.Box {
	lo, hi := geom.Bounds(p.shape, *v.motion.pose(sample, p.body))
	return index.Box{Lo: lo, Hi: hi}
}

// pair is the proof for one piece and one obstacle part over one step.
type pair struct {
	v            *Verifier
	piece        *piece
	part         *world.Part
	lever, reach float64 // the part's; set only if it moves
	slack, need  float64
	closest      Encounter // its Clearance is the least measured
	proven       float64   // the least bound over the spans that are settled
}

// instant is a pair at one sample.
type instant struct {
	sample   int32
	part     geom.Pose
	measured bool
	distance float64
	normal   geom.Vec
}

// slackFor is what a pair's distance may lose to the integration's error and to rounding.
func (v *Verifier) slackFor(piece *piece, part *world.Part) float64 {
	size := max(-part.Lo.X, -part.Lo.Y, -part.Lo.Z, part.Hi.X, part.Hi.Y, part.Hi.Z)
	return v.motion.slack() + world.Shortfall(size) + world.Shortfall(piece.reach)
}

func (v *Verifier) checkPair(piece *piece, place int32, part *world.Part) {
	p := pair{
		v: v, piece: piece, part: part, slack: v.slackFor(piece, part), need: v.needFrom(part), proven: math.Inf(1),
		closest: Encounter{Interval: v.interval, Part: int(place), Name: part.Name, Clearance: math.Inf(1)},
	}
	if part.Motion != nil {
		p.lever, p.reach = world.Lever(part.Shape), world.Reach(part.Shape)
	}
	a, b := p.at(stepStart), p.at(stepEnd)
	p.measure(&a)
	p.prove(wholeStep, &a, &b)
	// Where the halving gave up, the sizes of the two sets still limit their overlap.
	if deepest := 2*piece.reach + part.Hi.Sub(part.Lo).Norm(); !(p.proven >= -deepest) {
		p.proven = -deepest
	}
	v.report.Clearance = min(v.report.Clearance, p.proven)
	if p.proven < p.need {
		p.closest.Clearance = p.proven
		v.report.noteThin(p.closest)
	}
}

func (p *pair) at(sample int32) instant {
	return instant{sample: sample, part: p.part.Pose(p.v.motion.times[sample])}
}

func (p *pair) measure(at *instant) {
	v := p.v
	s := geom.SignedDistance(p.piece.shape, *v.motion.pose(at.sample, p.piece.body), p.part.Shape, at.part)
	at.measured, at.distance, at.normal = true, s.Distance, s.Normal
	if s.Distance < p.closest.Clearance {
		p.closest.Time, p.closest.Clearance, p.closest.Point = v.motion.times[at.sample], s.Distance, s.OnB
		if s.Distance < v.seen {
			v.seen, v.report.Closest = s.Distance, p.closest
		}
	}
}

// enough is the bound that settles a span: one that shows the need kept or says well by how much it is not,
// and that leaves the least clearance accurate.
func (p *pair) enough() float64 {
	v, own := p.v, p.closest.Clearance
	if own < p.need {
		return own - thinAccuracy
	}
	forNeed := min(p.need+p.slack, own-resolution)
	return max(forNeed, v.seen-accuracy-farShare*max(v.seen-preciseRange, 0))
}

// prove bounds the clearance over a span, by halves where it must. Its first end has been measured.
func (p *pair) prove(place int32, a, b *instant) {
	m := &p.v.motion
	var bound float64
	if p.part.Motion != nil { // boxes may settle a span in which it turns at thousands of waypoints
		s := &m.spans[place]
		bound = p.part.GapOver(p.v.boxOver(p.piece, s), m.times[s.a], m.times[s.b])
	}
	if bound <= 0 || !(bound >= p.enough()) {
		bound = p.lowerBound(&m.spans[place], a, b)
	}
	if bound < p.enough() && !p.v.cancelled() {
		if first := m.halves(place); first != 0 {
			middle := p.at(m.spans[first].b)
			p.measure(&middle)
			// The nearer half goes first: what it finds may settle the other.
			if a.distance <= b.distance {
				p.prove(first, a, &middle)
				p.prove(first+1, &middle, b)
			} else {
				p.prove(first+1, &middle, b)
				p.prove(first, a, &middle)
			}
			return
		}
	}
	p.proven = min(p.proven, bound-p.slack)
}
