package verify

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// Over any stretch of a trajectory, the misses of one state may add up, with their signs, to the sum of:
const (
	driftAllowance = 2 * Tolerance // for the rounding of the stretch's two ends
	driftPerSecond = 5e-4          // for rates that are computed from rounded numbers
	driftShare     = 2e-3          // of the motion, measured in each interval by the state that changes most
)

// drift is by how much a state's misses exceed their share, over the worst stretch that ends now, in each direction.
type drift struct{ up, down float64 }

// checkMismatch compares the end of the present interval's motion with the next knot.
func (v *Verifier) checkMismatch(t traj.Trajectory) {
	k, m := v.interval, &v.motion
	reached, doubt := m.flow.End()
	change := 0.0
	for i, from := range t.X[k] {
		change = max(change, math.Abs(reached[i]-from))
	}
	forgiven := driftPerSecond*m.length + driftShare*change + m.frameNoise
	for i, knot := range t.X[k+1] {
		at := Fault{Kind: Dynamics, Name: v.w.Model.States[i].Name, Interval: k, Time: t.T[k+1]}
		miss, d := knot-reached[i], &v.drifts[i]
		at.Excess = math.Abs(miss) + doubt[i]
		if v.report.Defects[k] = max(v.report.Defects[k], at.Excess); at.Excess > Tolerance {
			v.report.note(at, "%s misses the dynamics by %.4g at %.2f s", at.Name, at.Excess, at.Time)
			continue
		}
		d.up, d.down = max(d.up+miss-forgiven, 0), max(d.down-miss-forgiven, 0)
		if at.Excess = max(d.up, d.down); at.Excess > driftAllowance && math.Abs(miss) > forgiven {
			v.report.Defects[k] = max(v.report.Defects[k], Tolerance)
			v.report.note(at, "%s drifts from the dynamics: by %.2f s its small misses add up to %.4g", at.Name, at.Time, at.Excess)
		}
	}
	if len(v.w.Pairs) > 0 && v.report.Defects[k] <= Tolerance {
		v.sweepSelfJump(t.X[k+1])
	}
	if v.report.Defects[k] > Tolerance && m.uneven() {
		v.report.noteAbrupt(k)
	}
	if len(v.w.Exact.All) > 0 && v.report.Defects[k] <= Tolerance {
		m.evaluator.Poses(t.X[k+1], v.landed)
		for i := range v.pieces {
			v.sweepJump(&v.pieces[i], t.T[k+1])
		}
	}
}

// sweepJump proves the clearance while each point of a piece jumps straight from where the motion ends to the next knot.
func (v *Verifier) sweepJump(p *piece, time float64) {
	from, to := v.motion.pose(stepEnd, p.body), &v.landed[p.body]
	jump := p.jump(from, to)
	if jump == 0 {
		return
	}
	// A segment whose ends are d from a point comes no nearer to it than √(d² − jump²/4). As a rule that is enough.
	if d := min(v.report.Clearance, v.seen); d > jump {
		if bound := math.Sqrt(d*d - jump*jump/4); bound >= max(v.need, v.w.GreatestMargin()-Tolerance) && d-bound < thinAccuracy {
			v.swept = min(v.swept, bound)
			return
		}
	}
	lo, hi := geom.Bounds(p.shape, *to)
	v.eachNear(p.height, v.boxAt(p, stepEnd).Union(index.Box{Lo: lo, Hi: hi}), time, time, func(place int32, part *world.Part) {
		at := part.Pose(time)
		a, b := geom.SignedDistance(p.shape, *from, part.Shape, at), geom.SignedDistance(p.shape, *to, part.Shape, at)
		// Along a fixed direction, the gap is least at one end of the jump.
		bound := max(
			min(a.Distance, geom.Gap(p.shape, *to, part.Shape, at, a.Normal)),
			min(b.Distance, geom.Gap(p.shape, *from, part.Shape, at, b.Normal)),
		) - v.slackFor(p, part)
		e := Encounter{Interval: v.interval, Part: int(place), Name: part.Name, Time: time, Clearance: bound, Point: b.OnB}
		if v.swept = min(v.swept, bound); bound < v.needFrom(part) {
			v.report.noteThin(e)
		}
		if bound <= 0 && v.seen > 0 {
			v.report.Closest = e
		}
	})
}
