package plan

import (
	"context"
	"fmt"
	"math"

	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

const (
	gravity = 9.81 // m/s²
	// A way in reverse is long from this many times the reach of the vehicle's bodies.
	longReverse = 15
)

// appraise adds to a trajectory what a passenger would notice, and warns of what the scenario allows but hardly means.
func (p *Planner) appraise(ctx context.Context, w *world.World, o Outcome) Outcome {
	if !o.Found {
		return o
	}
	first, t, reach := p.workers[0], o.Trajectory, 0.0
	o.Manners = w.Manners(first.evaluatorFor(w), t)
	warn := func(format string, args ...any) { o.Warnings = append(o.Warnings, fmt.Sprintf(format, args...)) }
	if w.LacksLimit("lateral_accel") && o.Manners.LateralAccel > gravity {
		warn("the trajectory turns with %.1f m/s² sideways, which is over 1 g: set vehicle.limits.lateral_accel", o.Manners.LateralAccel)
	}
	if left := w.Gearbox.Reverse.Most(); o.Manners.Reverse > left+verify.Tolerance && w.MostReverse() > left {
		warn("the start rolls backwards too fast to keep max_reverse of %.3g m: the plan stops after %.3g m", left, o.Manners.Reverse)
	}
	if len(t.U) > 0 {
		if s := w.SpeedingAt(first.evaluatorFor(w), t.X[0], t.U[0]); s.Zone != nil && s.Speed > s.Zone.MaxSpeed+verify.Tolerance {
			warn("the start, at %.3g m/s, is too fast for %s, whose max_speed is %.3g m/s: the vehicle slows down at once", s.Speed, s.Zone.Name, s.Zone.MaxSpeed)
		}
	}
	for _, body := range w.Bodies {
		reach += body.Reach
	}
	if m := o.Manners; w.ReverseWeight == 0 && m.Reverse > max(m.Distance/2, longReverse*reach, 1) {
		warn("%.0f m of the trajectory's %.0f m are in reverse: set cost.reverse to prefer driving forwards", m.Reverse, m.Distance)
	}
	if f := w.Follow; f.IsRule() {
		if off := f.Line.Nearest(w.Led(first.evaluatorFor(w), w.Start), 0, f.Line.Length()).Distance; off > f.Within+verify.Tolerance {
			warn("the start is %.3g m off the line to follow, and follow.within is %.4g m: the trajectory first comes back to it", off, f.Within)
		}
	}
	end := t.X[len(t.U)]
	for i, value := range end {
		if w.Traits.Moves(i) && math.Abs(value) > verify.Tolerance {
			return o // it does not park
		}
	}
	if hit, ok := first.verifier.FirstHit(ctx, w, end, t.Duration()+w.Hold); ok {
		warn("%s reaches the parked vehicle %.1f s after it arrives: set hold to the seconds for which it must stay clear", hit.Name, hit.Time-t.Duration())
	}
	return o
}
