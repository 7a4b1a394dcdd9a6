package path

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// The cost model. The first three are fitted to the durations that the solver reaches.
const (
	steeringOverlap = 0.3  // the weight of the steering time under the root
	steeringWeight  = 0.15 // and beside it, which keeps long runs from weaving
	spinDiscount    = 0.75 // the solver blends a turn on the spot into the driving around it
	// The steering follows a move over this share of the vehicle's size, so a very short arc costs little.
	steeringLag = 0.35
	// While the vehicle is too fast to stop, steering that it has no time for costs this many times over.
	hastePenalty = 3
	// Of paths that are equally quick, the shorter wins: each metre costs this share of its time at top speed.
	distanceTieBreak = 0.02
	// An end counts as at rest if it can stop within this share of the vehicle's size.
	negligibleRoll = 0.005
)

// Cost is the cost-to-come of a path from one of its ends, with the last run still open. From the
// goal it counts against time, but gears and steering are those really driven.
type Cost struct {
	closed   float64  // seconds of the finished runs, and of the waits
	penalty  float64  // all that is not time
	run      float64  // seconds at top speed in the open run
	steered  float64  // seconds of steering in the open run
	least    float64  // a rolling end cannot stop before the run is this long
	steering geom.Vec // NaN while it is free
	gear     motion.Gear
	driven   motion.Gear // the last that was not a spin
	spent
	used Shares
}

// Gear is that of the open run.
func (c *Cost) Gear() motion.Gear { return c.gear }

// Rolling is how many more seconds at top speed the run must last before the vehicle can stop.
func (c *Cost) Rolling() float64 { return max(c.least-c.run, 0) }

// Root starts the count at an end of a path. A rolling end counts as if it had set off from rest further back.
func (v *Vehicle) Root(end motion.Projection, isGoal bool) Cost {
	c, g := Cost{steering: end.Steering}, end.Velocity.Gear()
	if g != motion.Forward && g != motion.Reverse || v.Gears[g].Top == 0 {
		return c
	}
	if math.IsNaN(end.Velocity.Turn) {
		end.Velocity.Turn = 0
	}
	share, slowing := min(v.Pace(end.Yaw, end.Velocity).Seconds, 1), v.Gears[g].Fall // of the top speed
	if isGoal {
		slowing = v.Gears[g].Rise
	}
	if end.Velocity.Distance()*share*slowing/2 > negligibleRoll*v.Size {
		c.gear, c.driven = g, g
		c.run, c.closed = share*share*v.Ramp(g)/2, -share*v.Ramp(g)
		c.least = c.run + 0.999*share*share*slowing/2
	}
	return c
}

// tabulate works out what the cost model would otherwise have to at every move.
func (v *Vehicle) tabulate() {
	for g, gearing := range v.Gears {
		v.ramps[g], v.perTop[g] = (gearing.Rise+gearing.Fall)/2, 1/gearing.Top
	}
	v.perLag, v.tieBreak = 1/(steeringLag*v.Size), distanceTieBreak/v.Fastest
}

// Ramp is the mean of the times to reach a gear's top speed and to stop from it.
func (v *Vehicle) Ramp(g motion.Gear) float64 { return v.ramps[g] }

func (v *Vehicle) runSeconds(g motion.Gear, run, steered float64) float64 {
	if v.metresToSteer > 0 {
		return v.freeRunSeconds(g, run, steered) + v.lack(g, run, steered)
	}
	return v.freeRunSeconds(g, run, steered)
}

// freeRunSeconds is for a vehicle that may steer at rest. It is short enough to be inlined.
func (v *Vehicle) freeRunSeconds(g motion.Gear, run, steered float64) float64 {
	// A run shorter than the ramp never reaches the top speed: its trapezoid is a triangle.
	ramp := v.Ramp(g)
	cruise := min(ramp-run, 0)
	squared := 4*run*ramp + cruise*cruise
	if g >= motion.SpinLeft {
		squared *= spinDiscount * spinDiscount
	}
	return withSteering(squared, steered)
}

func withSteering(secondsSquared, steered float64) float64 {
	return math.Sqrt(secondsSquared+steeringOverlap*steered*steered) + steeringWeight*steered
}

// Total is the cost so far, were the vehicle to stop here.
func (v *Vehicle) Total(c *Cost) float64 {
	return c.closed + c.penalty + v.runSeconds(c.gear, c.run, c.steered)
}

// Floor is less than the cost of any path that has this part.
func (c *Cost) Floor() float64 { return c.closed + c.penalty + c.run }

// Clock is the time at which the vehicle passes here without slowing down.
func (v *Vehicle) Clock(c *Cost) float64 {
	ramp := v.Ramp(c.gear)
	squared := 2 * c.run * ramp
	if c.run > ramp/2 {
		squared = (c.run + ramp/2) * (c.run + ramp/2)
	}
	return c.closed + withSteering(squared, c.steered)
}

// Delay makes everything from the open run on later.
func (c *Cost) Delay(seconds float64) { c.closed += seconds }

// Penalise adds to the cost, but not to the time.
func (c *Cost) Penalise(seconds float64) { c.penalty += seconds }

func steeringSeconds(from, to geom.Vec) float64 {
	if seconds := to.Sub(from).Norm(); seconds > 0 { // not if either is NaN
		return seconds
	}
	return 0
}

// Stop closes the open run. The steering that the next run needs is shared between the two.
func (v *Vehicle) Stop(c *Cost, next geom.Vec) {
	if c.least > c.run {
		c.closed = math.Inf(1)
	}
	steered := 0.0
	if v.steeringHolds {
		steered = steeringSeconds(c.steering, next)
	}
	if c.gear != motion.Neutral {
		steered /= 2
		c.closed += v.runSeconds(c.gear, c.run, c.steered+steered)
	}
	c.run, c.least, c.steered, c.steering, c.gear = 0, 0, steered, next, motion.Neutral
}

// Pass holds a path to the velocity that a via point names: it stops there, or rolls on in that gear.
func (v *Vehicle) Pass(c *Cost, via motion.Projection, againstTime bool) {
	switch rolling := v.Root(via, againstTime); rolling.gear {
	case motion.Neutral:
		v.Stop(c, c.steering)
	case c.gear:
		c.least = max(c.least, c.run+rolling.Rolling())
	default:
		c.closed = math.Inf(1)
	}
}

// Add extends the cost by a step.
func (v *Vehicle) Add(c *Cost, s *Step) {
	if s.Stop {
		v.Stop(c, s.Steering)
	}
	c.closed, c.penalty = c.closed+s.Wait, c.penalty+s.Penalty+s.Toll
	v.Use(c, s)
	v.AddMove(c, &s.Move, &s.Pace)
}

// AddMove extends the cost by a move, as it is really driven.
func (v *Vehicle) AddMove(c *Cost, m *motion.Move, pace *motion.Pace) {
	if !(pace.Seconds < math.MaxFloat64) {
		c.closed = math.Inf(1)
		return
	}
	distance, steered := m.Distance(), 0.0
	switch g := m.Gear(); {
	case g != c.gear:
		v.Stop(c, pace.Steering)
		if c.gear = g; g < motion.SpinLeft {
			if v.counts {
				v.shift(c, g)
			}
			c.penalty, c.driven = c.penalty+v.changePenalty(c.driven, g), g
		}
	case math.IsNaN(c.steering.X):
		c.steering = pace.Steering
	default:
		change := pace.Steering.Sub(c.steering).Scale(min(distance*v.perLag, 1))
		c.steering, steered = c.steering.Add(change), change.Norm()
	}
	if v.counts && c.gear == motion.Reverse {
		v.reverse(c, distance)
	}
	if left := c.least - c.run; left > 0 { // it could be down to this share of its top speed
		share := math.Sqrt(2 * left / v.Ramp(c.gear))
		c.penalty += hastePenalty * max(steered-pace.Seconds/share, 0)
	}
	c.run, c.steered, c.penalty = c.run+pace.Seconds, c.steered+steered, c.penalty+distance*(v.tieBreak+v.PerMetre[c.gear])
}

func (v *Vehicle) changePenalty(from, to motion.Gear) float64 {
	if !isChange(from, to) {
		return 0
	}
	return v.PerGearChange
}

// Join returns the cost of a whole path from that of its part from the start, and its part from the goal.
func (v *Vehicle) Join(a, b *Cost) float64 {
	total, steered := a.closed+a.penalty+b.closed+b.penalty+v.changePenalty(a.driven, b.driven), steeringSeconds(a.steering, b.steering)
	if a.gear != b.gear && !v.steeringHolds {
		steered = 0
	}
	if v.counts {
		total += v.joinGears(a, b)
	}
	if v.Allowance != nil {
		total += new(a.used).add(&b.used)
	}
	stops := a.least <= a.run && b.least <= b.run
	if a.gear == b.gear || a.gear == motion.Neutral || b.gear == motion.Neutral {
		total += v.runSeconds(max(a.gear, b.gear), a.run+b.run, a.steered+b.steered+steered)
		stops = max(a.least, b.least) <= a.run+b.run
	} else {
		total += v.runSeconds(a.gear, a.run, a.steered+steered/2) + v.runSeconds(b.gear, b.run, b.steered+steered/2)
	}
	if !stops {
		return math.Inf(1)
	}
	return total
}
