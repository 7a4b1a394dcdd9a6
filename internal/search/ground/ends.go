package ground

import (
	"fmt"
	"math"

	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/search/guess"
	"github.com/obca/obca/internal/search/room"
)

// placeEnds chooses the poses to end in, and lowers the margin to what the ends have.
func (s *Search) placeEnds() error {
	w := s.world
	s.start = end{s.stateOf(w.Start), s.rootTally(w.Start[atSpeed], w.Start[atSteer], false)}
	steer := w.Goal[atSteer]
	if w.GoalFree[atSteer] {
		steer = math.NaN()
	}
	s.finish = s.rootTally(w.Goal[atSpeed], steer, true)
	s.goals = append(s.goals[:0], s.stateOf(w.Goal))
	if w.Tolerance.Position > 0 || w.Tolerance.Yaw > 0 {
		s.chooseGoals()
		if s.clearance(s.goals[0]) < 0 && !s.options.Intrusive {
			return guess.ErrNoGoal
		}
	}
	s.room.Margin = min(s.room.Margin, s.clearance(s.start.state)-1e-6, s.clearance(s.goals[0])-1e-6)
	return nil
}

// inRegion returns the state that four numbers in [−1, 1] name in the goal's region.
func (s *Search) inRegion(u [4]float64) state {
	at, tolerance := s.stateOf(s.world.Goal), s.world.Tolerance
	radius, turn := 0.98*tolerance.Position/max(math.Hypot(u[0], u[1]), 1), 0.98*min(tolerance.Yaw, math.Pi)
	at.X, at.Y, at.Yaw = at.X+radius*u[0], at.Y+radius*u[1], at.Yaw+turn*u[2]
	if s.tows {
		trailer := min(max(u[2]+0.3*u[3], -1), 1)
		at.hitch += turn * (u[2] - trailer)
	}
	return at
}

// roominess rates a goal by its clearance, up to a comfortable one.
func (s *Search) roominess(at state) float64 {
	w := s.world
	if s.jackKnifed(at.hitch) || w.Bounded && (at.X < w.Min.X || at.X > w.Max.X || at.Y < w.Min.Y || at.Y > w.Max.Y) {
		return math.Inf(-1)
	}
	return min(s.clearance(at), s.room.Margin+0.05*s.size)
}

// chooseGoals fills s.goals from the goal's region: first the roomiest pose that a shrinking
// random search finds, then the one nearest to the start, then some others that are clear.
func (s *Search) chooseGoals() {
	const trials, wanted = 400, 8
	var best [4]float64
	most, comfortable := s.roominess(s.goals[0]), s.room.Margin+0.05*s.size
	s.goals = append(s.goals, s.nearestGoal())
	for trial := 0; trial < trials && (most < comfortable || len(s.goals) < wanted); trial++ {
		var u [4]float64
		for i := range u {
			u[i] = 2*frontier.Key(trial).With(i).Fraction() - 1
			if trial > trials/2 {
				u[i] = min(max(best[i]+u[i]*math.Pow(0.98, float64(trial-trials/2)), -1), 1)
			}
		}
		at := s.inRegion(u)
		roominess := s.roominess(at)
		if roominess > most {
			best, most, s.goals[0] = u, roominess, at
		}
		if roominess > s.room.Margin && len(s.goals) < wanted {
			s.goals = append(s.goals, at)
		}
	}
	if s.roominess(s.goals[1]) < s.room.Margin {
		s.goals[1] = s.goals[0]
	}
}

func (s *Search) nearestGoal() state {
	at, tolerance := s.stateOf(s.world.Goal), s.world.Tolerance
	dx, dy := s.start.X-at.X, s.start.Y-at.Y
	share := min(tolerance.Position/max(math.Hypot(dx, dy), 1e-12), 1)
	within := func(turn float64) float64 { return min(max(curves.Wrap(turn), -tolerance.Yaw), tolerance.Yaw) }
	turn := within(s.start.Yaw - at.Yaw)
	if s.tows {
		at.hitch += turn - within(s.start.Yaw-s.start.hitch-(at.Yaw-at.hitch))
	}
	at.X, at.Y, at.Yaw = at.X+share*dx, at.Y+share*dy, at.Yaw+turn
	return at
}

func (s *Search) discAt(at state) room.Point {
	f := frameOf(at.Pose)
	return f.Place(s.disc.Centre)
}

// parted returns an error if the obstacles provably part the start from every goal.
func (s *Search) parted(margin float64) error {
	var gap room.Gap
	for _, goal := range s.goals {
		var parted bool
		if gap, parted = s.room.Parted(s.disc, margin, s.discAt(s.start.state), s.discAt(goal)); !parted {
			return nil
		}
	}
	const text = "there is no way from the start to the goal: "
	parts := s.world.Obstacles.All
	switch first := parts[gap.First].Name; {
	case gap.Second < 0:
		return fmt.Errorf(text+"%s leaves no gap within the bounds that is wide enough for the vehicle", first)
	case gap.Width <= 0:
		return fmt.Errorf(text+"they lie on different sides of a barrier that includes %s", first)
	default:
		return fmt.Errorf(text+"the vehicle needs %.3g m with its margin, and the gap between %s and %s is %.3g m",
			2*(s.disc.Radius+margin), first, parts[gap.Second].Name, gap.Width)
	}
}

// allowOverlap lowers the margin until no barrier parts the ends, and a little more.
func (s *Search) allowOverlap() {
	if s.parted(s.room.Margin) != nil {
		open, shut := -s.disc.Radius, s.room.Margin
		for range 8 {
			if middle := (open + shut) / 2; s.parted(middle) == nil {
				open = middle
			} else {
				shut = middle
			}
		}
		s.room.Margin = open
	}
	s.room.Margin -= 0.01 * s.size
	s.unavoidable = s.options.Margin - s.room.Margin
}
