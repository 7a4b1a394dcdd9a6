package drive

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/scenario"
)

const (
	// The vehicle has arrived when its estimate is this many standard deviations inside the goal region.
	arrivalDeviations = 3
	// While it stands in doubt, measurements add up. After this many seconds, one deviation has to do.
	averagingSeconds = 3
	// An internal state that the goal fixes has to be within this share of its scale.
	internalTolerance = 0.05
)

// Tolerance is the goal's. No vehicle stops on a point, so the reserve stands in for one that is 0.
func (d *Driver) Tolerance() scenario.Tolerance { return d.widened(d.scene.world.Goal.Tolerance) }

// widened returns a tolerance in which the reserve stands in for what is 0.
func (d *Driver) widened(t scenario.Tolerance) scenario.Tolerance {
	least := d.reserve.Margin + leastReserve*d.Size
	if t.Along+t.Across > 0 {
		t.Along, t.Across = cmp.Or(t.Along, least), cmp.Or(t.Across, least)
	} else {
		t.Position = cmp.Or(t.Position, least)
	}
	if t.Yaw == 0 {
		t.Yaw = 2 * (d.reserve.Margin/d.Size + leastReserve)
	}
	return t
}

// inGoal tells whether x is inside the goal region by so many standard deviations, which may be negative.
func (d *Driver) inGoal(ctx context.Context, x []float64, deviations float64) bool {
	w := d.scene.world
	q := AtGoal(w, x)
	q.Start, q.Goal.Tolerance = d.paced(x, 0), d.widened(q.Goal.Tolerance)
	var position, heading float64
	for i, state := range w.Model.States {
		switch {
		case slices.Contains(w.Position, i):
			position = max(position, d.observer.deviation(i))
		case state.Heading:
			heading = max(heading, d.observer.deviation(i))
		case math.Abs(x[i]-q.Goal.State[i]) < internalTolerance*d.Scale[i]:
			q.Start[i] = q.Goal.State[i]
		}
	}
	inside := deviations*position + verify.Tolerance
	if q.Goal.IsRectangle() {
		q.Goal.Tolerance.Along, q.Goal.Tolerance.Across = q.Goal.Tolerance.Along-inside, q.Goal.Tolerance.Across-inside
	} else {
		q.Goal.Tolerance.Position -= inside
	}
	q.Goal.Tolerance.Yaw -= deviations*heading + verify.Tolerance
	report, err := d.verifier.Check(ctx, w.Asking(q), traj.Trajectory{T: []float64{0}, X: [][]float64{q.Start}}, verify.Options{})
	return err == nil && !slices.ContainsFunc(report.Faults, func(f verify.Fault) bool { return f.Kind == verify.Goal })
}

// judgeArrival is for a vehicle that has no manoeuvre left to drive. It reports whether to stay for now.
func (d *Driver) judgeArrival(ctx context.Context, x []float64) (stay bool) {
	if d.arrived {
		d.arrived = d.inGoal(ctx, x, -arrivalDeviations)
		return d.arrived
	}
	if !d.inGoal(ctx, x, -1) {
		return false
	}
	averaging := d.observer.effect()-d.idleSince < averagingSeconds
	deviations := 1.0
	if averaging {
		deviations = arrivalDeviations
	}
	d.arrived = d.stands(x) && d.stands(d.observer.estimate()) && d.inGoal(ctx, x, deviations)
	return d.arrived || averaging || !d.stands(x) && d.inGoal(ctx, x, deviations)
}
