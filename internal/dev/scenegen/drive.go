package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

// The places of a ground vehicle's states. A differential drive steers by its yaw rate.
const (
	atYaw     = 2
	atSpeed   = 3
	atSteer   = 4
	atTrailer = 5
)

// usable is the share of each limit that the random driver uses.
const usable = 0.9

// driver drives at random within a vehicle's limits.
type driver struct {
	dice
	world     *world.World
	evaluator *dynamics.Evaluator
	length    float64 // of the vehicle
	tick      float64 // seconds for which inputs are held
	track     traj.Trajectory
}

func (d *driver) state() []float64 { return d.track.X[len(d.track.X)-1] }

// drive makes one to three runs from rest to rest, in alternating gears. It reports false if a
// trailer came near its hitch limit.
func (d *driver) drive() bool {
	d.track = traj.Trajectory{T: []float64{0}, X: [][]float64{d.world.Start}}
	speed, reversing := d.world.Model.States[atSpeed], d.chance(0.3)
	for range 1 + d.IntN(3) {
		cruise, distance := speed.Max, d.length*d.between(0.5, 4.5)
		if reversing {
			cruise, distance = speed.Min, distance/2
		}
		d.run(cruise*d.between(0.4, usable), distance)
		reversing = !reversing
	}
	hitch := d.world.Drive.Hitch
	return d.world.Drive.TrailerLength == 0 || !slices.ContainsFunc(d.track.X, func(x []float64) bool {
		return math.Abs(x[atYaw]-x[atTrailer]) > usable*hitch[1]
	})
}

func (d *driver) run(cruise, distance float64) {
	bend, change := 0.0, 0.0
	for driven := 0.0; driven < distance; driven += math.Abs(d.state()[atSpeed]) * d.tick {
		if driven >= change {
			bend, change = min(max(d.between(-1.3, 1.3), -1), 1), driven+d.length*d.between(0.4, 1.5)
		}
		d.hold(cruise, d.steering(bend, cruise))
	}
	spins := d.world.Drive.Kind == builtin.Differential
	for x := d.state(); math.Abs(x[atSpeed]) > 1e-12 || spins && math.Abs(x[atSteer]) > 1e-12; x = d.state() {
		if spins {
			d.hold(0, 0)
		} else {
			d.hold(0, d.steering(bend, cruise))
		}
	}
}

// steering turns a bend in [−1, 1] into a steering state. A trailer in reverse is unstable, so
// there the bend names a hitch angle to be held.
func (d *driver) steering(bend, cruise float64) float64 {
	most, drive := usable*d.world.Model.States[atSteer].Max, d.world.Drive
	if drive.TrailerLength == 0 || cruise > 0 {
		return bend * most
	}
	hitch := d.state()[atYaw] - d.state()[atTrailer]
	curvature := (math.Sin(hitch) + 2*(hitch-0.4*bend)) / drive.TrailerLength
	return min(max(math.Atan(curvature*drive.Wheelbase), -most), most)
}

// hold drives one tick towards a speed and a steering state.
func (d *driver) hold(speed, steer float64) {
	x, u := slices.Clone(d.state()), []float64{speed, steer}
	for i, limit := range d.world.Model.Inputs {
		u[i] = min(max((u[i]-x[atSpeed+i])/d.tick, usable*limit.Min), usable*limit.Max)
	}
	d.evaluator.Advance(x, u, d.tick, 1, x)
	t := &d.track
	t.T, t.X, t.U = append(t.T, float64(len(t.T))*d.tick), append(t.X, x), append(t.U, u)
}
