package verify

import "math"

// ranged is a quantity that must stay in a range.
type ranged interface {
	// excess is how far it is outside at a sample. It is negative inside.
	excess(sample int32) float64
	// most bounds the excess over a span.
	most(s *span) float64
	// doubt is what the integration's error may add to that.
	doubt(s *span) float64
}

// excursion is how far a quantity leaves its range during one step.
type excursion struct {
	seen   float64 // the most at any sample
	sample int32   // where that is
	proven float64 // the most at any instant; NaN if the quantity may be undefined
	// shownBy is the length of the longest span whose middle lies outside, or +Inf if an end of the step does.
	shownBy float64
}

// excursionOf proves a quantity's range over the present step, and notes the result for the planner's repair.
func excursionOf[Q ranged](v *Verifier, q Q) excursion {
	e := excursion{seen: math.Inf(-1)}
	e.observe(stepStart, q.excess(stepStart), math.Inf(1))
	e.observe(stepEnd, q.excess(stepEnd), math.Inf(1))
	proveInside(&v.motion, q, &e, wholeStep)
	if k := v.interval; k < len(v.report.Outside) && e.proven > v.report.Outside[k] {
		v.report.Outside[k] = e.proven
	}
	return e
}

func proveInside[Q ranged](m *motion, q Q, e *excursion, place int32) {
	// The doubt is great beside a steep flank of a constraint. A few halvings confine it to there.
	const smallDoubt, spansForDoubt = Tolerance / 10, 1024
	most, doubt := q.most(&m.spans[place]), q.doubt(&m.spans[place])
	sharp := most <= e.seen+resolution && (doubt <= smallDoubt || len(m.spans) > spansForDoubt)
	if !(most+doubt <= Tolerance) && !sharp && !math.IsNaN(e.seen+e.proven) {
		if first := m.halves(place); first != 0 {
			e.observe(m.spans[first].b, q.excess(m.spans[first].b), m.spans[place].seconds)
			proveInside(m, q, e, first)
			proveInside(m, q, e, first+1)
			return
		}
	}
	e.proven = max(e.proven, most+doubt, e.seen)
}

func (e *excursion) observe(sample int32, excess, seconds float64) {
	if excess > 0 {
		e.shownBy = max(e.shownBy, seconds)
	}
	if !(excess <= e.seen) && !math.IsNaN(e.seen) {
		e.seen, e.sample = excess, sample
	}
}

// referencePoint is the quantity that the scenario's bounds hold.
type referencePoint struct{ v *Verifier }

func (v *Verifier) checkBounds() {
	if e := excursionOf(v, referencePoint{v}); !(e.proven <= Tolerance) {
		time := v.motion.times[e.sample]
		v.report.note(Fault{Kind: Bounds, Name: "position", Interval: v.interval, Time: time, Excess: e.proven},
			"the reference point leaves the bounds by %.4g m at %.2f s", e.proven, time)
	}
}

func (p referencePoint) most(s *span) float64 {
	return max(p.excess(s.a), p.excess(s.b)) + s.sag(p.v.motion.boundOf(s, 0).Accel)
}

func (p referencePoint) doubt(*span) float64 { return p.v.motion.slack() }

func (p referencePoint) excess(sample int32) float64 {
	w, at := p.v.w, p.v.motion.pose(sample, 0).T
	below, above := w.Min.Sub(at), at.Sub(w.Max)
	out := max(below.X, below.Y, above.X, above.Y)
	if w.Dim == 3 {
		out = max(out, below.Z, above.Z)
	}
	return out
}
