package flight

import (
	"math"
	"slices"
)

// waypoint is a corner of a path. The clock matters only among moving obstacles.
type waypoint struct {
	spot
	clock float64
}

// shorten pulls the path taut: it drops the corners that can be cut, then halves the legs so
// that the next pass can cut elsewhere.
func (s *Search) shorten() {
	for pass := range 4 {
		if pass > 0 {
			s.halveLegs()
		}
		for i := 0; i+2 < len(s.path); i++ {
			s.cutFrom(i)
		}
		if !s.timed && pass < 3 {
			s.easeCorners()
		}
	}
}

func (s *Search) halveLegs() {
	s.spare = append(s.spare[:0], s.path[0])
	for i, b := range s.path[1:] {
		a := s.path[i]
		if b.Sub(a.Vec).Norm() > 0.5*s.size() {
			s.spare = append(s.spare, waypoint{a.towards(b.spot, 0.5), (a.clock + b.clock) / 2})
		}
		s.spare = append(s.spare, b)
	}
	s.path, s.spare = s.spare, s.path
}

// berthFor is the slack that a new leg between two spots must keep: some, to round the corners
// in, but no more than its ends have.
func (s *Search) berthFor(a, b spot) float64 {
	if s.options.Intrusive || s.faces {
		return 0
	}
	return max(min(0.25*s.size(), 0.9*s.slack(a), 0.9*s.slack(b)), 0)
}

func (s *Search) legToll(a, b spot) float64 {
	if !s.options.Intrusive {
		return 0
	}
	return s.toll(a, b, 0)
}

// cutFrom joins corner i to the farthest later one that it can, giving up after a few that it cannot.
func (s *Search) cutFrom(i int) {
	from, farthest := s.path[i], i+1
	tolls := s.legToll(from.spot, s.path[i+1].spot)
	for j := i + 2; j < len(s.path) && j < farthest+5 && !s.spent(); j++ {
		to := s.path[j]
		tolls += s.legToll(s.path[j-1].spot, to.spot)
		if s.toll(from.spot, to.spot, s.berthFor(from.spot, to.spot)) <= tolls*1.001 &&
			(!s.timed || s.dodges(from.spot, to.spot, from.clock, to.clock)) {
			farthest = j
		}
	}
	s.path = slices.Delete(s.path, i+1, farthest)
}

// easeCorners slides each corner towards the line between its neighbours, as a whole or along one
// axis, wherever that is quicker and free.
func (s *Search) easeCorners() {
	for i := 1; i+1 < len(s.path) && !s.spent(); i++ {
		a, corner, b := s.path[i-1].spot, &s.path[i].spot, s.path[i+1].spot
		for try := range 8 {
			before, after := s.price(a, *corner), s.price(*corner, b)
			to := corner.towards(a.towards(b, before/max(before+after, 1e-12)), 0.6/float64(1+try/4))
			switch try % 4 {
			case 1:
				to.X, to.Y = corner.X, corner.Y
			case 2:
				to.X, to.Z = corner.X, corner.Z
			case 3:
				to.Y, to.Z = corner.Y, corner.Z
			}
			gain := before + after - s.price(a, to) - s.price(to, b)
			if gain < 1e-3*(before+after) {
				continue
			}
			gain += s.legToll(a, *corner) + s.legToll(*corner, b)
			if gain -= s.toll(a, to, s.berthFor(a, *corner)); gain > 0 && gain > s.toll(to, b, s.berthFor(*corner, b)) {
				*corner = to
			}
		}
	}
}

// complete adds the true ends to the path, drops its waits, and gives it yaws if the search chose none.
func (s *Search) complete() {
	s.spare = append(s.spare[:0], waypoint{spot: s.start})
	last := s.path[len(s.path)-1].spot
	length := 0.0
	for _, p := range append(s.path, waypoint{spot: spot{s.goal.Vec, last.yaw}}) {
		before := s.spare[len(s.spare)-1]
		if moved := p.Sub(before.Vec).Norm(); moved > 1e-9 || math.Abs(p.yaw-before.yaw) > 1e-9 {
			length += moved
			s.spare = append(s.spare, waypoint{p.spot, length})
		}
	}
	s.path, s.spare = s.spare, s.path
	if s.turns || length == 0 {
		return
	}
	turn := nearYaw(s.start, s.goal).yaw - s.start.yaw
	for i := range s.path {
		s.path[i].yaw = s.start.yaw + turn*s.path[i].clock/length
	}
}
