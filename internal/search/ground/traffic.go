package ground

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/search/guess"
	"github.com/obca/obca/internal/search/profile"
)

// heldUp reports whether the moving obstacles spoil the routes that ignore them.
func (s *Search) heldUp(guesses []guess.Guess) bool {
	if len(s.pool.routes) == 0 {
		return false
	}
	return s.calls > 1 || !slices.ContainsFunc(guesses, func(g guess.Guess) bool { return g.Cost < 1.1*s.polished.best() })
}

// searchInTime grows the start's tree again, among the moving obstacles. The tree's clock is an
// estimate, so a route may prove impossible to time; other paces and berths are then tried.
func (s *Search) searchInTime(ctx context.Context, n int, guesses []guess.Guess) ([]guess.Guess, error) {
	s.timed = true
	s.watchGoal()
	for _, attempt := range [...]struct{ pace, berth float64 }{{1, 0.03}, {1.25, 0.01}, {1.1, 0}, {1.6, 0.03}} {
		s.pace, s.berth = attempt.pace, attempt.berth*s.size
		s.trees[0].reset(false)
		s.trees[0].addRoot(s.start)
		limit := min(s.work()+maxWork/4, maxWork)
		if len(guesses) > 0 {
			limit = min(s.work()+max(160_000, 20*s.effort.base), limit)
		}
		for range 4 {
			s.startAfresh()
			if err := s.explore(ctx, limit); err != nil {
				return nil, err
			}
			more, err := s.harvest(ctx, n)
			if guesses = append(guesses, more...); err != nil || len(guesses) > 0 {
				return guesses, err
			}
		}
	}
	return nil, nil
}

// watchGoal lists the spans of time in which a moving obstacle is on the goal.
func (s *Search) watchGoal() {
	s.occupied = s.occupied[:0]
	tick := max(s.movers.Tick, s.movers.Until/2000)
	for time, before := 0.0, false; time < s.movers.Until; time += tick {
		hit := s.hit(s.goals[0], time, s.room.Margin)
		if hit && !before {
			s.occupied = append(s.occupied, [2]float64{time})
		}
		if before = hit; hit {
			s.occupied[len(s.occupied)-1][1] = time + tick
		}
	}
}

// untilVacant returns a node's time ahead, raised so that it does not arrive at an occupied goal.
func (s *Search) untilVacant(t *tree, n *node) float32 {
	if !s.timed || t.backwards {
		return n.ahead
	}
	arrival := s.pace * float64(n.price+n.ahead)
	for _, span := range s.occupied {
		if arrival >= span[0] && arrival < span[1] {
			return float32(span[1]/s.pace) - n.price
		}
	}
	return n.ahead
}

// epochGrowth is how much longer each span of time is than the one before, in a tree that knows
// the time. A long wait then takes few nodes.
const epochGrowth = 0.08

func (s *Search) epochLength(time float64) float64 {
	return 1.05 * (1.5*s.stride/s.fastest + epochGrowth*max(time, 0))
}

// epoch numbers the spans of time. Once nothing moves any more, all times are alike.
func (s *Search) epoch(time float64) float64 {
	time = min(max(time, 0), s.movers.Until/s.pace)
	return math.Log1p(epochGrowth*time*s.fastest/(1.5*s.stride)) / math.Log1p(epochGrowth)
}

func (s *Search) hit(at state, time, margin float64) bool {
	s.posed = s.poses(s.posed[:0], at)
	return s.movers.Hit(s.posed, time, margin)
}

// dodges reports whether a step avoids the moving obstacles at the pace that its price assumes.
func (s *Search) dodges(from end, st *step) bool {
	after := from.tally
	s.addStep(&after, st)
	begin, finish := s.pace*s.clock(&from.tally), s.pace*s.clock(&after)
	pieces := math.Ceil(max((finish-begin)/s.movers.Tick, (math.Abs(st.Length)+math.Abs(st.Turn)*s.size)/(0.25*s.size)))
	pieces = min(pieces, 500)
	for k := pieces; k > 0; k-- {
		if s.hit(s.along(from.state, st, k/pieces), begin+(finish-begin)*k/pieces, s.room.Margin+s.berth) {
			return false
		}
	}
	return true
}

func (s *Search) dodgesAll(from end, stretches ...[]step) bool {
	for _, steps := range stretches {
		for i := range steps {
			if !s.dodges(from, &steps[i]) {
				return false
			}
			s.addStep(&from.tally, &steps[i])
			from.state = steps[i].to
		}
	}
	return true
}

// crossing is the traffic on the stations of s.course.
type crossing struct {
	*Search
	margin float64
}

func (c *crossing) Pace() (tick, until float64) { return c.movers.Tick, c.movers.Until }

func (c *crossing) Blocked(station int, time float64) bool {
	n := len(c.world.Bodies)
	return c.movers.Hit(c.stationPoses[n*station:n*station+n], time, c.margin)
}

// giveWay times s.course among the moving obstacles, or returns nil. It keeps a wider berth where
// that is possible, as the optimiser's knots will not fall where the guess's do.
func (s *Search) giveWay() []profile.Mark {
	s.stationPoses = s.stationPoses[:0]
	for i := range s.places {
		s.stationPoses = s.poses(s.stationPoses, s.places[i].state)
	}
	s.crossing = crossing{s, s.room.Margin}
	if s.kept = append(s.kept[:0], s.course.Yield(&s.crossing)...); len(s.kept) == 0 {
		return nil
	}
	s.crossing.margin += 0.02 * s.size
	if marks := s.course.Yield(&s.crossing); marks != nil && marks[len(marks)-1].Time < 1.1*s.kept[len(s.kept)-1].Time {
		return marks
	}
	return s.kept
}
