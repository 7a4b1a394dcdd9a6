package drive

import (
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// passedBy returns how many of the scene's via points lie behind at a time. One does once the manoeuvre has
// been tracked to its knot, so it is passed as closely as the vehicle tracks.
func (d *Driver) passedBy(t float64) int {
	m := d.manoeuvre
	if m == nil {
		return d.passed
	}
	passed := m.passed
	for _, k := range m.Report.Via {
		if d.reference.start+m.Trajectory.T[k] <= t {
			passed++
		}
	}
	return max(passed, d.passed)
}

// AtGoal returns the query that asks only to be at a world's goal, or at the one of several that is nearest to x.
func AtGoal(w *world.World, x []float64) world.Query {
	goal := w.Targets()[verify.NearestGoal(w, x)]
	goal.Approach = 0
	return w.To(goal)
}

// drawnIn returns targets whose regions are smaller by a length, for a vehicle of a size.
func drawnIn(targets []world.Target, length, size float64) (smaller []world.Target) {
	for _, t := range targets {
		for _, room := range []*float64{&t.Tolerance.Position, &t.Tolerance.Along, &t.Tolerance.Across} {
			*room = max(*room-length, 0)
		}
		t.Tolerance.Yaw = max(t.Tolerance.Yaw-2*length/size, 0)
		smaller = append(smaller, t)
	}
	return smaller
}
