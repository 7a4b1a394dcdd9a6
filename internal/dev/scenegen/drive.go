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
)

// driver drives any vehicle on the ground at random, within its limits. Each input must be the rate of a state.
type driver struct {
	dice
	world      *world.World
	evaluator  *dynamics.Evaluator
	kinematics *motion.Kinematics
	driven     []int   // the state of each input. The first is the speed
	length     float64 // of the vehicle
	tick       float64 // seconds for which inputs are held
	track      traj.Trajectory
}

func newDriver(d dice, w *world.World, length float64) *driver {
	drv := &driver{dice: d, world: w, evaluator: w.System.Evaluator(), kinematics: w.Kinematics(), length: length}
	for i := range w.Model.Inputs {
		u, rates := make([]float64, len(w.Model.Inputs)), make([]float64, len(w.Start))
		u[i] = 1
		drv.evaluator.Derivative(w.Start, u, rates)
		drv.driven = append(drv.driven, slices.Index(rates, 1))
	}
	drv.tick = 0.005 * length / drv.speed().Max
	return drv
}

func (d *driver) state() []float64 { return d.track.X[len(d.track.X)-1] }

func (d *driver) limit(input int) motion.Range {
	state := d.world.Model.States[d.driven[input]]
	return motion.Range{Min: state.Min, Max: state.Max}
}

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

// room is how far a state is from breaking the model's constraints.
func (d *driver) room(x []float64) float64 {
	room := math.Inf(1)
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
	return !slices.ContainsFunc(d.track.X, func(x []float64) bool { return d.room(x) < spare })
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
	moves := func(state int) bool { return d.world.Traits.Moves(state) && math.Abs(d.state()[state]) > 1e-12 }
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
	x, u := slices.Clone(d.state()), make([]float64, len(targets))
	for i, limit := range d.world.Model.Inputs {
		u[i] = min(max((targets[i]-x[d.driven[i]])/d.tick, usable*limit.Min), usable*limit.Max)
	}
	d.evaluator.Advance(x, u, d.tick, 1, x)
	t := &d.track
	t.T, t.X, t.U = append(t.T, float64(len(t.T))*d.tick), append(t.X, x), append(t.U, u)
}
