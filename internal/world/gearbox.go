package world

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/scenario"
)

// Gearbox is what limits the use of the gears. The zero Gearbox has no limit.
type Gearbox struct {
	// Changes and Reverse, in metres, are what is left to spend.
	Changes, Reverse Allowance
	// Pause is for how many seconds the vehicle stands at each change.
	Pause float64
	// Engaged is the gear that a standing start was last driven in, as 1 or −1, and Stood the seconds since.
	// With 0, the first gear is there at once.
	Engaged, Stood float64
}

// Allowance is how much may be spent, if that is Limited.
type Allowance struct {
	Limited bool
	Left    float64
}

// Most is +Inf if there is no limit.
func (a Allowance) Most() float64 {
	if a.Limited {
		return a.Left
	}
	return math.Inf(1)
}

// Less returns what is left after some is spent.
func (a Allowance) Less(spent float64) Allowance { return Allowance{a.Limited, max(a.Left-spent, 0)} }

func gearboxOf(s *scenario.Scenario) Gearbox {
	g := Gearbox{Pause: s.Vehicle.GearChangeTime}
	if s.MaxGearChanges != nil {
		g.Changes = Allowance{true, float64(*s.MaxGearChanges)}
	}
	if s.MaxReverse != nil {
		g.Reverse = Allowance{true, *s.MaxReverse}
	}
	return g
}

// LimitsGears reports whether the vehicle has gears, and the query a limit on them.
func (w *World) LimitsGears() bool {
	g := &w.Gearbox
	return (g.Changes.Limited || g.Reverse.Limited || g.Pause > 0) && w.Traits.Find(motion.Speed) >= 0
}

// StopsAtKnots reports whether a plan must have a knot at rest at each change of gear, since its rules differ from gear to gear.
func (w *World) StopsAtKnots() bool { return w.LimitsGears() || w.Traits.SteerPerMetre > 0 }

// GearOf is that of a speed, as 1 or −1, or 0 at rest.
func GearOf(speed float64) float64 {
	if math.Abs(speed) > traj.StandingSpeed {
		return math.Copysign(1, speed)
	}
	return 0
}

// FirstGear is the one that the vehicle is in at the start, or 0 if it may choose.
func (w *World) FirstGear() float64 { return cmp.Or(GearOf(w.startSpeed()), w.Gearbox.Engaged) }

// FirstPause is the seconds that it must still stand if it sets off in the other gear.
func (w *World) FirstPause() float64 {
	if GearOf(w.startSpeed()) != 0 {
		return w.Gearbox.Pause
	}
	return max(w.Gearbox.Pause-w.Gearbox.Stood, 0)
}

func (w *World) startSpeed() float64 { return w.Speed(w.Start, w.RestInputs()) }

// MostReverse is the metres that a plan may reverse: what is left, or what a start that rolls backwards needs to stop.
func (w *World) MostReverse() float64 {
	const spareShare, spareMetres = 0.02, 0.005 // for the solver
	most, speed := w.Gearbox.Reverse.Most(), -w.startSpeed()
	if !w.Gearbox.Reverse.Limited || GearOf(speed) <= 0 {
		return most
	}
	k := w.compiled.kinematics()
	if k == nil || k.Gears[motion.Reverse].Top == 0 {
		return most
	}
	share := speed / k.Gears[motion.Reverse].Top
	if w.SpeedBends() { // the braking has to build up
		share = max(share, math.Sqrt(share))
	}
	if stop := speed * share * k.Gears[motion.Reverse].Fall / 2; stop > most {
		return (1+spareShare)*stop + spareMetres
	}
	return most
}

// SpeedBends reports whether the speed may change unevenly under a constant input.
func (v *Vehicle) SpeedBends() bool {
	speed, states := v.Traits.Find(motion.Speed), len(v.Model.States)
	return speed >= 0 && speed < states && slices.Contains(v.System.Reads(dynamics.Rates, speed)[:states], true)
}

// AfterStop returns the query from the end of a trajectory that stops, with what that leaves of the gearbox.
func (w *World) AfterStop(stop traj.Trajectory) Query {
	q := w.From(stop.X[len(stop.U)])
	if w.LimitsGears() {
		m, g := w.Manners(w.System.Evaluator(), stop), &q.Gearbox
		g.Changes, g.Reverse = g.Changes.Less(float64(m.GearChanges)), g.Reverse.Less(m.Reverse)
		g.Engaged, g.Stood = cmp.Or(w.Gears(stop)[len(stop.U)], g.Engaged), 0
	}
	return q
}

// NarrowingLimits names the limits that may leave no way where there is room for one.
func (w *World) NarrowingLimits() (names []string) {
	if g := &w.Gearbox; g.Changes.Limited && w.LimitsGears() {
		names = append(names, fmt.Sprintf("max_gear_changes (%g left)", g.Changes.Left))
	}
	if g := &w.Gearbox; g.Reverse.Limited && w.LimitsGears() {
		names = append(names, fmt.Sprintf("max_reverse (%.3g m left)", g.Reverse.Left))
	}
	if w.Traits.SteerPerMetre > 0 {
		names = append(names, builtin.SteerPerMetreLimit.Key)
	}
	if w.Traits.ViewAngle > 0 {
		names = append(names, builtin.ViewAngleLimit.Key)
	}
	for _, c := range w.compiled.constraints {
		names = append(names, "the constraint "+c.Name)
	}
	return names
}
