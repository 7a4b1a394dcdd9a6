package drive

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
)

// gearLog is what the vehicle has done with its gears on the way to the present goal. It follows the
// references, since the estimate of a standing vehicle's speed changes its sign all the time.
type gearLog struct {
	engaged, moved float64 // the last gear that it moved in, or 0, and when
	changes        int
	reversed       float64 // m
	until          float64 // the time up to which it is kept
}

// gearsBy returns the log at a time, if the vehicle keeps to its reference until then.
func (d *Driver) gearsBy(t float64) gearLog {
	log, r, w := d.gears, d.reference, d.scene.world
	if log.until = t; r == nil || !w.LimitsGears() {
		return log
	}
	for from, end := max(d.gears.until, r.start), min(t, r.end()); from < end; from += referenceStep / 2 {
		to := min(from+referenceStep/2, end)
		speed := w.Speed(r.stateAt((from+to)/2), r.U[r.knot(from)])
		gear := world.GearOf(speed)
		if gear != log.engaged && math.Abs(speed) > standingValue && (d.manoeuvre != nil || log.engaged == 0) {
			if log.engaged != 0 {
				log.changes++
			}
			log.engaged = gear
		}
		if gear != 0 && gear == log.engaged {
			log.moved = to
		}
		if gear < 0 && log.engaged < 0 {
			log.reversed += w.Distance(r.stateAt(from), r.stateAt(to))
		}
	}
	return log
}

// pauseReserve, in seconds, lengthens each change of gear, for a vehicle that comes to rest after its reference.
const pauseReserve = 0.3

// leftIn returns the world with what the log leaves of its limits, less a reserve of so many metres.
func (log gearLog) leftIn(w *world.World, reserve float64) *world.World {
	if !w.LimitsGears() {
		return w
	}
	q := w.Query
	g := &q.Gearbox
	g.Changes, g.Reverse, g.Engaged = g.Changes.Less(float64(log.changes)), g.Reverse.Less(log.reversed+2*reserve), log.engaged
	if g.Pause > 0 {
		g.Pause += pauseReserve
		g.Stood = min(log.until-log.moved, g.Pause)
	}
	return w.Asking(q)
}

// stricterGears reports whether a manoeuvre for another world may break the limits on the gears of this one.
func stricterGears(w, other *world.World) bool {
	g, o := &w.Gearbox, &other.Gearbox
	return w.LimitsGears() && (g.Changes.Most() < o.Changes.Most() || g.Reverse.Most() < o.Reverse.Most() || g.Pause > o.Pause)
}

// pausesOf marks the knots at which a reference waits for its gearbox, where feedback must not move the vehicle either.
func pausesOf(w *world.World, r *reference) []bool {
	pauses := make([]bool, len(r.X))
	for k := 0; w.Gearbox.Pause > 0 && w.LimitsGears() && k < len(r.U); k++ {
		pauses[k] = world.GearOf(w.Speed(r.X[k], r.U[k])) == 0 && world.GearOf(w.Speed(r.X[k+1], r.U[k])) == 0
	}
	return pauses
}

// inputLimits are those of input j while the vehicle has a speed.
func (v *Vehicle) inputLimits(j int, speed float64) (low, high float64) {
	low, high = v.input(j).Limits()
	if traits := v.world.Traits; traits.SteerPerMetre > 0 && traits.Roles[v.n+j] == motion.SteerRate {
		most := traits.SteerPerMetre * math.Abs(speed)
		return max(low, -most), min(high, most)
	}
	return low, high
}

// steerOnlyWhileRolling holds an input to the least speed that the vehicle is sure to have during its period, from x.
func (d *Driver) steerOnlyWhileRolling(x, u []float64) {
	const deviations = 2
	traits := d.scene.world.Traits
	if traits.SteerPerMetre == 0 {
		return
	}
	speed, j, later := traits.Find(motion.Speed), traits.Find(motion.SteerRate)-d.n, slices.Clone(x)
	d.advance(later, u, d.options.Period)
	least := clamp(0, min(x[speed], later[speed]), max(x[speed], later[speed]))
	low, high := d.inputLimits(j, max(math.Abs(least)-deviations*d.observer.deviation(speed), 0))
	u[j] = clamp(u[j], low, high)
}
