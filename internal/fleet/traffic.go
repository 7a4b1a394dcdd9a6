package fleet

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// A body's waypoints follow its true motion to within this share of its reach.
const waypointShare = 0.004

// mover is one body of a vehicle as a moving obstacle.
type mover struct {
	motion *world.Motion
	// stray is how far the true body may be from where the waypoints put it.
	stray float64
}

// moversOf turns a course into as few waypoints as will do.
func moversOf(w *world.World, c *verify.Course) []mover {
	const sampledShare = 0.25 // of the tolerance
	reach := 0.0
	for _, body := range w.Bodies {
		reach = max(reach, body.Reach)
	}
	tolerance := max(waypointShare*reach, verify.Tolerance)
	samples, tilts := make([][]scenario.Waypoint, len(w.Bodies)), make([]float64, len(w.Bodies))
	c.Sample(sampledShare*tolerance, func(time float64, poses []geom.Pose) {
		for b, pose := range poses {
			at := scenario.Waypoint{T: time, X: pose.T.X, Y: pose.T.Y, Z: pose.T.Z, Yaw: math.Atan2(pose.R.X.Y, pose.R.X.X)}
			if n := len(samples[b]); n > 0 {
				at.Yaw = samples[b][n-1].Yaw + motion.Wrap(at.Yaw-samples[b][n-1].Yaw)
			}
			samples[b], tilts[b] = append(samples[b], at), max(tilts[b], pose.R.Z.Sub(geom.Vec{Z: 1}).Norm())
		}
	})
	movers := make([]mover, len(w.Bodies))
	for b, body := range w.Bodies {
		lever := 0.0
		for _, part := range body.Parts {
			lever = max(lever, world.Lever(part))
		}
		kept := world.Simplify(samples[b][:1:1], samples[b], lever, (1-sampledShare)*tolerance)
		movers[b] = mover{&world.Motion{Waypoints: kept}, tolerance + lever*tilts[b]} // a waypoint cannot tilt
	}
	return movers
}

// passer is a vehicle on a route.
type passer struct {
	*vehicle
	route *route
}

// traffic lists the settled vehicles.
func (f *fleet) traffic() (traffic []passer) {
	for _, v := range f.vehicles {
		if v.settled {
			traffic = append(traffic, passer{v, v.now})
		}
	}
	return traffic
}

// end is the last arrival, as things stand.
func (f *fleet) end() (seconds float64) {
	for _, v := range f.vehicles {
		seconds = max(seconds, v.now.duration())
	}
	return seconds
}

// worldAmong returns a vehicle's world with others in it. It must stand at its goal until all have arrived.
func (f *fleet) worldAmong(v *vehicle, traffic []passer) *world.World {
	var movers []world.Mover
	end := f.end()
	for _, o := range traffic {
		end = max(end, o.route.duration())
		for b, m := range o.route.movers() {
			movers = append(movers, world.Mover{Name: o.Name, Body: &o.World.Bodies[b], Motion: m.motion, Margin: f.margin(v, o.vehicle) + m.stray})
		}
	}
	const soonest = 0.5 // of its time alone: it will surely arrive no sooner
	w := v.Waiting(end - soonest*v.alone.duration())
	return w.Among(w.WithMovers(movers, w.Margin))
}

// planAmong plans a vehicle among others. The route is Found only if it is proven to be apart from them.
// Its route so far is the first guess: more often than not the solver can bend that, and no search is needed.
func (f *fleet) planAmong(w *worker, v *vehicle, traffic []passer) *route {
	if f.ctx.Err() != nil { // its world alone takes long to make in a large fleet
		return &route{Outcome: interrupted(f.ctx)}
	}
	r := w.plan(f.ctx, request{world: f.worldAmong(v, traffic), guess: f.dodging(v, traffic), budget: f.budget, firstFeasible: f.budget == budgets[0]})
	if !r.Found {
		return r
	}
	for _, o := range traffic {
		if _, meets := verify.Conflict(f.ctx, r.course, o.route.course, f.margin(v, o.vehicle)); meets {
			return failed("its trajectory is not proven to keep apart from " + o.Name)
		}
	}
	return r
}

// unsettleOverrun finds the vehicles that a moving obstacle reaches at their goals before the last has arrived.
func (f *fleet) unsettleOverrun() (found bool) {
	end, reached := f.end(), make([]bool, len(f.vehicles))
	f.each(len(f.vehicles), func(w *worker, i int) {
		if v := f.vehicles[i]; len(v.World.Exact.Moving) > 0 {
			report, _ := w.verifier.Check(f.ctx, v.Waiting(end-v.now.duration()), v.now.Trajectory, verify.Options{Recover: true})
			reached[i] = report.Verdict() < v.alone.Report.Verdict()
		}
	})
	for i, v := range f.vehicles {
		if reached[i] {
			f.overrun[v.now], v.settled, found = true, false, true
		}
	}
	return found
}
