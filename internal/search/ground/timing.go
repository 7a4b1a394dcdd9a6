package ground

import (
	"math"

	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/profile"
)

// place is what the route does at a station of s.course, and on the span that leads to it.
type place struct {
	state
	arc       curves.Arc
	gear      gear
	driven    float64 // distance from the start; a turn on the spot counts its radians
	turned    float64 // the integral of the curvature over that distance
	curvature float64 // smoothed
}

// layCourse cuts a route into stations, and caps their speeds so that the steering can keep up.
func (s *Search) layCourse(r *route) {
	c := &s.course
	c.First, c.Last = math.Abs(s.world.Start[atSpeed]), math.Sqrt(s.finish.rush)
	c.Stations = append(c.Stations[:0], profile.Station{Cap: math.Inf(1)})
	s.places = append(s.places[:0], place{state: s.start.state})
	from := s.start.state
	for i := range r.steps {
		if st := &r.steps[i]; st.wait == 0 {
			s.layStations(from, st)
			from = st.to
		}
	}
	first := 0
	for i := 1; i < len(s.places); i++ {
		if i+1 == len(s.places) || s.places[i+1].gear != s.places[i].gear {
			s.smoothRun(first, i)
			first = i
		}
	}
}

func (s *Search) layStations(from state, st *step) {
	g := gearOf(st.Arc)
	gearing := &s.gearing[g]
	length, curvature := math.Abs(st.Turn), 0.0
	if g < spinLeft {
		length, curvature = math.Abs(st.Length), st.Turn/st.Length
	}
	seconds, _ := s.cruise(st.Arc, g)
	pieces := max(math.Ceil(max(math.Abs(st.Length)/(0.15*s.stride), math.Abs(st.Turn)/0.1)), 2)
	pieces = min(pieces, 2000)
	if last := len(s.places) - 1; last > 0 && s.places[last].gear != g {
		s.course.Stations[last].Cap = 0
	}
	for k := 1.0; k <= pieces; k++ {
		last := &s.places[len(s.places)-1]
		s.places = append(s.places, place{
			state: s.along(from, st, k/pieces), arc: st.Part(1 / pieces), gear: g,
			driven: last.driven + length/pieces, turned: last.turned + curvature*length/pieces,
		})
		s.course.Stations = append(s.course.Stations,
			profile.Station{Length: length / pieces, Rise: gearing.rise, Fall: gearing.fall, Cap: length / seconds})
	}
}

// window is the distance over which a jump in curvature is spread: as far as the vehicle drives
// while it steers from lock to lock, but not so far that the guess strays from its dynamics.
func (s *Search) window(g gear) float64 {
	return min(s.gearing[g].top*(s.steer[1]-s.steer[0])/s.steerRate, s.radius)
}

// smoothRun averages the curvature over a window along the run between two stations, and slows
// the vehicle where the steering would otherwise be too quick.
func (s *Search) smoothRun(first, last int) {
	places, g := s.places[first:last+1], s.places[last].gear
	if g >= spinLeft {
		return
	}
	begin, finish := places[0].driven, places[len(places)-1].driven
	half := min(s.window(g), finish-begin) / 2
	lo, hi := 1, 1
	turnedAt := func(i *int, driven float64) float64 {
		for *i < len(places)-1 && places[*i].driven < driven {
			*i++
		}
		p := &places[*i]
		return p.turned - (p.driven-driven)*p.arc.Turn/p.arc.Length
	}
	before := places[0].curvature
	for i := 1; i < len(places); i++ {
		p := &places[i]
		a, b := max(p.driven-half, begin), min(p.driven+half, finish)
		p.curvature = (turnedAt(&hi, b) - turnedAt(&lo, a)) / (b - a)
		if station := &s.course.Stations[first+i]; i > 1 {
			station.Cap = min(station.Cap, s.steerableSpeed(places[i-1].curvature, p.curvature, station.Length))
		}
	}
	if s.spins {
		return
	}
	if first == 0 {
		s.allowSwing(0, s.swingTime(s.start.steer, s.steerFor(places[1].curvature)), 1, last)
	} else {
		swing := s.swingTime(s.steerFor(before), s.steerFor(places[1].curvature))
		s.allowSwing(first, swing/2, 1, last)
		s.allowSwing(first, swing/2, -1, 0)
	}
	if last == len(s.places)-1 {
		s.allowSwing(last, s.swingTime(s.steerFor(s.places[last].curvature), s.finish.steer), -1, first)
	}
}

func (s *Search) steerFor(curvature float64) float64 { return math.Atan(curvature * s.Wheelbase) }

// steerableSpeed is the speed at which the curvature can change as much over a length.
func (s *Search) steerableSpeed(from, to, length float64) float64 {
	if s.spins { // the yaw acceleration is v²·dκ/ds
		return math.Sqrt(s.steerRate * length / math.Abs(to-from))
	}
	return length / s.swingTime(s.steerFor(from), s.steerFor(to))
}

// allowSwing slows the stations on one side of a stop, up to the station limit, so that the
// wheels have the given time to turn within half a window of it.
func (s *Search) allowSwing(stop int, seconds float64, way, limit int) {
	origin := s.places[stop].driven
	g := s.places[stop+max(way, 0)].gear
	reach, last := 0.0, stop
	for last != limit && reach < s.window(g)/2 && s.course.Stations[last+way].Cap > 0 {
		last += way
		reach = math.Abs(s.places[last].driven - origin)
	}
	// At a capped speed v the stretch takes reach/v + v/2a.
	accel := s.gearing[g].top / s.gearing[g].ramp
	spare := seconds*seconds - 2*reach/accel
	if spare <= 0 {
		return
	}
	speed := accel * (seconds - math.Sqrt(spare))
	for i := stop + way; i != last+way; i += way {
		s.course.Stations[i].Cap = min(s.course.Stations[i].Cap, speed)
	}
}
