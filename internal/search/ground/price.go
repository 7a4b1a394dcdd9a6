package ground

import (
	"math"

	"github.com/obca/obca/internal/search/curves"
)

// A path's price predicts its duration once optimised. Each run, a stretch in one gear, takes the
// time of a trapezoid of speed. Steering goes on meanwhile, so the time it takes adds in
// quadrature: it hardly slows a long run, and it is all that a short one costs.
const (
	steeringOverlap = 0.3  // weight of the steering time under the root
	steeringToll    = 0.15 // and beside it, which keeps long runs from weaving
	spinDiscount    = 0.75 // an optimiser blends a turn on the spot into the driving around it
	// The wheels are taken to swing from lock to lock over this many wheelbases, so that a very
	// short arc costs little steering.
	swingLength = 0.5
	// While the vehicle is still too fast to stop, steering it has no time for costs this much more.
	hasteToll = 3
)

// tally is the price of a path from one end up to some place, with its last run left open. From
// the goal's end it counts against time, but gears and steering are those really driven.
type tally struct {
	closed float64 // seconds for the finished runs, waits and tolls
	run    float64 // seconds at top speed in the open run
	swing  float64 // seconds of steering in the open run
	steer  float64 // NaN while it is free
	// rush is the squared speed at which the vehicle still moves if it has slowed down all the way
	// from a rolling end. The run cannot end while it is positive.
	rush        float64
	gear, first gear
	runs        int16
	backwards   bool // counted from the goal
}

// rootTally starts the count at an end of the path. A rolling end is priced as if the vehicle had
// started from rest further back.
func (r *rig) rootTally(speed, steer float64, backwards bool) tally {
	t := tally{steer: steer, backwards: backwards}
	g := gearOf(curves.Arc{Length: speed})
	if gearing := &r.gearing[g]; math.Abs(speed) > 1e-3*r.fastest && gearing.top > 0 {
		accel := gearing.top / gearing.ramp
		t.gear, t.first, t.runs, t.rush = g, g, 1, speed*speed
		t.run, t.closed = t.rush/(2*accel*gearing.top), -math.Abs(speed)/accel
	}
	return t
}

func (r *rig) runPrice(g gear, run, swing float64) float64 {
	ramp := r.gearing[g].ramp
	squared := 4 * run * ramp
	if run > ramp {
		squared = (run + ramp) * (run + ramp)
	}
	if g >= spinLeft {
		squared *= spinDiscount * spinDiscount
	}
	return math.Sqrt(squared+steeringOverlap*swing*swing) + steeringToll*swing
}

// price returns the seconds so far, were the vehicle to stop here.
func (r *rig) price(t *tally) float64 { return t.closed + r.runPrice(t.gear, t.run, t.swing) }

// clock returns the time at which the vehicle passes here without slowing down.
func (r *rig) clock(t *tally) float64 {
	ramp := r.gearing[t.gear].ramp
	if t.run < ramp/2 {
		return t.closed + math.Sqrt(2*t.run*ramp)
	}
	return t.closed + t.run + ramp/2 + steeringToll*t.swing
}

// stop closes the open run. The steering that the next run needs is shared between the two.
func (r *rig) stop(t *tally, steer float64) {
	if t.rush > 0 {
		t.closed = math.Inf(1)
	}
	if r.spins && t.gear != neutral {
		t.steer, steer = 0, 0
	}
	swing := r.swingTime(t.steer, steer)
	if t.gear != neutral {
		swing /= 2
		t.closed += r.runPrice(t.gear, t.run, t.swing+swing)
	}
	t.run, t.swing, t.steer, t.gear = 0, swing, steer, neutral
}

func (r *rig) swingTime(from, to float64) float64 {
	if d := math.Abs(to - from); d > 0 { // not if either is NaN
		return d / r.steerRate
	}
	return 0
}

// cruise returns the seconds that an arc takes at top speed, and the steering state on it. For a
// car that is linear in the curvature, which is near enough for a price.
func (r *rig) cruise(a curves.Arc, g gear) (seconds, steer float64) {
	if g >= spinLeft {
		return math.Abs(a.Turn) / r.gearing[g].top, 0
	}
	seconds = math.Abs(a.Length) / r.gearing[g].top
	if a.Turn == 0 {
		return seconds, 0
	}
	if r.spins {
		seconds = max(seconds, math.Abs(a.Turn)/r.gearing[gearOf(curves.Arc{Turn: a.Turn})].top)
		return seconds, a.Turn / seconds
	}
	curvature := a.Turn / a.Length
	if curvature < r.curvature[0]-1e-6 || curvature > r.curvature[1]+1e-6 {
		return math.Inf(1), 0
	}
	return seconds, curvature / r.sharpest * max(-r.steer[0], r.steer[1])
}

// add extends the tally by an arc, given as it is really driven.
func (r *rig) add(t *tally, a curves.Arc) {
	g := gearOf(a)
	seconds, steer := r.cruise(a, g)
	if seconds > math.MaxFloat64 {
		t.closed = seconds
		return
	}
	length, swing := math.Abs(a.Length), 0.0
	switch {
	case g != t.gear:
		r.stop(t, steer)
		if t.gear, t.runs = g, t.runs+1; t.first == neutral {
			t.first = g
		}
	case math.IsNaN(t.steer):
		t.steer = steer
	default:
		change := steer - t.steer
		if most := length * (r.steer[1] - r.steer[0]) / (swingLength * r.size); math.Abs(change) > most {
			change = math.Copysign(most, change)
		}
		t.steer += change
		swing = math.Abs(change) / r.steerRate
	}
	t.run += seconds
	t.swing += swing
	if t.rush > 0 {
		t.closed += hasteToll * max(swing-r.slowDown(t, length), 0)
	}
}

// slowDown takes a length off the tally's rush, and returns the most time that it can last.
func (r *rig) slowDown(t *tally, length float64) float64 {
	accel, speed := r.braking(t), math.Sqrt(t.rush)
	if t.rush -= 2 * accel * length; t.rush < 1e-9 {
		t.rush = 0
		return math.Inf(1)
	}
	return (speed - math.Sqrt(t.rush)) / accel
}

// braking is how fast the speed can fall in the direction in which the tally counts.
func (r *rig) braking(t *tally) float64 {
	if t.backwards {
		return r.gearing[t.gear].rise
	}
	return r.gearing[t.gear].fall
}

func (r *rig) addStep(t *tally, s *step) {
	if s.wait > 0 {
		r.stop(t, t.steer)
	} else {
		r.add(t, s.Arc)
	}
	t.closed += s.wait + s.toll
}

// pattern is a summary of a path's gears: how many runs, and whether the first is forward.
type pattern uint8

const patterns = 32

// join returns the price of a whole path from the tallies of its two parts.
func (r *rig) join(a, b *tally) (float64, pattern) {
	price, runs, first := a.closed+b.closed, a.runs+b.runs, a.first
	swing := r.swingTime(a.steer, b.steer)
	if a.gear == b.gear || a.gear == neutral || b.gear == neutral {
		price += r.runPrice(max(a.gear, b.gear), a.run+b.run, a.swing+b.swing+swing)
		if a.gear == b.gear && a.gear != neutral {
			runs--
		}
	} else {
		price += r.runPrice(a.gear, a.run, a.swing+swing/2) + r.runPrice(b.gear, b.run, b.swing+swing/2)
	}
	if a.rush > 0 && !r.absorbs(b, a) || b.rush > 0 && !r.absorbs(a, b) {
		price = math.Inf(1)
	}
	kind := pattern(2 * min(runs, patterns/2-1))
	if first == forward {
		kind++
	}
	return price, kind
}

// absorbs reports whether the open run of t is long enough to take up the other part's rush.
func (r *rig) absorbs(t, other *tally) bool {
	return t.gear == other.gear && other.rush <= 2*r.braking(other)*t.run*r.gearing[t.gear].top*1.001
}
