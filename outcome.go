package obca

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/vehicle"
)

// newResult moves an outcome into the scenario's frame.
func newResult(w *world.World, o plan.Outcome, began time.Time) *Result {
	r := &Result{
		Version: resultVersion, Status: Failed, Message: o.Message,
		StateNames: namesOf(w.Model.States), InputNames: namesOf(w.Model.Inputs),
		Unverified: inScenario(w, o.Unverified), Braking: inScenario(w, o.Braking), Guess: inScenario(w, o.Guess),
		Warnings: w.Warnings(), system: w.System, traits: w.Traits,
	}
	if o.Found {
		r.Trajectory = *inScenario(w, &o.Trajectory)
		r.Status, r.Duration, r.Cost = statusOf(o.Report.Verdict()), o.Trajectory.Duration(), o.Cost
		if clearance := o.Report.Clearance; !math.IsInf(clearance, 0) {
			r.MinClearance, r.MaxPenetration = &clearance, max(0, -clearance)
		}
		r.Planes, r.Warnings = planesOf(w, &o), append(r.Warnings, o.Warnings...)
		r.Distance, r.ReverseDistance, r.GearChanges, r.MaxLateralAccel = o.Manners.Distance, o.Manners.Reverse, o.Manners.GearChanges, o.Manners.LateralAccel
		for _, k := range o.Report.Via {
			r.ViaTimes = append(r.ViaTimes, r.T[k])
		}
		if len(w.Goals) > 0 {
			r.GoalIndex = new(o.Goal)
		}
	}
	if r.Status == Failed {
		r.Reason = cmp.Or(Reason(o.Reason), Undecided)
	}
	for _, e := range o.Contacts {
		if !math.IsInf(e.Clearance, 0) && !math.IsNaN(e.Clearance) {
			r.Contacts = append(r.Contacts, contactAt(w, e))
		}
	}
	r.Stats = statsOf(o.Stats)
	r.Stats.TotalMS = milliseconds(time.Since(began))
	return r
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e3 }

func namesOf(variables []vehicle.Variable) []string {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.Name
	}
	return names
}

func inScenario(w *world.World, local *traj.Trajectory) *Trajectory {
	if local == nil {
		return nil
	}
	t := w.ToScenario(*local)
	if t.U == nil {
		t.U = [][]float64{}
	}
	return &Trajectory{T: t.T, States: t.X, Inputs: t.U}
}

func planesOf(w *world.World, o *plan.Outcome) (planes []Plane) {
	coordinates := func(v geom.Vec) []float64 { return []float64{v.X, v.Y, v.Z}[:w.Dim] }
	for _, plane := range o.Planes {
		part := &o.Parts.All[plane.Part]
		pose := part.Pose(o.Trajectory.T[plane.Interval])
		planes = append(planes, Plane{
			Interval: plane.Interval, Obstacle: part.Name, Normal: coordinates(pose.R.MulVec(plane.Normal)),
			Point: coordinates(pose.Apply(plane.Point).Add(w.Origin)),
		})
	}
	return planes
}

// local checks a trajectory from outside and moves it into the world's frame.
// Inputs that are left out are at rest.
func (t *Trajectory) local(w *world.World) (traj.Trajectory, error) {
	given := *t
	if len(given.Inputs) == 0 && len(given.T) > 1 {
		rest := make([]float64, len(w.Model.Inputs))
		for i, input := range w.Model.Inputs {
			rest[i] = input.Rest
		}
		given.Inputs = slices.Repeat([][]float64{rest}, len(given.T)-1)
	}
	if err := given.checkShape(w); err != nil {
		return traj.Trajectory{}, err
	}
	return w.ToLocal(given.plain()), nil
}

func (t *Trajectory) plain() traj.Trajectory {
	return traj.Trajectory{T: t.T, X: t.States, U: t.Inputs}
}

// checkShape returns an error that reads well after the trajectory's name.
func (t *Trajectory) checkShape(w *world.World) error {
	if cause := verify.Malformation(w, t.plain()); cause != "" {
		return errors.New("is malformed: " + cause)
	}
	return nil
}

func statusOf(v verify.Verdict) Status {
	return [...]Status{verify.Broken: Failed, verify.Colliding: Colliding, verify.Tight: Tight, verify.Clear: OK}[v]
}
