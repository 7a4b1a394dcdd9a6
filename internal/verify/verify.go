package verify

import (
	"context"
	"math"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

// Options adapt a check.
type Options struct {
	IgnoreGoal bool // the trajectory may end anywhere, as one that brakes does
}

// Verifier is reusable memory for checks on one goroutine.
type Verifier struct {
	w      *world.World
	report Report
	motion motion
	pieces []piece

	need     float64 // the clearance that must be proven
	seen     float64 // the least signed distance measured so far: an upper bound on the truth
	interval int
}

// New returns a Verifier.
func New() *Verifier { return new(Verifier) }

// Check judges a trajectory in the world's local frame. The only error is that of the context.
func (v *Verifier) Check(ctx context.Context, w *world.World, t traj.Trajectory, o Options) (Report, error) {
	v.reset(w)
	if cause := Malformation(w, t); cause != "" {
		return Report{Faults: []Fault{{Kind: Malformed, Text: cause}}, Clearance: math.Inf(-1)}, ctx.Err()
	}
	n := len(t.U)
	perInterval := make([]float64, 2*n)
	v.report.Defects, v.report.Outside = perInterval[:n:n], perInterval[n:]

	v.checkEnds(t, o)
	v.checkLimits(t)
	if err := v.measureKnots(ctx, t); err != nil {
		return Report{}, err
	}
	for k := range n {
		v.interval = k
		if err := v.checkInterval(ctx, t); err != nil {
			return Report{}, err
		}
	}
	// The last knot may lie a defect away from where the last interval ends, and it is all there is when N = 0.
	v.motion.begin(t.T[n], t.X[n], nil, 0)
	v.checkStep()
	v.report.Clearance = min(v.report.Clearance, v.seen)
	v.report.Closest.Clearance = v.report.Clearance
	return v.report, ctx.Err()
}

func (v *Verifier) reset(w *world.World) {
	v.w, v.report = w, Report{Clearance: math.Inf(1)}
	v.need, v.seen, v.interval = max(w.Margin-Tolerance, math.SmallestNonzeroFloat64), math.Inf(1), 0
	v.motion.reset(w)
	v.pieces = appendPieces(v.pieces[:0], w.Bodies)
}

// checkInterval follows the true motion from the interval's first knot, checking each step, and compares its end with the next knot.
func (v *Verifier) checkInterval(ctx context.Context, t traj.Trajectory) error {
	k, m := v.interval, &v.motion
	for m.begin(t.T[k], t.X[k], t.U[k], t.T[k+1]-t.T[k]); !m.done(); {
		if err := ctx.Err(); err != nil {
			return err
		}
		if !m.step() {
			v.report.Clearance, v.report.Defects[k] = math.Inf(-1), math.Inf(1)
			v.report.note(Fault{Kind: Dynamics, Interval: k, Time: t.T[k], Excess: math.Inf(1)},
				"the dynamics cannot be integrated from %.2f s to %.2f s: the motion is singular or too violent", t.T[k], t.T[k+1])
			return nil
		}
		v.checkStep()
	}
	for i, reached := range m.state(stepEnd) {
		miss := math.Abs(reached-t.X[k+1][i]) + m.stateError
		v.report.Defects[k] = max(v.report.Defects[k], miss)
		if name := v.w.Model.States[i].Name; miss > Tolerance {
			v.report.note(Fault{Kind: Dynamics, Name: name, Interval: k, Time: t.T[k+1], Excess: miss},
				"%s misses the dynamics by %.4g at %.2f s", name, miss, t.T[k+1])
		}
	}
	return nil
}

func (v *Verifier) checkStep() {
	if v.w.Bounded {
		v.checkBounds()
	}
	if len(v.w.Exact.All) > 0 {
		v.checkClearance()
	}
}
