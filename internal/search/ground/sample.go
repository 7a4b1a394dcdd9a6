package ground

import (
	"math"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/search/guess"
	"github.com/obca/obca/internal/search/profile"
)

// sampleTime is the longest time between two samples of a guess, in seconds.
const sampleTime = 0.2

// sample writes out a timing of s.course in the model's states and inputs.
func (s *Search) sample(marks []profile.Mark) traj.Trajectory {
	duration := marks[len(marks)-1].Time
	marks = s.course.Refine(marks, max(min(sampleTime, duration/30), duration/5000))
	s.times = s.times[:0]
	for _, m := range marks {
		s.times = append(s.times, m.Time)
	}
	t := guess.Blank(s.times, len(s.world.Start), len(s.world.Model.Inputs))
	for k, m := range marks[1:] {
		s.writeState(t.X[k+1], m)
	}
	s.pinEnds(t)
	s.limitSteering(t)
	s.writeInputs(t)
	return t
}

func (s *Search) writeState(x []float64, m profile.Mark) {
	if m.Station == 0 { // waiting at the start
		copy(x, s.world.Start)
		return
	}
	p, before := &s.places[m.Station], &s.places[m.Station-1]
	pose, curvature := p.After(p.arc.Part(-m.Behind)), p.curvature
	if before.gear == p.gear {
		curvature += m.Behind * (before.curvature - p.curvature)
	}
	x[atX], x[atY], x[atYaw] = pose.X, pose.Y, pose.Yaw
	switch speed := m.Speed * p.gear.sign(); {
	case p.gear >= spinLeft:
		x[atSteer] = speed
	case s.spins:
		x[atSpeed], x[atSteer] = speed, speed*curvature
	default:
		x[atSpeed], x[atSteer] = speed, s.steerFor(curvature)
	}
	if s.tows {
		wound := s.world.Start[atTrailer] - (s.start.Yaw - s.start.hitch)
		x[atTrailer] = wound + pose.Yaw - p.hitch - m.Behind*(before.hitch-p.hitch)
	}
}

// pinEnds makes the ends exact, and keeps the speed and the steering within their limits.
func (s *Search) pinEnds(t traj.Trajectory) {
	w := s.world
	for _, x := range t.X {
		for i := atSpeed; i <= atSteer; i++ {
			x[i] = min(max(x[i], w.Model.States[i].Min), w.Model.States[i].Max)
		}
	}
	copy(t.X[0], w.Start)
	last := t.X[len(t.X)-1]
	for i, goal := range w.Goal {
		switch heading := w.Model.States[i].Heading; {
		case w.GoalFree[i] || i <= atY && w.Tolerance.Position > 0 || heading && w.Tolerance.Yaw > 0:
		case heading:
			last[i] = goal + 2*math.Pi*math.Round((last[i]-goal)/(2*math.Pi))
		default:
			last[i] = goal
		}
	}
}

// limitSteering turns the jumps in the steering into ramps. Limiting the rate forwards delays a
// jump and limiting it backwards hastens it; at twice the rate, their mean is a centred ramp.
func (s *Search) limitSteering(t traj.Trajectory) {
	last := len(t.X) - 1
	follow := func(value float64, k, from int, rate float64) float64 {
		most := rate * math.Abs(t.T[k]-t.T[from])
		return min(max(t.X[k][atSteer], value-most), value+most)
	}
	late := append(s.times[:0], t.X[0][atSteer])
	for k := 1; k <= last; k++ {
		late = append(late, follow(late[k-1], k, k-1, 2*s.steerRate))
	}
	early := t.X[last][atSteer]
	for k := last - 1; k > 0; k-- {
		early = follow(early, k, k+1, 2*s.steerRate)
		t.X[k][atSteer] = (early + late[k]) / 2
	}
	for k := last - 1; k > 0; k-- {
		t.X[k][atSteer] = follow(t.X[k+1][atSteer], k, k+1, s.steerRate)
	}
	for k := 1; k < last; k++ {
		t.X[k][atSteer] = follow(t.X[k-1][atSteer], k, k-1, s.steerRate)
	}
}

func (s *Search) writeInputs(t traj.Trajectory) {
	for k, u := range t.U {
		for i, limit := range s.world.Model.Inputs {
			rate := (t.X[k+1][atSpeed+i] - t.X[k][atSpeed+i]) / (t.T[k+1] - t.T[k])
			u[i] = min(max(rate, limit.Min), limit.Max)
		}
	}
}

// standStill is the guess for a vehicle that is already in place, and may only have to steer.
func (s *Search) standStill() traj.Trajectory {
	seconds := max(1.1*s.swingTime(s.start.steer, s.finish.steer), sampleTime)
	t := guess.Blank([]float64{0, seconds / 2, seconds}, len(s.world.Start), len(s.world.Model.Inputs))
	for _, x := range t.X {
		copy(x, s.world.Start)
	}
	s.pinEnds(t)
	t.X[1][atSteer] = (t.X[0][atSteer] + t.X[2][atSteer]) / 2
	s.writeInputs(t)
	return t
}
