package verify

import "math"

// excursion is how far the reference point leaves the bounds during one step. It is negative inside them.
type excursion struct {
	seen, time float64 // the most at any sample
	proven     float64 // the most at any instant
}

func (v *Verifier) checkBounds() {
	e := excursion{seen: math.Inf(-1)}
	v.sampleOutside(&e, stepStart)
	v.sampleOutside(&e, stepEnd)
	v.proveInside(&e, wholeStep)
	if k := v.interval; k < len(v.report.Outside) {
		v.report.Outside[k] = max(v.report.Outside[k], e.proven)
	}
	if !(e.proven <= Tolerance) {
		v.report.note(Fault{Kind: Bounds, Name: "position", Interval: v.interval, Time: e.time, Excess: e.proven},
			"the reference point leaves the bounds by %.4g m at %.2f s", e.proven, e.time)
	}
}

func (v *Verifier) proveInside(e *excursion, place int32) {
	m := &v.motion
	s := m.spans[place]
	most := max(v.outside(s.a), v.outside(s.b)) + s.sag(m.boundOf(&s, 0).Accel)
	if most+m.slack() > Tolerance && most > e.seen+resolution {
		if first := m.halves(place); first != 0 {
			v.sampleOutside(e, m.spans[first].b)
			v.proveInside(e, first)
			v.proveInside(e, first+1)
			return
		}
	}
	e.proven = max(e.proven, most+m.slack())
}

func (v *Verifier) sampleOutside(e *excursion, sample int32) {
	if out := v.outside(sample); out > e.seen {
		e.seen, e.time = out, v.motion.times[sample]
	}
}

func (v *Verifier) outside(sample int32) float64 {
	at := v.motion.pose(sample, 0).T
	below, above := v.w.Min.Sub(at), at.Sub(v.w.Max)
	out := max(below.X, below.Y, above.X, above.Y)
	if v.w.Dim == 3 {
		out = max(out, below.Z, above.Z)
	}
	return out
}
