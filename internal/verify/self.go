package verify

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// depthShare is how well the depth of an overlap is measured. It serves only the message.
const depthShare = 0.05

// selfPair is the proof that two pieces of the vehicle stay apart over one step.
type selfPair struct {
	v      *Verifier
	pieces [2]*piece
	slack  float64
	least  glimpse // of those measured
	proven float64
}

// checkSelf proves that the bodies which must not overlap stay apart throughout the present step.
func (v *Verifier) checkSelf() {
	m := &v.motion
	v.boxes = v.boxes[:0]
	for i := range v.pieces {
		v.boxes = append(v.boxes, v.boxOver(&v.pieces[i], &m.spans[wholeStep]))
	}
	v.eachSelfPair(func(p *selfPair) {
		first, last := p.look(stepStart), p.look(stepEnd)
		p.prove(wholeStep, &first, &last)
	})
}

// sweepSelfJump does so while each point jumps straight from where the motion ends to the next knot.
func (v *Verifier) sweepSelfJump(next []float64) {
	v.motion.evaluator.Poses(next, v.landed)
	v.boxes = v.boxes[:0]
	for i := range v.pieces {
		lo, hi := geom.Bounds(v.pieces[i].shape, v.landed[v.pieces[i].body])
		v.boxes = append(v.boxes, v.boxAt(&v.pieces[i], stepEnd).Union(index.Box{Lo: lo, Hi: hi}))
	}
	v.eachSelfPair(func(p *selfPair) {
		// Along a fixed direction, the gap is least at one end of the jump.
		a, b, before := p.pieces[0], p.pieces[1], p.look(stepEnd)
		p.proven = min(before.Distance, geom.Gap(a.shape, v.landed[a.body], b.shape, v.landed[b.body], before.Normal)) - p.slack
	})
}

// eachSelfPair has a bound proven for the pieces whose boxes meet, and notes those that may overlap.
func (v *Verifier) eachSelfPair(prove func(*selfPair)) {
	for _, bodies := range v.w.Pairs {
		for i, endA := v.piecesOf(bodies.A); i < endA; i++ {
			box := &v.boxes[i]
			slack := 2 * (v.motion.slack() + world.Shortfall(max(box.Lo.Norm(), box.Hi.Norm())))
			for j, endB := v.piecesOf(bodies.B); j < endB; j++ {
				if !v.pieces[i].height.Meets(v.pieces[j].height) || box.Gap(&v.boxes[j]) > slack || v.cancelled() {
					continue
				}
				p := &v.selfPair
				*p = selfPair{v: v, pieces: [2]*piece{&v.pieces[i], &v.pieces[j]}, slack: slack, proven: math.Inf(1)}
				p.least.Distance = math.Inf(1)
				prove(p)
				if !(p.proven > 0) {
					v.noteOverlap(bodies, &p.least)
				}
			}
		}
	}
}

// piecesOf returns the range of a body's places among the pieces.
func (v *Verifier) piecesOf(body int) (first, end int) {
	for _, earlier := range v.w.Bodies[:body] {
		first += len(earlier.Parts)
	}
	return first, first + len(v.w.Bodies[body].Parts)
}

func (v *Verifier) noteOverlap(bodies world.BodyPair, at *glimpse) {
	f := Fault{Kind: SelfCollision, Name: v.w.NameOf(bodies), Interval: v.interval, Time: at.time, Excess: max(-at.Distance, 0)}
	if k := v.interval; k < len(v.report.Outside) {
		v.report.Outside[k] = max(v.report.Outside[k], 2*Tolerance) // any overlap is too much
	}
	if f.Excess > 0 {
		v.report.note(f, "%s overlap by %.3g m at %.2f s", f.Name, f.Excess, f.Time)
	} else {
		v.report.note(f, "%s may touch at %.2f s", f.Name, f.Time)
	}
}

func (p *selfPair) look(sample int32) glimpse {
	m, a, b := &p.v.motion, p.pieces[0], p.pieces[1]
	g := glimpse{time: m.times[sample], poses: [2]geom.Pose{*m.pose(sample, a.body), *m.pose(sample, b.body)}}
	g.Separation = geom.SignedDistance(a.shape, g.poses[0], b.shape, g.poses[1])
	if g.Distance < p.least.Distance {
		p.least = g
	}
	return g
}

// prove bounds the distance over a span, by halves where it must.
func (p *selfPair) prove(place int32, first, last *glimpse) {
	m, enough := &p.v.motion, p.slack+resolution
	if p.least.Distance < enough+resolution { // it is lost, and what is left to find is the depth
		enough = (1+depthShare)*p.least.Distance - accuracy
	}
	var movers [2]mover
	for i, piece := range p.pieces {
		movers[i] = mover{MotionBound: m.boundOf(&m.spans[place], piece.body), lever: piece.lever}
	}
	bound := boundBetween(p.pieces, &movers, m.spans[place].seconds, first, last, enough)
	if !(bound >= enough) && !p.v.cancelled() {
		if half := m.halves(place); half != 0 {
			middle := p.look(m.spans[half].b)
			p.prove(half, first, &middle)
			p.prove(half+1, &middle, last)
			return
		}
	}
	p.proven = min(p.proven, bound-p.slack)
}
