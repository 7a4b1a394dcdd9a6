package flight

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/guess"
	"github.com/obca/obca/internal/search/profile"
)

const (
	sampleTime = 0.1  // the longest time between two samples, s
	gravity    = 9.81 // m/s²
)

// layCourse cuts the path into stations. Yaw counts as distance at the ratio of the top speeds.
func (s *Search) layCourse() {
	c := &s.course
	c.First, c.Last = s.velocityOf(s.world.Start).Norm(), s.velocityOf(s.world.Goal).Norm()
	c.Stations, s.places = append(c.Stations[:0], profile.Station{Cap: math.Inf(1)}), append(s.places[:0], s.start)
	var before geom.Vec
	for i, b := range s.path[1:] {
		a := s.path[i].spot
		shift := b.Sub(a.Vec)
		length := math.Hypot(shift.Norm(), (b.yaw-a.yaw)*s.fastest/s.turnRate)
		top := length / max(s.seconds(a, b.spot), 1e-3*length/s.fastest)
		direction := shift.Scale(1 / length)
		if corner := &c.Stations[len(c.Stations)-1]; i > 0 {
			// The velocity must change within about the time it takes to cross the body twice.
			change := direction.Sub(before).Norm()
			corner.Cap = min(corner.Cap, top, math.Sqrt(s.accel*4*s.size()/change)*max(1-change*change/4, 0.05))
		}
		pieces := min(max(math.Ceil(length/(0.5*s.size())), 2), 500)
		for k := 1.0; k <= pieces; k++ {
			s.places = append(s.places, a.towards(b.spot, k/pieces))
			c.Stations = append(c.Stations, profile.Station{Length: length / pieces, Rise: s.accel, Fall: s.accel, Cap: top})
		}
		before = direction
	}
}

func (s *Search) velocityOf(x []float64) geom.Vec {
	if s.faces && s.speed != missing {
		sin, cos := math.Sincos(x[s.yaw])
		return geom.Vec{X: cos, Y: sin}.Scale(max(x[s.speed], 0))
	}
	return pick(x, s.velocity)
}

// crossing is the traffic on the stations of s.course.
type crossing Search

func (c *crossing) Pace() (tick, until float64) { return c.movers.Tick, c.movers.Until }

func (c *crossing) Blocked(station int, time float64) bool {
	s := (*Search)(c)
	s.posed = s.pose(s.posed[:0], s.places[station])
	return s.movers.Hit(s.posed, time, s.margin)
}

// blend returns a trajectory whose states run straight from the start to the goal, with the
// inputs at rest.
func (s *Search) blend(times []float64) traj.Trajectory {
	w := s.world
	t := guess.Blank(times, len(w.Start), len(w.Model.Inputs))
	for i, from := range w.Start {
		change := w.Goal[i] - from
		if w.GoalFree[i] {
			change = 0
		} else if w.Model.States[i].Heading {
			change = curves.Wrap(change)
		}
		for k, x := range t.X {
			x[i] = from + change*times[k]/times[len(times)-1]
		}
	}
	for _, u := range t.U {
		for i, input := range w.Model.Inputs {
			u[i] = min(max(input.Rest, input.Min), input.Max)
		}
	}
	return t
}

// direct is the guess where there is no path to follow.
func (s *Search) direct(seconds float64) traj.Trajectory {
	const intervals = 20
	s.times = s.times[:0]
	for k := range intervals + 1 {
		s.times = append(s.times, seconds*float64(k)/intervals)
	}
	return s.blend(s.times)
}

// sample writes out a timing of s.course in the model's states.
func (s *Search) sample(marks []profile.Mark) traj.Trajectory {
	duration := marks[len(marks)-1].Time
	marks = s.course.Refine(marks, max(min(sampleTime, duration/30), duration/5000))
	s.times, s.track = s.times[:0], s.track[:0]
	for _, m := range marks {
		s.times = append(s.times, m.Time)
		s.track = append(s.track, s.places[m.Station].towards(s.places[max(m.Station-1, 0)], m.Behind))
	}
	t := s.blend(s.times)
	last := len(t.X) - 1
	yaw := s.start.yaw
	for k := 1; k < last; k++ {
		yaw = s.writeMotion(t.X[k], k, yaw)
	}
	s.writeSpot(t.X[last], nearYaw(spot{yaw: yaw}, s.goal))
	if s.flies {
		s.writeAttitudes(t)
	}
	for _, x := range t.X[1:last] {
		for i, state := range s.world.Model.States {
			x[i] = min(max(x[i], state.Min), state.Max)
		}
	}
	return t
}

// span returns the samples about half a change of speed before and after sample k, or nearer
// where an end is. Differences over it round the path's corners.
func (s *Search) span(k int) (lo, hi int) {
	last := len(s.times) - 1
	half := min(0.5*s.fastest/s.accel, s.times[k], s.times[last]-s.times[k])
	for lo = k - 1; lo > 0 && s.times[k]-s.times[lo] < half; lo-- {
	}
	for hi = k + 1; hi < last && s.times[hi]-s.times[k] < half; hi++ {
	}
	return lo, hi
}

// writeMotion writes sample k's position, yaw and their rates. It returns the yaw.
func (s *Search) writeMotion(x []float64, k int, yawBefore float64) float64 {
	lo, hi := s.span(k)
	at, seconds := s.track[k], s.times[hi]-s.times[lo]
	velocity := s.track[hi].Sub(s.track[lo].Vec).Scale(1 / seconds)
	if s.faces {
		if at.yaw = yawBefore; velocity.Norm() > 0 {
			at.yaw += curves.Wrap(math.Atan2(velocity.Y, velocity.X) - yawBefore)
		}
		put(x, s.yawRate, (at.yaw-yawBefore)/(s.times[k]-s.times[k-1]))
	} else {
		put(x, s.yawRate, (s.track[hi].yaw-s.track[lo].yaw)/seconds)
	}
	s.writeSpot(x, at)
	put(x, s.speed, velocity.Norm())
	for axis, v := range axes(velocity) {
		put(x, s.velocity[axis], v)
	}
	return at.yaw
}

// writeAttitudes tilts the thrust towards the acceleration.
func (s *Search) writeAttitudes(t traj.Trajectory) {
	for k := 1; k < len(t.X)-1; k++ {
		lo, hi := s.span(k)
		accel := pick(t.X[hi], s.velocity).Sub(pick(t.X[lo], s.velocity)).Scale(1 / (t.T[hi] - t.T[lo]))
		sin, cos := math.Sincos(t.X[k][s.yaw])
		t.X[k][s.tilt] = math.Atan((cos*accel.X + sin*accel.Y) / gravity)
		t.X[k][s.roll] = math.Atan((sin*accel.X - cos*accel.Y) / gravity)
	}
}
