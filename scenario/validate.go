package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/format/rosmap"
)

const (
	formatVersion  = 1
	unknownVersion = "this program reads version 1 of the format, not version %d"

	// maxMagnitude keeps a coordinate's rounding error near 0.1 mm.
	maxMagnitude = 1e12
	maxNameBytes = 1000
	// slack is how far a result may leave its limits and bounds. Any state of
	// one result must be a valid start for the next.
	slack = 1e-3
)

// Validate reports the first reason why the scenario cannot be planned, as an
// [*Error]. A start or goal in collision is valid: it makes the plan fail.
func (s *Scenario) Validate() error {
	if s == nil {
		return fault("", "the scenario is nil")
	}
	if e := s.validate(false); e != nil {
		return e
	}
	return nil
}

func (s *Scenario) validate(filesMayBeUnread bool) *Error {
	if s.Version != 0 && s.Version != formatVersion {
		return fault("version", unknownVersion, s.Version)
	}
	if len(s.Fleet) > 0 {
		return s.validateFleet(filesMayBeUnread)
	}
	v, e := s.Vehicle.build()
	if e != nil {
		return e.under("vehicle")
	}
	w := newWalk(checking, v.spec)
	w.vehicle, w.dim, w.filesMayBeUnread = v, v.Model.Dim, filesMayBeUnread
	return document.check(w, s)
}

func checkName(name string) *Error {
	if len(name) > maxNameBytes {
		return fault("", "the name is longer than the limit of %d bytes", maxNameBytes)
	}
	return nil
}

func checkNumbers(values ...float64) *Error {
	for _, v := range values {
		if !(math.Abs(v) <= maxMagnitude) {
			return fault("", "expected a finite number of at most %g in size, found %g", maxMagnitude, v)
		}
	}
	return nil
}

func checkNotNegative(values ...float64) *Error {
	if i := slices.IndexFunc(values, func(v float64) bool { return v < 0 }); i >= 0 {
		return fault("", "the value must not be negative, but is %g", values[i])
	}
	return checkNumbers(values...)
}

func checkPositive(values ...float64) *Error {
	if i := slices.IndexFunc(values, func(v float64) bool { return v <= 0 }); i >= 0 {
		return fault("", "the value must be positive, but is %g", values[i])
	}
	return checkNumbers(values...)
}

func checkPoint(p []float64, dim int) *Error {
	if len(p) != dim {
		return fault("", "expected %d numbers, as the vehicle moves in %d dimensions, but found %d", dim, dim, len(p))
	}
	return checkNumbers(p...)
}

// checkOrder checks the min and max of a box.
func checkOrder(low, high []float64) *Error {
	for i := range low {
		if low[i] > high[i] {
			return fault("min", "min is above max in %s: %g > %g", axes[i], low[i], high[i])
		}
	}
	return nil
}

// axes are the states that place the reference point.
var axes = [...]string{"x", "y", "z"}

func (c *Cost) checkCount(w *walk) *Error {
	if n, inputs := len(c.Effort), len(w.vehicle.Model.Inputs); n > 1 && n != inputs {
		return fault("effort", "expected one weight, or one for each of the %d inputs, but found %d", inputs, n)
	}
	return nil
}

func (m *Map) check(w *walk) *Error {
	if w.filesMayBeUnread && m.unread() {
		return nil
	}
	switch g := m.Grid; {
	case g != nil && w.dim != 2:
		return fault("", "a map is flat, but the vehicle moves in 3 dimensions: use an OctoMap or a cloud")
	case m.OctoMap != "" && w.dim != 3:
		return fault("", "an OctoMap is for a vehicle in space, but this one moves in 2 dimensions: use a ROS map or a cloud")
	case m.OctoMap != "":
		_, err := octomap.Parse(m.OctoMap)
		return refused(err).under("octomap")
	case g == nil:
		return fault("", "the map has no grid: only Load and ParseWithMaps read its file")
	case g.Width < 1 || g.Height < 1:
		return fault("grid", "the map has no cells")
	case g.Width > rosmap.MaxPixels/g.Height:
		return fault("grid", "%v", rosmap.ErrTooManyCells)
	case len(g.Blocked) != g.Width*g.Height:
		return fault("grid", "a map of %d × %d has %d cells, not %d", g.Width, g.Height, g.Width*g.Height, len(g.Blocked))
	default:
		return cmp.Or(
			g.checkValues(),
			checkPositive(g.Resolution, g.Resolution*float64(max(g.Width, g.Height))).under("grid.resolution"),
			checkNumbers(g.Origin[:]...).under("grid.origin"),
		)
	}
}

// checkEnds checks the route, whose keys are valid, against the bounds and the vehicle's equations.
func (s *Scenario) checkEnds(w *walk) *Error {
	undefined := w.vehicle.checkDefined(s.Start, s.goals())
	if s.Bounds == nil || s.Vehicle.isCustom() {
		return undefined
	}
	return cmp.Or(undefined, s.Bounds.checkHolds(s.Start, 0).under("start"), s.eachTarget(func(t *Target, _ bool) *Error {
		return s.Bounds.checkHolds(t.State, t.Tolerance.Position+math.Hypot(t.Tolerance.Along, t.Tolerance.Across))
	}))
}

// checkHolds checks that some point within reach of the state is inside the bounds.
func (b *Bounds) checkHolds(state State, reach float64) *Error {
	distance := 0.0
	for i := range b.Min {
		v, given := state[axes[i]]
		if !given {
			continue
		}
		if distance = math.Hypot(distance, max(b.Min[i]-v, v-b.Max[i], 0)); distance > reach+slack {
			return fault(axes[i], "%g is outside the bounds, which run from %g to %g", v, b.Min[i], b.Max[i])
		}
	}
	return nil
}
