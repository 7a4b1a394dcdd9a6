package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/search/roadmap"
	"github.com/obca/obca/internal/world"
)

// Options say what a search looks for and how hard.
type Options struct {
	Margin       float64 // the clearance wanted
	Thoroughness int     // 0 fast, 1 balanced, 2 best: how long to go on after the first path
	Patience     float64 // multiplies the budget, unless it is 0
	Intrusive    bool    // overlap is allowed at a price, also at the ends; there is always a guess
}

// Guess is a finely sampled motion in the model's own states and inputs, in the world's local frame.
// It starts exactly at the start, keeps the limits and nearly obeys the dynamics. It has a sample at
// rest at each change of gear, and two equal ones for each wait.
type Guess struct {
	traj.Trajectory
	Cost float64 // estimated seconds once optimised, for ranking
	// Doubtful means that it overlaps obstacles or misses the goal a little, so that it may well come to nothing.
	Doubtful bool
	Steps    []path.Step // of the path that it times
}

// Searcher holds the memory of the search, and the roadmap of the last scene. It serves one goroutine.
type Searcher struct {
	world   *world.World
	options Options
	problem hybridastar.Problem
	poses   []motion.Pose

	roadmap   roadmap.Roadmap
	fields    [2]roadmap.Field
	finest    float64          // of the roadmap's boxes
	discShare float64          // of the vehicle's inscribed disc, for which the roadmap is
	closed    []collision.Disc // passages that the route must not take
	route     float64          // its length
	left      float64          // what the start's tree had left of it after the last slice

	// The exact pass keeps the margin. The relaxed one lets the vehicle overlap a little, which makes a
	// tight place easy; and given the right way through it, the solver is far quicker to find the room.
	exact, relaxed pass
	relaxations    int           // tried so far
	slice          int           // the work that the exact pass gets next
	rounds         int           // in which the exact pass has given guesses
	given          [][]path.Step // of all guesses
	prepared       bool
	failure        error
}

// New returns a Searcher. Reset it before use.
func New() *Searcher { return &Searcher{} }

// Reset starts a new search.
func (s *Searcher) Reset(w *world.World, o Options) {
	s.world, s.options, s.given = w, o, s.given[:0]
	s.relaxations, s.rounds, s.prepared, s.failure = 0, 0, false, nil
}

// Next returns about n new guesses, and at least one, best first. Called again, it searches on, finer and
// wider, until its budget is spent. The error tells a user why there is none.
func (s *Searcher) Next(ctx context.Context, n int) (guesses []Guess, err error) {
	if !s.prepared {
		if s.prepared = true; !s.placeEnds() {
			s.failure = ErrNoOther
			return []Guess{{Trajectory: path.Blend(s.world, max(4*s.world.Traits.RiseTime, 1))}}, nil
		}
		if s.failure = s.prepare(ctx); s.failure == nil {
			guesses = s.direct()
		}
	}
	for s.failure == nil && ctx.Err() == nil {
		if guesses = slices.DeleteFunc(s.searchSlice(ctx, max(n, 1), guesses), s.repeats); len(guesses) > 0 {
			return guesses, ctx.Err()
		}
	}
	return nil, cmp.Or(ctx.Err(), s.failure)
}

// repeats notes a guess, and reports whether it has been given already: two passes may find one path.
func (s *Searcher) repeats(g Guess) bool {
	known := slices.ContainsFunc(s.given, func(steps []path.Step) bool {
		return slices.EqualFunc(steps, g.Steps, func(a, b path.Step) bool { return a.Move == b.Move && a.Wait == b.Wait && a.Penalty == b.Penalty })
	})
	s.given = append(s.given, g.Steps)
	return known
}

func (s *Searcher) direct() []Guess {
	p, ok := s.exact.trees.Direct()
	if !ok || s.exact.traffic.Any() && !s.exact.trees.Schedule(&p) {
		return nil
	}
	return []Guess{s.guess(p, true)}
}

// searchSlice gives each pass some work, and adds what they find to the doubtful guesses in hand.
// Those are kept only if they promise clearly more than the exact ones.
func (s *Searcher) searchSlice(ctx context.Context, n int, guesses []Guess) []Guess {
	paths, best := s.exact.search(ctx, n, s.slice), hybridastar.Path{Cost: math.Inf(1)}
	if len(paths) > 0 {
		best = paths[0]
	}
	guesses = slices.DeleteFunc(guesses, func(g Guess) bool { return g.Cost > best.Cost/clearlyBetter })
	const hastyPatience = 0.02 // with no more, there is no relaxed pass among moving obstacles, where it is dear
	hasty := s.exact.inTime && cmp.Or(s.options.Patience, 1) <= hastyPatience
	if easy := len(paths) > 0 && s.exact.workDone < s.firstSlice()/easyShare || best.Cost < s.exact.direct; !easy && !hasty && len(guesses) == 0 {
		guesses = s.searchRelaxed(ctx, n, best)
	}
	for _, p := range paths {
		guesses = append(guesses, s.guess(p, false))
	}
	s.prepareSlice(ctx, len(paths) > 0)
	return guesses
}

// searchRelaxed runs the relaxed pass anew, with less overlap than the last time, for paths that are
// clearly better than the best. Unless the best does without it, it is also run without the reverse
// gear: shunting is so easy to find that it hides a long way round forwards.
func (s *Searcher) searchRelaxed(ctx context.Context, n int, best hybridastar.Path) (guesses []Guess) {
	if s.relaxations == len(overlaps) || s.problem.Intrusive || s.problem.Fields == nil {
		return nil
	}
	problem, exact, share, bound := s.problem, &s.exact.checker, overlaps[s.relaxations], best.Cost/clearlyBetter
	problem.Leniency, problem.Caution = relaxedLeniency, 0
	work, thorough := min(s.slice, exact.Work), s.exact.effort
	thorough.base, thorough.clutter = max(thorough.base, work/relaxedShare), 1
	for _, reverse := range [2]bool{true, false} {
		gears := &s.problem.Vehicle.Gears
		if !reverse && (len(best.Steps) > 0 && !best.Reverses() || min(gears[motion.Forward].Top, gears[motion.Reverse].Top) == 0) {
			break
		}
		problem.Vehicle = s.problem.Vehicle.Relaxed(jointLeeway*share, reverse)
		s.relaxed.checker.Reset(s.world, exact.Margin-share*(problem.Disc.Radius+exact.Margin))
		s.relaxed.checker.Resolution = exact.Resolution
		s.relaxed.begin(problem, thorough, s.route, bound)
		for i, p := range s.relaxed.search(ctx, n+1, work) {
			if guesses = append(guesses, s.guess(p, true)); i == 0 {
				best = p
			}
		}
	}
	s.relaxations++
	slices.SortStableFunc(guesses, func(a, b Guess) int { return cmp.Compare(a.Cost, b.Cost) })
	return guesses
}

// prepareSlice decides how the exact pass goes on, or sets the failure.
func (s *Searcher) prepareSlice(ctx context.Context, found bool) {
	budget := float64(usualWork+budgetSlices*s.firstSlice()) * cmp.Or(s.options.Patience, 1)
	if startStops, goalStops := s.exact.trees.CanStop(); !startStops || !goalStops || s.problem.Fields == nil {
		budget *= hopelessShare
	}
	spent := float64(s.exact.checker.Work) >= budget
	switch {
	case found || len(s.exact.trees.Paths()) > 0:
		if s.rounds++; s.rounds == mostRounds {
			s.failure = ErrNoOther
		}
		s.exact.widen()
	case s.problem.Intrusive && s.overlapMore(ctx):
	case spent || s.exact.outcome == hybridastar.Exhausted:
		s.failure = s.diagnose()
	case !s.reroute(ctx):
		s.exact.takeRisks()
		s.slice = min(2*s.slice, usualWork/budgetSlices+s.firstSlice())
	}
}

// firstSlice grows with the route, since even an easy one takes work in proportion to its length.
func (s *Searcher) firstSlice() int {
	return sliceWork + int(min(workPerStride*s.route/s.problem.Vehicle.Stride, usualWork))
}

func (s *Searcher) guess(p hybridastar.Path, doubtful bool) Guess {
	return Guess{s.problem.Vehicle.Trajectory(s.problem.Start, s.problem.Goal.Projection, p.Steps, p.Scheduled), p.Cost, doubtful, p.Steps}
}

func (s *Searcher) diagnose() error {
	startStops, goalStops := s.exact.trees.CanStop()
	switch {
	case s.rounds > 0:
		return ErrNoOther
	case s.exact.inTime:
		return ErrTraffic
	case !startStops:
		return ErrTooFast
	case !goalStops:
		return ErrNoRunUp
	case s.problem.Fields == nil:
		return ErrNoRoute
	case s.exact.outcome == hybridastar.Exhausted:
		return ErrExhausted
	}
	return ErrBudget
}
