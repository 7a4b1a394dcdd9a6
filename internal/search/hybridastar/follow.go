package hybridastar

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/frontier"
)

// follow heads for the next corner of a node's route, and ends where the turn round it may have to begin.
func (s *Search) follow(t *tree, id int32, level int) {
	v, from := s.Vehicle, t.nodes[id].Config
	route, ok := s.route(t, from)
	if !ok {
		return
	}
	_, gear := s.routeSecondsAfter(t, from, route, &t.nodes[id].cost)
	s.curves = v.Drive.Towards(s.curves[:0], v.Scale, from.Pose, route.Corner, gear*t.sign())
	slices.SortStableFunc(s.curves, func(a, b motion.Curve) int {
		return cmp.Compare(s.secondsVia(t, from.Yaw, &a, route.Distance), s.secondsVia(t, from.Yaw, &b, route.Distance))
	})
	for i := range s.curves {
		length := s.curves[i].Distance
		if s.drive(t, id, level, s.curves[i].Moves(), max(length-v.Drive.Detour(v.Scale, -1), min(length, v.Stride))) {
			return
		}
	}
}

// secondsVia estimates the time for a distance that begins with a curve, and goes on at the heading that this ends with.
// Turning has a small price, so that it is not done for nothing.
func (s *Search) secondsVia(t *tree, yaw float64, curve *motion.Curve, distance float64) (seconds float64) {
	const secondsPerRadian = 0.01
	var onward motion.Move
	for _, m := range curve.Moves() {
		seconds += s.Vehicle.Pace(yaw+m.Turn*(1-t.sign())/2, m.Part(t.sign())).Seconds + secondsPerRadian*math.Abs(m.Turn)
		yaw, onward = yaw+m.Turn, motion.Move{Length: m.Length, Shift: m.Shift}
	}
	if left := distance - curve.Distance; left > 0 && onward.Distance() > 0 {
		seconds += s.Vehicle.Pace(yaw, onward.Part(t.sign()*left/onward.Distance())).Seconds
	}
	return seconds
}

// drive adds what is free of some moves, up to a length, and reports whether that is all of it.
func (s *Search) drive(t *tree, id int32, level int, moves []motion.Move, left float64) bool {
	for i, m := range moves {
		last := i == len(moves)-1 || m.Distance() >= left
		if m.Distance() > left {
			m = m.Part(left / m.Distance())
		}
		step, whole := s.sweep(t.nodes[id].Config, m)
		if !whole && step.Distance() > 0 { // it backs off, to leave room for a turn
			step, _ = s.sweep(t.nodes[id].Config, step.Part(max(1-s.Vehicle.Stride/step.Distance(), 0.5)))
		}
		if last || !whole {
			s.addChildren(t, id, step, level)
			return whole
		}
		if id, left = s.addLink(t, id, step), left-m.Distance(); id == frontier.None {
			break
		}
	}
	return false
}
