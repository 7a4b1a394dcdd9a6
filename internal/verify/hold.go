package verify

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/derive"
	"github.com/obca/obca/internal/world"
)

// Restless returns the fault of an end x at which the world has a hold, but the vehicle cannot stay, or nil.
// It can stay if an equilibrium lies within the Tolerance.
func Restless(w *world.World, x []float64, time float64) *Fault {
	if w.Hold == 0 {
		return nil
	}
	_, unrest := derive.Stay(w.Model, w.System, x, slices.Repeat([]float64{Tolerance}, len(x)))
	if unrest == nil {
		return nil
	}
	text := fmt.Sprintf("the vehicle cannot hold the place where it ends: %v", unrest)
	return &Fault{Kind: Goal, Name: "hold", Time: time, Excess: math.Abs(unrest.Rate), Text: text}
}

// checkStanding proves the clearance of a vehicle that stands at x from one time to another.
func (v *Verifier) checkStanding(x []float64, from, to float64) {
	if to > from && len(v.w.Exact.Moving) > 0 {
		v.motion.stand(from, x, v.w.RestInputs(), to-from)
		v.checkClearance()
	}
}

// FirstHit returns the first moving obstacle that touches a vehicle which stands at x from a time on,
// and a time by which it has.
func (v *Verifier) FirstHit(ctx context.Context, w *world.World, x []float64, from float64) (hit Encounter, ok bool) {
	const halvings = 10
	until := from
	for _, i := range w.Exact.Moving {
		waypoints := w.Exact.All[i].Motion.Waypoints
		until = max(until, waypoints[len(waypoints)-1].T)
	}
	for i, to := 0, until; i <= halvings && until > from; i, to = i+1, (from+until)/2 {
		v.reset(w)
		v.done = ctx.Done()
		if v.checkStanding(x, from, to); v.seen < 0 && v.report.Closest.Time > from {
			hit, ok, until = v.report.Closest, true, v.report.Closest.Time
		} else {
			from = to
		}
	}
	return hit, ok
}
