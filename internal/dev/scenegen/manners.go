package scenegen

import (
	"maps"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Mannered is Solvable with a random mix of routes, preferences and optional limits. The drive that the scene is
// built around keeps to all of them, if need be more slowly, so there is still a solution.
func Mannered(model string, seed uint64, moving bool) *scenario.Scenario {
	r := newRandom(^seed)
	s, c := build(model, seed, moving, func(s *scenario.Scenario, drv *driver) {
		if r.chance(0.3) {
			s.Approach = drv.straightOn(r.chance(0.3) && drv.trailers() == 0)
		}
		if moving && r.chance(0.5) {
			s.Hold = drv.standStill(drv.track.Duration() * r.between(0.1, 1))
		}
	})
	for i, o := range s.Obstacles {
		if len(o.Motion) == 0 && r.chance(0.15) {
			room, _ := c.distance(o, 0)
			s.Obstacles[i].Margin = new(max(room-0.01*c.length, 0) * r.between(0, 1))
		}
	}
	if !moving {
		r.limitComfort(&s.Vehicle, c.speed().Max, c.length)
	}
	r.prefer(s, c.length, c.speed().Max)
	r.route(s, c.world, c.track, c.length)
	return s
}

// ManneredFlight is Clutter with such a mix.
func ManneredFlight(seed uint64) *scenario.Scenario {
	r := newRandom(^seed)
	s, corners := clutter(seed)
	if r.chance(0.5) {
		s.Vehicle.Limits["speed"] = plusMinus(s.Vehicle.Limits["velocity"].Max * r.between(0.5, 1.5))
	}
	r.prefer(s, 0.5, 1)
	w := must(world.New(s))
	track := traj.New(len(corners)-1, len(w.Start), 0)
	for k, p := range corners {
		copy(track.X[k], []float64{p.X, p.Y, p.Z})
	}
	if _, given := s.Goal["yaw"]; !given && r.chance(0.3) {
		last := corners[len(corners)-1].Sub(corners[len(corners)-2])
		s.Goal["yaw"], s.Approach = math.Atan2(last.Y, last.X), r.between(0.02, 0.05)
	}
	r.route(s, w, track, 0.5)
	return s
}

// straightOn adds a straight run to the drive, and returns most of its length, with its sign.
func (d *driver) straightOn(reverse bool) float64 {
	targets, before := make([]float64, len(d.driven)), len(d.track.T)
	for slices.ContainsFunc(d.driven, func(state int) bool { return math.Abs(d.state()[state]) > still }) {
		d.hold(targets)
	}
	if targets[0] = d.speed().Max / 2; reverse {
		targets[0] = d.speed().Min / 2
	}
	from, sign := d.state(), math.Copysign(1, targets[0])
	driven := func() float64 { return math.Hypot(d.state()[0]-from[0], d.state()[1]-from[1]) }
	for wanted := d.length * d.between(0.1, 1); driven() < wanted; {
		d.hold(targets)
	}
	for targets[0] = 0; math.Abs(d.state()[d.driven[0]]) > still; {
		d.hold(targets)
	}
	if slices.ContainsFunc(d.track.X[before:], func(x []float64) bool { return d.room(x) < spare }) {
		d.track.T, d.track.X, d.track.U = d.track.T[:before], d.track.X[:before], d.track.U[:before-1]
		return 0
	}
	return sign * usable * driven()
}

// standStill adds a wait to the drive, and returns its seconds.
func (d *driver) standStill(seconds float64) float64 {
	targets := make([]float64, len(d.driven))
	for i, state := range d.driven {
		targets[i] = d.state()[state]
	}
	for until := d.track.Duration() + seconds; d.track.Duration() < until; {
		d.hold(targets)
	}
	return seconds
}

func (r random) limitComfort(v *scenario.Vehicle, speed, length float64) {
	if v.Model == "omni" || v.Model == "custom" {
		return
	}
	if r.chance(0.4) {
		v.Limits["lateral_accel"] = plusMinus(speed * speed / length * r.ratio(0.05, 1))
	}
	if v.Model != "diffdrive" && r.chance(0.4) {
		v.Limits["yaw_rate"] = plusMinus(speed / length * r.ratio(0.2, 1))
	}
	if r.chance(0.4) {
		v.Limits["jerk"] = plusMinus(v.Limits["accel"].Max * r.ratio(0.5, 5))
	}
}

func (r random) prefer(s *scenario.Scenario, length, speed float64) {
	sometimes := func(value float64) float64 {
		if r.chance(0.4) {
			return value
		}
		return 0
	}
	s.PreferredMargin = sometimes(length * r.ratio(0.05, 1))
	s.Cost.Distance, s.Cost.Reverse, s.Cost.GearChange = sometimes(r.ratio(0.1, 5)/speed), sometimes(r.ratio(0.1, 5)/speed), sometimes(r.ratio(0.5, 30))
}

// route takes via points from a track, widens the goal, and hides it among others that may be anywhere.
func (r random) route(s *scenario.Scenario, w *world.World, track traj.Trajectory, length float64) {
	var knots []int
	for range r.IntN(2) * (1 + r.IntN(4)) {
		knots = append(knots, 1+r.IntN(len(track.X)-2))
	}
	slices.Sort(knots)
	for _, k := range slices.Compact(knots) {
		if s.Approach != 0 && math.Hypot(track.X[k][0]-s.Goal["x"], track.X[k][1]-s.Goal["y"]) < math.Abs(s.Approach) {
			continue
		}
		via := scenario.Target{State: scenario.State{}}
		for _, i := range w.Position {
			via.State[w.Model.States[i].Name] = track.X[k][i]
		}
		faces := r.chance(0.4)
		if faces {
			via.State["yaw"] = track.X[k][w.Yaw()]
		}
		via.Tolerance = r.tolerance(length, faces)
		s.Via = append(s.Via, via)
	}
	free := s.Approach == 0 && r.chance(0.25)
	if s.Tolerance = r.tolerance(length, !free); free {
		s.Tolerance.AnyYaw = true
		maps.DeleteFunc(s.Goal, func(name string, _ float64) bool { return w.Model.States[w.State(name)].Heading })
	}
	if r.chance(0.3) {
		goal := scenario.Target{State: s.Goal, Tolerance: s.Tolerance, Approach: s.Approach}
		for range 1 + r.IntN(5) {
			other := goal
			other.State = maps.Clone(goal.State)
			for axis, name := range []string{"x", "y"} {
				if other.State[name] += length * r.between(-3, 3); s.Bounds != nil {
					other.State[name] = min(max(other.State[name], s.Bounds.Min[axis]), s.Bounds.Max[axis])
				}
			}
			s.Goals = append(s.Goals, other)
		}
		s.Goals = slices.Insert(s.Goals, r.IntN(len(s.Goals)+1), goal)
		s.Goal, s.Tolerance, s.Approach = nil, scenario.Tolerance{}, 0
	}
}

func (r random) tolerance(length float64, faces bool) (t scenario.Tolerance) {
	switch kind := r.IntN(4); {
	case kind == 0 && faces:
		t.Along, t.Across = length*r.ratio(0.02, 2), length*r.ratio(0.01, 0.2)
	case kind <= 1:
		t.Position = length * r.ratio(0.01, 0.5)
	}
	if faces && r.chance(0.4) {
		t.Yaw = r.ratio(0.01, 0.5)
	}
	return t
}
