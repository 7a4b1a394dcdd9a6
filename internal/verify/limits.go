package verify

import (
	"math"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
)

// checkKnots checks the inputs, which are constant between knots, and the limits at the knots.
// That covers even an interval whose motion cannot be followed.
func (v *Verifier) checkKnots(t traj.Trajectory) {
	for k, x := range t.X {
		at, u := Fault{Kind: Limit, Interval: intervalAt(t, k), Time: t.T[k]}, v.inputAt(t, k)
		for i, value := range v.motion.evaluator.Limited(x, u) {
			low, high := limited{v, i}.rangeAt(at.Time)
			if at.Excess = max(low-value, value-high); !(at.Excess <= Tolerance) {
				v.noteLimit(at, v.w.System.Limits()[i], value)
			}
		}
		for i := 0; k < len(t.U) && i < len(u); i++ {
			input := &v.w.Model.Inputs[i]
			low, high := input.Limits()
			if at.Excess = max(low-u[i], u[i]-high); at.Excess > Tolerance {
				v.noteLimit(at, dynamics.Limit{Name: input.Name, Low: low, High: high}, u[i])
			}
		}
	}
}

// inputAt returns the input from knot k. The last knot keeps the one that led to it, or else is at rest.
func (v *Verifier) inputAt(t traj.Trajectory, k int) (u []float64) {
	if len(t.U) > 0 {
		return t.U[intervalAt(t, k)]
	}
	for _, input := range v.w.Model.Inputs {
		u = append(u, input.Rest)
	}
	return u
}

// checkLimits proves the limits of the states, and the model's constraints, over the present step.
func (v *Verifier) checkLimits() {
	m := &v.motion
	for i, limit := range v.w.System.Limits() {
		if b := m.limitBounds[i].Value; b.Lo >= limit.Low && b.Hi <= limit.High && !notFinite(b.Hi-b.Lo) {
			continue
		}
		q := limited{v, i}
		if e := excursionOf(v, q); !(e.proven <= Tolerance) {
			v.noteLimit(Fault{Kind: Limit, Interval: v.interval, Time: m.times[e.sample], Excess: e.proven}, limit, q.value(e.sample))
			if e.seen > 2*Tolerance && e.shownBy < abruptShare*m.length {
				v.report.noteAbrupt(v.interval)
			}
		}
	}
}

func (v *Verifier) noteLimit(at Fault, limit dynamics.Limit, value float64) {
	switch at.Name = limit.Name; {
	case notFinite(at.Excess):
		at.Excess = math.Inf(1)
		v.report.note(at, "%s is not a finite number near %.2f s, %s", at.Name, at.Time, undefined)
	case limit.State < 0:
		v.report.note(at, "%s leaves its limits by %.4g at %.2f s", at.Name, at.Excess, at.Time)
	default:
		v.report.note(at, "%s is %.4g at %.2f s, outside its limits [%.4g, %.4g]", at.Name, value, at.Time, limit.Low, limit.High)
	}
}

// limited is the quantity of one of the system's Limits.
type limited struct {
	v     *Verifier
	place int
}

// rangeAt is the range that holds at a time. It never widens as time passes.
func (q limited) rangeAt(time float64) (low, high float64) {
	limit := &q.v.w.System.Limits()[q.place]
	for _, o := range q.v.overruns {
		if o.Limit == q.place && time < dynamics.RecoveryTime {
			return min(limit.Low, o.Value), max(limit.High, o.Value)
		}
	}
	return limit.Low, limit.High
}

func (q limited) value(sample int32) float64 {
	return q.v.motion.limited[int(sample)*q.v.motion.limits+q.place]
}

// excess is NaN for a value that is not finite, even on a side with no limit.
func (q limited) excess(sample int32) float64 {
	low, high := q.rangeAt(q.v.motion.times[sample])
	if value := q.value(sample); !notFinite(value) {
		return max(low-value, value-high)
	}
	return math.NaN()
}

// most takes the better of two enclosures. That about the chord converges faster. The direct
// one also serves where there is no second derivative, as for the length of a vector at zero.
func (q limited) most(s *span) float64 {
	m := &q.v.motion
	bound, a, b := q.boundOver(s), q.value(s.a), q.value(s.b)
	lo, hi := bound.Value.Lo, bound.Value.Hi
	if notFinite(hi - lo) {
		return math.NaN()
	}
	if bend := bound.Bend; !notFinite(bend.Hi - bend.Lo) {
		lo, hi = max(lo, min(a, b)-s.sag(max(bend.Hi, 0))), min(hi, max(a, b)+s.sag(max(-bend.Lo, 0)))
	}
	low, high := q.rangeAt(m.times[s.b])
	return max(low-lo, hi-high)
}

func (q limited) doubt(s *span) float64 { return q.boundOver(s).Error }

func (q limited) boundOver(s *span) *dynamics.LimitBound {
	return &q.v.motion.limitBounds[int(s.enclosure)*q.v.motion.limits+q.place]
}
