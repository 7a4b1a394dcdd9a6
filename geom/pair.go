package geom

import "math"

const (
	// gapTolerance is the difference between the upper and the lower bound on a
	// distance, as a share of the shapes' size, at which iteration stops.
	gapTolerance = 1e-9
	// maxSimplexSteps is several times what curved shapes take to reach it.
	maxSimplexSteps = 200
	// maxStalls is the number of steps that may fail to come nearer. Such a step
	// can still turn the normal, to which the distance is blind at first order.
	maxStalls = 4
	// maxRefinements bounds the outer iterations around the simplex method.
	maxRefinements = 40
	// escapeClearance is how far settle parts the shapes, as a share of their
	// size: far above gapTolerance, yet too little to move the witnesses much.
	escapeClearance = 1e-5
)

// pair is two placed shapes, seen through the support function of their
// Minkowski difference a − b. It works with the world's axes but from b's
// position, so that large coordinates cost no accuracy.
//
// In the Euclidean norm it measures the cores, as the radii only shift the result.
type pair struct {
	a, b         Convex
	turnA, turnB Mat
	shift        Vec // a's position
	origin       Vec // b's position in the world
	dim          int
	norm         float64 // the exponent p
	swell        float64 // a is grown by the p-norm ball of this radius

	center Vec // the difference lies within reach of center
	reach  float64

	// The greatest gap so far, and its Euclidean unit normal. The gap is per
	// unit of the dual norm.
	gap    float64
	normal Vec
}

func newPair(a Convex, at *Pose, b Convex, bt *Pose) pair {
	ea, eb := a.outline(), b.outline()
	shift := at.T.Sub(bt.T)
	center := at.R.times(ea.center).Add(shift).Sub(bt.R.times(eb.center))
	normal := center.Unit()
	if normal == (Vec{}) {
		normal = axis(0)
	}
	return pair{
		a: a, b: b, turnA: at.R, turnB: bt.R, shift: shift, origin: bt.T,
		dim: max(ea.dim, eb.dim), norm: 2, center: center, reach: ea.reach + eb.reach,
		gap: math.Inf(-1), normal: normal,
	}
}

func (p *pair) useNorm(exponent float64) {
	p.norm = exponent
	p.reach += p.a.outline().radius + p.b.outline().radius
}

func (p *pair) tolerance() float64 { return gapTolerance*p.reach + roundoff*p.center.maxAbs() }

// dualLength returns the dual norm of a Euclidean unit vector.
func (p *pair) dualLength(n Vec) float64 {
	if p.norm == 2 {
		return 1
	}
	return pNorm(n, conjugate(p.norm))
}

// probe returns the point of the difference that is least along the unit vector
// n, and keeps n if its gap is the best so far.
func (p *pair) probe(n Vec) (d difference) {
	inA, inB := p.turnA.transposeTimes(n.neg()), p.turnB.transposeTimes(n)
	if p.norm == 2 {
		d.a, d.b = p.a.coreSupport(inA), p.b.coreSupport(inB)
	} else {
		d.a, d.b = p.a.Support(inA), p.b.Support(inB)
	}
	d.a, d.b = p.turnA.times(d.a).Add(p.shift), p.turnB.times(d.b)
	d.w = d.a.Sub(d.b)
	if gap := n.Dot(d.w) / p.dualLength(n); gap > p.gap {
		p.gap, p.normal = gap, n
	}
	if p.swell > 0 {
		d.w = d.w.step(-p.swell, unitBallSupport(n, p.norm))
	}
	return d
}

// separate returns the signed distance.
func (p *pair) separate() Separation {
	onA, onB := p.approach()
	touching := -p.tolerance()
	if p.gap < touching {
		p.expand()
	}
	if p.gap < touching {
		onA, onB = p.settle()
	}
	return Separation{p.gap, p.normal.Scale(1 / p.dualLength(p.normal)), onA.Add(p.origin), onB.Add(p.origin)}
}

// approach finds the distance and the nearest points of shapes that are apart.
// For others it leaves a gap that is not positive.
//
// A p-norm distance is the radius of the p-norm ball by which a must grow to
// touch b. Growing a by the best gap so far and measuring again is Newton's
// method for that radius, and comes from below.
func (p *pair) approach() (onA, onB Vec) {
	onA, onB = p.descend()
	if p.norm == 2 {
		return onA, onB
	}
	for i := 0; i < maxRefinements && p.gap > p.swell+p.tolerance(); i++ {
		p.swell = p.gap
		onA, onB = p.descend()
	}
	p.swell = 0
	return onA, onB
}

// descend runs the method of Gilbert, Johnson and Keerthi from the best normal
// so far, and returns the nearest points in the Euclidean norm.
func (p *pair) descend() (onA, onB Vec) {
	var s simplex
	tolerance := p.tolerance()
	n := p.normal
	lower, upper := math.Inf(-1), math.Inf(1)
	for step, stalls := 0, 0; step < maxSimplexSteps && stalls < maxStalls; step++ {
		d := p.probe(n)
		if lower = max(lower, n.Dot(d.w)); upper-lower <= tolerance {
			break
		}
		s.add(d)
		distance := s.nearest.Norm()
		if distance <= tolerance/16 || s.size == 4 {
			break
		}
		if distance >= upper {
			stalls++
		}
		upper, n = distance, s.nearest.Scale(1/distance)
	}
	return s.witnesses()
}

// settle improves the normal of shapes that overlap, and finds their
// witnesses. It moves a just clear of b along the normal and measures the
// distance there. The normal of that distance has a gap at least as good, and is
// the same one only at a local optimum.
func (p *pair) settle() (onA, onB Vec) {
	for range maxRefinements {
		escape := unitBallSupport(p.normal, p.norm).Scale(escapeClearance*p.reach - p.gap)
		moved := *p
		moved.shift, moved.gap = p.shift.Add(escape), math.Inf(-1)
		onA, onB = moved.approach()
		onA = onA.Sub(escape)
		before := p.gap
		if p.probe(moved.normal); p.gap-before <= p.tolerance() {
			break
		}
	}
	return onA, onB
}
