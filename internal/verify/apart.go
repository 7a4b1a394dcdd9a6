package verify

import (
	"context"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
)

// Meeting is how near two vehicles come.
type Meeting struct {
	// Clearance is a proven lower bound on their signed distance at every instant. It is within about
	// 1 mm of the truth where that is under both 0.5 m and the horizon.
	Clearance float64
	// Time and Point are where the least distance was measured. The point is on the second vehicle.
	Time  float64
	Point geom.Vec
}

// Apart proves how near two vehicles come, as Check does for a vehicle and an obstacle: both now
// have bounds on their motion, and the spans are those in which both are smooth. The courses must share
// a frame. It takes care to decide whether they keep the margin, and spends no effort beyond the horizon.
func Apart(ctx context.Context, a, b *Course, margin, horizon float64) Meeting {
	p := newPassing(ctx, a, b, margin, horizon)
	p.run()
	return p.Meeting
}

// Conflict is like Apart, but only finds the first place where the margin is not proven to be kept, if there is one.
func Conflict(ctx context.Context, a, b *Course, margin float64) (Meeting, bool) {
	p := newPassing(ctx, a, b, margin, 0)
	p.hasty = true
	p.run()
	return p.Meeting, p.Clearance < p.need
}

// Keeps reports whether a proven clearance counts as keeping a margin.
func Keeps(clearance, margin float64) bool { return clearance > 0 && clearance >= margin-Tolerance }

// passing is the proof for two courses.
type passing struct {
	Meeting
	ctx     context.Context
	sides   [2]side
	need    float64
	horizon float64
	seen    float64 // the least distance measured
	hasty   bool
	spans   int // proven so far, for the present pieces
}

type side struct {
	*Course
	evaluator *dynamics.Evaluator // made when it is first needed
	step      *step
	piece     *piece
}

// glimpse is the present pieces at one time.
type glimpse struct {
	time  float64
	poses [2]geom.Pose
	geom.Separation
}

func newPassing(ctx context.Context, a, b *Course, margin, horizon float64) *passing {
	return &passing{
		Meeting: Meeting{Clearance: math.Inf(1)}, ctx: ctx, sides: [2]side{{Course: a}, {Course: b}},
		need: max(margin-Tolerance, math.SmallestNonzeroFloat64), horizon: horizon, seen: math.Inf(1),
	}
}

// relevant is the distance beyond which nothing need be proven more sharply.
func (p *passing) relevant() float64 { return max(p.need, min(p.horizon, p.seen)) }

// run walks both lists of steps at once.
func (p *passing) run() {
	a, b := &p.sides[0], &p.sides[1]
	if gap := a.box.Gap(&b.box); gap >= p.relevant() {
		p.Clearance = gap
		return
	}
	for i, j := 0, 0; !p.hasty || p.Clearance >= p.need; {
		a.step, b.step = &a.steps[i], &b.steps[j]
		from, to := max(a.step.from, b.step.from), min(a.step.to, b.step.to)
		if math.IsInf(to, 1) { // both stand
			p.checkSteps(from, from)
			return
		}
		if p.checkSteps(from, to); a.step.to <= b.step.to {
			i++
		} else {
			j++
		}
	}
}

func (p *passing) checkSteps(from, to float64) {
	a, b := &p.sides[0], &p.sides[1]
	if gap := a.step.box.Gap(&b.step.box); gap >= p.relevant() {
		p.Clearance = min(p.Clearance, gap)
		return
	}
	for i := range a.pieces {
		for j := range b.pieces {
			if !a.pieces[i].height.Meets(b.pieces[j].height) {
				continue
			}
			a.piece, b.piece, p.spans = &a.pieces[i], &b.pieces[j], 0
			first, last := p.look(from), p.look(to)
			p.prove(&first, &last, 0)
		}
	}
}

func (p *passing) look(time float64) glimpse {
	g := glimpse{time: time}
	for i := range p.sides {
		s := &p.sides[i]
		if s.evaluator == nil {
			s.evaluator = s.w.System.Evaluator()
		}
		g.poses[i] = s.step.posesAt(s.evaluator, time)[s.piece.body]
	}
	if g.Separation = geom.SignedDistance(p.sides[0].piece.shape, g.poses[0], p.sides[1].piece.shape, g.poses[1]); g.Distance < p.seen {
		p.seen, p.Time, p.Point = g.Distance, time, g.OnB
	}
	return g
}

// prove bounds the clearance between two glimpses, by halves where it must.
func (p *passing) prove(first, last *glimpse, depth int) {
	slack := p.sides[0].step.slack + p.sides[1].step.slack
	near := min(p.horizon, p.seen)
	enough := max(min(p.need+slack, min(first.Distance, last.Distance)-resolution), near-accuracy-farShare*max(near-preciseRange, 0))
	if p.seen < p.need {
		enough = p.seen - thinAccuracy
	}
	bound := p.lowerBound(first, last, enough)
	if p.spans++; bound >= enough || p.hasty && p.seen < p.need || depth == maxDepth || p.spans >= maxSpans || p.ctx.Err() != nil {
		// Where the halving gave up, the sizes of the two sets still limit their overlap.
		if deepest := p.sides[0].piece.reach + p.sides[1].piece.reach; !(bound >= -deepest) {
			bound = -deepest
		}
		p.Clearance = min(p.Clearance, bound-slack)
		return
	}
	middle := p.look((first.time + last.time) / 2)
	p.prove(first, &middle, depth+1)
	p.prove(&middle, last, depth+1)
}

func (p *passing) lowerBound(first, last *glimpse, enough float64) float64 {
	var movers [2]mover
	for i, side := range p.sides {
		movers[i] = mover{MotionBound: side.step.bounds[side.piece.body], lever: side.piece.lever}
	}
	return boundBetween([2]*piece{p.sides[0].piece, p.sides[1].piece}, &movers, last.time-first.time, first, last, enough)
}

// boundBetween bounds the distance of two moving pieces between two glimpses. It tries the normal of
// each end, fixed in each of the two bodies, until one is enough.
func boundBetween(pieces [2]*piece, movers *[2]mover, seconds float64, first, last *glimpse, enough float64) float64 {
	s, best := span{seconds: seconds}, math.Inf(-1)
	between := first.poses[0].T.Sub(first.poses[1].T).Norm() + s.seconds*(movers[0].Speed+movers[1].Speed)
	for _, ends := range [2][2]*glimpse{{first, last}, {last, first}} {
		from, to := ends[0], ends[1]
		for frame := 0; frame < 2 && best < enough; frame++ {
			n, other := to.poses[frame].R.MulVec(from.poses[frame].R.TMulVec(from.Normal)), &movers[1-frame]
			gap := min(from.Distance, geom.Gap(pieces[0].shape, to.poses[0], pieces[1].shape, to.poses[1], n))
			if bound := gap - s.sagSeenFrom(&movers[frame], other, between+other.lever); bound > best {
				best = bound
			}
		}
	}
	return best
}
