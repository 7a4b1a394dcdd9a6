package flight

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/search/guess"
	"github.com/obca/obca/internal/search/profile"
	"github.com/obca/obca/internal/world"
)

// Budgets count work, never time, so that the same input gives the same guesses. A unit of work
// takes about 50 ns.
const (
	maxWork   = 20_000_000
	maxRounds = 6
)

// Search finds guesses for one world at a time, and keeps its memory for the next.
type Search struct {
	craft
	world     *world.World
	options   guess.Options
	evaluator *dynamics.Evaluator
	state     []float64 // scratch for the evaluator
	movers    guess.Movers

	start, goal spot
	from, to    spot    // where the search runs: after braking, and before the run-up
	departure   float64 // the time at from
	margin      float64
	horizon     float64 // slack beyond this is not measured
	grain       float64 // the longest move between two tests that do not prove the way free
	timed       bool    // the grid knows the time
	blocked     bool    // a path was found that the moving obstacles forbid

	calls, round, work int
	given              []float64 // costs
	grid               grid
	path, spare        []waypoint
	course             profile.Course
	places, track      []spot
	times              []float64
	posed              []geom.Pose
	near               []int32
}

// Reset starts on a world.
func (s *Search) Reset(w *world.World, o guess.Options) {
	if s.craft = newCraft(w); !s.flies {
		s.evaluator, s.state = w.System.Evaluator(), append(s.state[:0], w.Start...)
	}
	s.world, s.options = w, o
	s.calls, s.round, s.work, s.given, s.blocked = 0, 0, 0, s.given[:0], false
	s.start, s.goal = s.spotOf(w.Start), s.spotOf(w.Goal)
	s.movers.Reset(w, 0.5*s.size())
}

// size is the length that resolutions scale with: the body's, unless that is tiny for the journey.
func (s *Search) size() float64 {
	return max(s.reach, 0.01*s.goal.Sub(s.start.Vec).Norm(), 1e-3)
}

func (s *Search) spent() bool { return s.work+s.movers.Work > maxWork }

// Next returns up to n guesses that it has not given before, best first.
func (s *Search) Next(ctx context.Context, n int) ([]guess.Guess, error) {
	s.calls++
	if s.position[0] == missing || s.position[1] == missing {
		return s.blind()
	}
	if err := s.placeEnds(); err != nil {
		return nil, err
	}
	var guesses []guess.Guess
	for extra := max(s.options.Thoroughness-1, 0) * 2; s.round < maxRounds && !s.spent(); {
		g, found, err := s.searchRound(ctx)
		if err != nil {
			return nil, err
		}
		if found && !slices.Contains(s.given, g.Cost) {
			guesses, s.given = append(guesses, g), append(s.given, g.Cost)
		}
		if len(guesses) > 0 {
			if extra--; extra < 0 {
				break
			}
		}
	}
	if len(guesses) == 0 {
		return s.giveUp()
	}
	slices.SortStableFunc(guesses, func(a, b guess.Guess) int { return cmp.Compare(a.Cost, b.Cost) })
	return guesses[:min(n, len(guesses))], nil
}

func (s *Search) giveUp() ([]guess.Guess, error) {
	switch {
	case s.calls > 1:
		return nil, guess.ErrNoOther
	case s.options.Intrusive || !s.flies: // a user's model may move in ways that the grid does not
		return s.blind()
	case s.blocked:
		return nil, guess.ErrTraffic
	}
	return nil, guess.ErrExhausted
}

// blind guesses without a path, each call at another pace.
func (s *Search) blind() ([]guess.Guess, error) {
	paces := [...]float64{1, 4, 0.25}
	if s.calls > len(paces) {
		return nil, guess.ErrNoOther
	}
	seconds := paces[s.calls-1] * max(s.price(s.start, nearYaw(s.start, s.goal))+s.fastest/s.accel, 2)
	return []guess.Guess{{Trajectory: s.direct(seconds), Cost: seconds}}, nil
}

// searchRound searches the next grid, and again in time if the moving obstacles hold that path up.
func (s *Search) searchRound(ctx context.Context) (best guess.Guess, found bool, err error) {
	s.lay(s.round)
	s.round++
	for _, s.timed = range [2]bool{false, true} {
		if ok, err := s.explore(ctx); !ok {
			return best, found, err
		}
		s.shorten()
		g, delay := s.timePath()
		if delay < math.MaxFloat64 && (!found || g.Cost < best.Cost) {
			best, found = g, true
		}
		if s.blocked = s.blocked || !found; found && delay <= 0.05*g.Cost {
			break
		}
	}
	return best, found, nil
}

// timePath turns s.path into a guess, and says how long the moving obstacles delay it: +Inf if
// they forbid it.
func (s *Search) timePath() (g guess.Guess, delay float64) {
	if s.complete(); len(s.path) == 1 {
		seconds := 1 + s.seconds(s.start, nearYaw(s.start, s.goal))
		return guess.Guess{Trajectory: s.direct(seconds), Cost: seconds}, 0
	}
	s.layCourse()
	marks := s.course.Fastest()
	unhindered := marks[len(marks)-1].Time
	if s.movers.Any() {
		if marks = s.course.Yield((*crossing)(s)); marks == nil {
			return g, math.Inf(1)
		}
	}
	arrival := marks[len(marks)-1].Time
	return guess.Guess{Trajectory: s.sample(marks), Cost: arrival}, arrival - unhindered
}

// placeEnds chooses the goal within its region, and where the search begins and ends.
func (s *Search) placeEnds() error {
	// A body without width needs some margin, or no test would see it cross a wall without width.
	s.margin, s.horizon = max(s.options.Margin, 0.01*s.size()-s.girth), s.size()
	if s.world.Tolerance.Position > 0 || s.world.Tolerance.Yaw > 0 {
		if s.chooseGoal(); s.slack(s.goal)+s.margin < 0 && !s.options.Intrusive {
			return guess.ErrNoGoal
		}
	}
	if !s.options.Intrusive {
		s.margin += min(s.slack(s.start), s.slack(s.goal), 0)
	}
	s.grain = min(0.1*s.size(), max(s.girth+s.margin, 0.005*s.size()))
	s.from, s.to = s.runOut(s.start, s.velocityOf(s.world.Start)), s.runOut(s.goal, s.velocityOf(s.world.Goal).Scale(-1))
	s.departure = max(0.5*s.fastest, s.velocityOf(s.world.Start).Norm()) / s.accel
	if !s.turns {
		s.to.yaw = s.from.yaw
	}
	return nil
}

// runOut returns where braking from a velocity ends, or as far towards there as is free.
func (s *Search) runOut(at spot, velocity geom.Vec) spot {
	to := spot{s.withinBounds(at.Add(velocity.Scale(velocity.Norm() / (2 * s.accel)))), at.yaw}
	for range 8 {
		if s.toll(at, to, 0) == 0 {
			return to
		}
		to = at.towards(to, 0.7)
	}
	return at
}

// chooseGoal moves the goal within its region until it has some room, by a shrinking random search.
func (s *Search) chooseGoal() {
	const trials = 300
	centre, tolerance := s.spotOf(s.world.Goal), s.world.Tolerance
	most := s.slack(s.goal)
	for trial := 0; trial < trials && most < 0.2*s.size(); trial++ {
		spread := 2 * math.Pow(0.985, float64(trial))
		draw := func(axis int) float64 { return spread * (2*frontier.Key(trial).With(axis).Fraction() - 1) }
		offset := s.goal.Sub(centre.Vec).Add(geom.Vec{X: draw(0), Y: draw(1), Z: draw(2) * float64(s.world.Dim-2)}.Scale(tolerance.Position))
		offset = offset.Scale(min(0.98*tolerance.Position/max(offset.Norm(), 1e-12), 1))
		turn := min(max(s.goal.yaw-centre.yaw+draw(3)*tolerance.Yaw, -0.98*tolerance.Yaw), 0.98*tolerance.Yaw)
		at := spot{s.withinBounds(centre.Add(offset)), centre.yaw + turn}
		if slack := s.slack(at); slack > most+1e-9 {
			s.goal, most = at, slack
		}
	}
}
