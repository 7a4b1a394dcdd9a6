package verify

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// Options adapt a check.
type Options struct {
	IgnoreGoal bool // the trajectory need keep to no route, as one that brakes need not
	// Recover lets the start lie beyond a limit by up to a tenth of its range.
	// It must go no farther out, and be back within the limit after 1 s.
	Recover bool
	// BetweenKnots lets a via point be passed at any instant. The report then has no knots for them.
	BetweenKnots bool
}

// Verifier is reusable memory for checks on one goroutine.
type Verifier struct {
	w         *world.World
	report    Report
	motion    motion
	pieces    []piece
	overruns  []dynamics.Overrun // those of the start that are forgiven for a while
	drifts    []drift            // for each state
	member    world.Part         // of a cluster, while it is measured
	approach  approach
	landed    []geom.Pose // for each body
	boxes     []index.Box // for each piece
	selfPair  selfPair
	gearbox   gearbox
	zones     zoneCheck
	following following

	need     float64 // the clearance that must be proven from a part without an Extra
	seen     float64 // the least signed distance measured so far: an upper bound on the truth
	swept    float64 // the least bound over the jumps at the knots
	interval int
	done     <-chan struct{} // the context's
}

// New returns a Verifier.
func New() *Verifier { return new(Verifier) }

// Check judges a trajectory in the world's local frame. The only error is that of the context.
func (v *Verifier) Check(ctx context.Context, w *world.World, t traj.Trajectory, o Options) (Report, error) {
	v.reset(w)
	v.done = ctx.Done()
	if cause := Malformation(w, t); cause != "" {
		return Report{Faults: []Fault{{Kind: Malformed, Text: cause}}, Clearance: math.Inf(-1)}, ctx.Err()
	}
	n := len(t.U)
	perInterval := make([]float64, 2*n)
	v.report.Defects, v.report.Outside = perInterval[:n:n], perInterval[n:]

	v.checkRoute(t, o)
	v.beginFollowing(t, o)
	if o.Recover {
		v.overruns = slices.DeleteFunc(v.motion.evaluator.Overruns(t.X[0]), func(o dynamics.Overrun) bool { return !o.Recoverable() })
		v.zones.speeding = w.SpeedingAt(v.motion.evaluator, t.X[0], v.inputAt(t, 0))
	}
	v.checkKnots(t)
	v.beginGears(o)
	if err := v.measureKnots(ctx, t); err != nil {
		return Report{}, err
	}
	for k := range n {
		v.interval = k
		if err := v.checkInterval(ctx, t); err != nil {
			return Report{}, err
		}
	}
	v.endGears()
	// The last knot may lie a defect away from where the last interval ends, and it is all there is when N = 0.
	v.motion.pause(t.T[n], t.X[n], v.inputAt(t, n))
	if v.checkStep(); !o.IgnoreGoal && !math.IsInf(v.report.Clearance, -1) {
		v.checkStanding(t.X[n], t.T[n], t.T[n]+w.Hold)
	}
	v.noteStrays()
	v.endFollowing(t)
	v.report.Clearance = min(v.report.Clearance, v.seen, v.swept)
	v.report.Closest.Clearance = v.report.Clearance
	return v.report, ctx.Err()
}

func (v *Verifier) reset(w *world.World) {
	v.w, v.report = w, Report{Clearance: math.Inf(1)}
	v.need, v.seen, v.interval = max(w.Margin-Tolerance, math.SmallestNonzeroFloat64), math.Inf(1), 0
	v.swept = math.Inf(1)
	v.motion.reset(w)
	v.zones.reset(w)
	v.pieces = appendPieces(v.pieces[:0], w.Bodies)
	v.overruns, v.landed, v.drifts = nil, extend(v.landed[:0], len(w.Bodies)), extend(v.drifts[:0], len(w.Model.States))
	clear(v.drifts)
}

// needFrom is the clearance that must be proven from a part.
func (v *Verifier) needFrom(part *world.Part) float64 {
	return max(v.w.MarginOf(part)-Tolerance, math.SmallestNonzeroFloat64)
}

// cancelled lets a step that meets very many parts end early. Check then returns the context's error.
func (v *Verifier) cancelled() bool {
	select {
	case <-v.done:
		return true
	default:
		return false
	}
}

// checkInterval follows the true motion from the interval's first knot, checking each step, and compares its end with the next knot.
func (v *Verifier) checkInterval(ctx context.Context, t traj.Trajectory) error {
	k, m := v.interval, &v.motion
	arrives, followed := m.begin(v.done, t.T[k], t.X[k], t.U[k], t.T[k+1]-t.T[k]), true
	for followed && !m.done() && ctx.Err() == nil {
		if followed = m.step(); followed {
			v.checkStep()
		}
		if followed && v.gearbox.speed >= 0 {
			v.followGears(m.offset, m.reached, gearHalvings)
		}
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case arrives && followed:
		v.checkMismatch(t)
	default:
		v.report.Clearance, v.report.Defects[k] = math.Inf(-1), math.Inf(1)
		v.report.note(Fault{Kind: Dynamics, Interval: k, Time: t.T[k], Excess: math.Inf(1)},
			"the dynamics cannot be integrated from %.2f s to %.2f s: %s", t.T[k], t.T[k+1], v.whyStuck())
	}
	return nil
}

// undefined is what makes a model's equations fail.
const undefined = "as after a division by zero or the root of a negative number"

// whyStuck says why the motion can take no further step.
func (v *Verifier) whyStuck() string {
	m := &v.motion
	rates := make([]float64, m.width)
	end, _ := m.flow.End()
	m.evaluator.Derivative(end, m.input, rates)
	if i := slices.IndexFunc(rates, notFinite); i >= 0 {
		return "the rate of " + v.w.Model.States[i].Name + " is not a finite number, " + undefined
	}
	return "the motion is too violent, too unstable, or singular, " + undefined
}

func (v *Verifier) checkStep() {
	// A pose that is defined at one instant stays so, since the step has bounds on its derivatives.
	for body := range v.motion.bodies {
		if p := v.motion.pose(stepStart, body); notFinite(p.T.Add(p.R.X).Add(p.R.Y).Add(p.R.Z).Dot(geom.Vec{X: 1, Y: 1, Z: 1})) {
			at := Fault{Kind: Dynamics, Name: "pose", Interval: v.interval, Time: v.motion.times[stepStart], Excess: math.Inf(1)}
			v.report.Clearance = math.Inf(-1)
			v.report.note(at, "the pose of body %d is not finite at %.2f s, %s", body+1, at.Time, undefined)
			return
		}
	}
	v.checkLimits()
	v.checkApproach()
	v.checkFollowing(wholeStep)
	if len(v.w.Pairs) > 0 {
		v.checkSelf()
	}
	if v.w.Zones != nil {
		v.checkZones()
	}
	if v.w.Bounded {
		v.checkBounds()
	}
	if len(v.w.Exact.All) > 0 {
		v.checkClearance()
	}
}
