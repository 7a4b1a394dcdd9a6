package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

const (
	// usable is the share of each limit that the random driver uses.
	usable = 0.9
	// A run ends early once a constraint, such as a hitch's limit, is this near, and a drive that gets nearer than spare is dropped.
	wary, spare = 0.35, 0.1
	// still is the size below which a speed counts as 0.
	still = 1e-10
)

// driver drives any vehicle on the ground at random, within its limits. Each input must drive the rate of a state.
type driver struct {
	random
	world      *world.World
	evaluator  *dynamics.Evaluator
	kinematics *motion.Kinematics
	driven     []int     // the state of each input. The first is the speed
	gains      []float64 // by how much each input changes that state's rate
	ramp       *ramp     // nil without a limit on the jerk
	length     float64   // of the vehicle
	tick       float64   // seconds for which inputs are held
	track      traj.Trajectory
}

func newDriver(r random, w *world.World, length float64) *driver {
	drv := &driver{random: r, world: w, evaluator: w.System.Evaluator(), kinematics: w.Kinematics(), length: length}
	for i := range w.Model.Inputs {
		u := make([]float64, len(w.Model.Inputs))
		u[i] = 1
		rates := drv.rates(w.Start, u)
		gain := slices.Max(rates)
		drv.driven, drv.gains = append(drv.driven, slices.Index(rates, gain)), append(drv.gains, gain)
	}
	if w.Model.Inputs[0].Name == "jerk" {
		drv.ramp = &ramp{accel: w.Model.States[drv.driven[0]].Max, jerk: w.Model.Inputs[0].Max}
		drv.driven[0] = w.State("speed")
	}
	drv.tick = 0.005 * length / drv.speed().Max
	drv.track = traj.Trajectory{T: []float64{0}, X: [][]float64{w.Start}}
	return drv
}

func (d *driver) rates(x, u []float64) []float64 {
	rates := make([]float64, len(x))
	d.evaluator.Derivative(x, u, rates)
	return rates
}

func (d *driver) state() []float64 { return d.track.X[len(d.track.X)-1] }

func (d *driver) limit(input int) motion.Range { return freeRange(d.world, d.driven[input]) }

func (d *driver) speed() motion.Range { return d.limit(0) }

// trailers counts the bodies whose headings are states of their own.
func (d *driver) trailers() (count int) {
	for _, state := range d.world.Model.States {
		if state.Heading {
			count++
		}
	}
	return count - 1
}

// room is how far a state is from breaking the model's constraints, or from folding a hitch.
func (d *driver) room(x []float64) float64 {
	room := hitchRoom(d.world, x)
	for _, value := range d.evaluator.Constraints(x, make([]float64, len(d.driven))) {
		room = min(room, -value)
	}
	return room
}

// drive makes one to three runs from rest to rest, in alternating gears. It reports false if it
// came too near a constraint.
func (d *driver) drive() bool {
	d.track = traj.Trajectory{T: []float64{0}, X: [][]float64{d.world.Start}}
	reversing := d.chance(0.3)
	for range 1 + d.IntN(3) {
		cruise, distance := d.speed().Max, d.length*d.between(0.5, 4.5)
		if reversing {
			cruise, distance = d.speed().Min, distance/2
		}
		d.run(cruise*d.between(0.4, usable), distance*max(1, float64(d.trailers())/2))
		reversing = !reversing
	}
	return d.keptRoom()
}

func (d *driver) keptRoom() bool {
	return !slices.ContainsFunc(d.track.X, func(x []float64) bool { return d.room(x) < spare || d.nearsItself(x) })
}

// run bends at random, by each input but the first.
func (d *driver) run(cruise, distance float64) {
	bends, change := make([]float64, len(d.driven)), 0.0
	for driven := 0.0; driven < distance; driven += math.Abs(d.state()[d.driven[0]]) * d.tick {
		if driven >= change {
			for i := 1; i < len(bends); i++ {
				bends[i] = min(max(d.between(-1.3, 1.3), -1), 1)
			}
			change = driven + d.length*d.between(0.4, 1.5)
		}
		before := d.room(d.state())
		if d.hold(d.targets(cruise, bends)); d.room(d.state()) < min(wary, before) && d.trailers() > 1 {
			break
		}
	}
	moves := func(state int) bool { return d.world.Traits.Moves(state) && math.Abs(d.state()[state]) > still }
	for slices.ContainsFunc(d.driven, moves) {
		targets := d.targets(cruise, bends)
		for i, state := range d.driven {
			if d.world.Traits.Moves(state) {
				targets[i] = 0
			}
		}
		d.hold(targets)
	}
}

// targets turns bends in [−1, 1] into values of the driven states. A trailer in reverse is unstable,
// so there the bend names an angle of its hitch to be held. A train turns gently.
func (d *driver) targets(cruise float64, bends []float64) []float64 {
	targets, trailers := []float64{cruise}, d.trailers()
	for i := 1; i < len(bends); i++ {
		targets = append(targets, usable*d.limit(i).Share(bends[i]))
	}
	if trailers == 0 || cruise > 0 && d.world.Model.Name == "trailer" {
		return targets
	}
	now, length := d.kinematics.Project(d.state()).Config, d.world.Appearance.Hitches[0].Length
	curvature := 0.7 * bends[1] / length
	if hitch := now.Joints[0]; cruise < 0 {
		curvature = (math.Sin(hitch) + 2*(hitch-0.4*bends[1]/float64(trailers))) / length
	}
	z := make([]float64, len(d.world.Traits.Roles))
	d.kinematics.Lift(motion.Sample{Config: now, Direction: motion.Move{Length: cruise, Turn: cruise * curvature}, Rate: 1}, z)
	targets[1] = usable * d.limit(1).Clamp(z[d.driven[1]]/usable)
	return targets
}

// hold drives one tick towards the targets.
func (d *driver) hold(targets []float64) {
	x, u := d.state(), make([]float64, len(targets))
	coasting := d.rates(x, u)
	for i, limit := range d.world.Model.Inputs {
		rate := (targets[i]-x[d.driven[i]])/d.tick - coasting[d.driven[i]]
		u[i] = min(max(rate/d.gains[i], usable*limit.Min), usable*limit.Max)
	}
	if d.ramp != nil {
		u[0] = d.ramp.towards(targets[0], d.tick)
	}
	d.apply(u)
}

// apply drives one tick with the inputs.
func (d *driver) apply(u []float64) {
	x := slices.Clone(d.state())
	d.evaluator.Advance(x, u, d.tick, 1, x)
	d.record(x, u)
}

func (d *driver) record(x, u []float64) {
	t := &d.track
	t.T, t.X, t.U = append(t.T, float64(len(t.T))*d.tick), append(t.X, x), append(t.U, u)
}

// ramp reaches speeds under a limit on the jerk. The vehicle's speed is the moving average of one that has no such
// limit, so it meets each target exactly, only later.
type ramp struct {
	accel, jerk float64 // the limits
	speed       float64 // before the averaging
	accels      []float64
}

// towards returns the jerk for the next tick.
func (r *ramp) towards(target, tick float64) float64 {
	window := int(math.Ceil(2 * r.accel / r.jerk / tick))
	accel, leaving := clamp((target-r.speed)/tick, usable*r.accel), 0.0
	if len(r.accels) >= window {
		leaving = r.accels[len(r.accels)-window]
	}
	r.speed, r.accels = r.speed+accel*tick, append(r.accels, accel)
	return (accel - leaving) / (float64(window) * tick)
}

func clamp(value, limit float64) float64 { return min(max(value, -limit), limit) }
