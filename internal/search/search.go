package search

import (
	"context"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/zone"
)

// Problem is what to search for. The world gives the vehicle, the obstacles, the start and one goal. The rules give the rest.
type Problem struct {
	World  *world.World
	Margin float64 // the clearance wanted
	// Intrusive allows overlap at a price, also at the ends. There is then always a guess.
	Intrusive bool

	Via            []world.Target
	Follow         world.Follow
	Approach, Hold float64
	Prices         path.Prices
	// Ground is where the Prices change from place to place.
	Ground zone.Layout
	// Bars, unless it is nil, returns an error if a route of the roadmap breaks a rule.
	Bars       func(v *path.Vehicle, corners []geom.Vec) error
	finder     *zone.Finder
	refusal    error
	hindrances *Hindrances

	Effort  Effort
	Without hybridastar.Heuristics
}

// Guess is a finely sampled motion in the model's own states and inputs, in the world's local frame.
// It starts exactly at the start, keeps the limits and nearly obeys the dynamics. It has a sample at
// rest at each change of gear, two equal ones for each wait, and its marks.
type Guess struct {
	traj.Trajectory
	Cost float64 // estimated seconds once optimised, or 0 if that is unknown
	// Relaxed means that it overlaps obstacles or misses the goal a little, so that it may well come to nothing.
	Relaxed bool
}

// Search is an anytime search for one problem, which is run a slice at a time.
type Search struct {
	Problem
	pool    *Pool
	checker collision.Checker
	traffic collision.Traffic
	trees   hybridastar.Search
	setup   hybridastar.Problem
	poses   []motion.Pose
	guide   guide

	// exact is nil, unless this is its relaxation. That lets the vehicle overlap a little, which makes a
	// tight place easy; and given the right way through it, the solver is far quicker to find the room.
	exact *Search
	kind  relaxation
	progress
}

// progress is how far a search has got.
type progress struct {
	lowerBound float64
	// overhead is what its best path spends on speeding up, slowing down and steering, beyond the bound's one ramp. Any other would need as much.
	overhead float64
	slice    int // the work that it gets next
	// Its priority stays at the lower bound until this much work is done, and near it until that much.
	sureWork, likelyWork int
	begun                int // the work when its trees were planted
	seed                 uint64
	inTime               bool  // the trees heed the moving obstacles
	rounds               int   // of guesses, or of relaxations
	impasse              error // where the first search along a line stuck
	harvested            []float64
	given                []hybridastar.Path // without their steps
}

// Work is what it has done so far, in units of about 50 ns.
func (s *Search) Work() int { return s.checker.Work }

// Allowance is the work that a route of its length may take beyond the usual budget.
func (s *Search) Allowance() int { return allowedSlices * max(s.slice-sliceWork, 0) }

// Unrouted returns an error if the disc has no route, so that a path is unlikely.
func (s *Search) Unrouted() error {
	if s.setup.Vehicle != nil && s.Follow.Line == nil && !s.guide.routed {
		return errNoOther
	}
	return nil
}

// TopSpeed is that of a world's vehicle in any gear, or +Inf if that is unknown.
func TopSpeed(w *world.World) float64 {
	if k := w.Kinematics(); k != nil {
		return path.NewVehicle(w, k).Fastest
	}
	return math.Inf(1)
}

// Priority is the cost above which an answer makes more of this search worth its while. It starts at
// a lower bound, and grows with the work done: the paths that are left to find lie in an area that
// grows as the square of their detour. In the end it is beyond any answer, and only tells whose turn it is.
func (s *Search) Priority() float64 {
	work, e, v := s.checker.Work, &efforts[s.Effort], s.setup.Vehicle
	switch {
	case s.exact != nil && s.exact.Work() < s.exact.guide.firstSlice/easyShare:
		return LastResort
	case work < s.sureWork:
		return s.lowerBound
	case work < s.likelyWork:
		return nearlyDirect * s.lowerBound
	case s.inTime || work-s.likelyWork > e.mostWork || s.Without&hybridastar.Rivals != 0:
		return LastResort + float64(work)
	}
	stride := max(v.Stride/v.Fastest, s.lowerBound/mostStrides)
	overhead := min(s.overhead, max(usualOverhead*stride, s.lowerBound))
	return max(nearlyDirect*s.lowerBound, s.lowerBound+overhead+stride*math.Sqrt(usualDetour*usualDetour+float64(work-s.likelyWork)/e.area))
}

// Run searches for a slice of work, or until its Priority passes its own best path or the cost expected
// of other guesses. It ignores paths that cannot beat the incumbent's cost. It returns its new guesses,
// best first. An error means that there will be no more, and tells a user why.
func (s *Search) Run(ctx context.Context, incumbent, expected float64) ([]Guess, error) {
	var guesses []Guess
	switch {
	case s.setup.Vehicle == nil:
		return []Guess{{Trajectory: s.blend()}}, errNoOther
	case s.Follow.Line != nil:
		return s.runLine(ctx)
	case s.seed == 0 && s.exact != nil:
		if !s.beginRelaxed(ctx) {
			return nil, errNoOther
		}
		return nil, nil
	case s.seed == 0:
		s.seed++
		guesses = s.nearMiss()
	case expected > disappointing*s.best():
		if !s.widen(math.IsInf(expected, 1)) {
			return nil, errNoOther
		}
	}
	s.trees.Bound(incumbent * s.setup.Spread)
	if s.inTime || s.exact != nil {
		s.trees.Bound(expected / clearlyBetter)
	}
	before := s.checker.Work
	outcome := s.grow(ctx, expected)
	spent, wasInTime := s.checker.Work-before, s.inTime
	guesses = append(guesses, s.harvest(ctx, math.IsInf(expected, 1))...)
	if s.inTime != wasInTime {
		return guesses, nil
	}
	return guesses, s.afterSlice(ctx, outcome, spent, expected)
}

// grow runs the trees for a slice.
func (s *Search) grow(ctx context.Context, expected float64) hybridastar.Outcome {
	e := &efforts[s.Effort]
	for limit := s.checker.Work + s.slice; ; {
		stride := max(e.base/3, (s.checker.Work-s.sureWork)/8)
		switch outcome := s.trees.Run(ctx, min(s.checker.Work+stride, limit)); outcome {
		case hybridastar.OutOfMemory:
			s.restart()
		case hybridastar.FirstPath:
			s.allowRivals()
		case hybridastar.Exhausted:
			return outcome
		}
		if paths := s.trees.Paths(); len(paths) > 0 {
			s.overhead = paths[0].Cost - s.setup.Vehicle.Cruising(paths[0].Steps) - s.setup.Vehicle.Ramp(motion.Forward)
		}
		if s.checker.Work >= limit || s.Priority() >= min(expected, s.best()) || ctx.Err() != nil {
			return hybridastar.OutOfWork
		}
	}
}

// best is the cost of the trees' best path.
func (s *Search) best() float64 {
	if paths := s.trees.Paths(); len(paths) > 0 {
		return paths[0].Cost
	}
	return math.Inf(1)
}

// allowRivals sets how long to go on from now. There are the more classes of path to find, the more
// obstacles there are, and the harder the first was to find.
func (s *Search) allowRivals() {
	e, work, obstacles := &efforts[s.Effort], s.checker.Work, float64(len(s.World.Obstacles.All))
	clutter, base := min(max(obstacles*obstacles/plainScene, 1), e.clutter), e.base<<(2*s.rounds)
	s.sureWork, s.likelyWork = work+base, work+base+int((clutter-1)*float64(e.base)+e.share*float64(work-s.begun))
}

// restart grows new trees, with other random moves than the last.
func (s *Search) restart() {
	s.trees.Reset(s.setup, s.seed)
	s.begun = s.checker.Work
	s.seed++
	if s.inTime {
		s.trees.SearchInTime()
	}
}

// widen takes an interest in worse paths, or in less relaxed ones, for when the solver could make little of
// those given. It reports false if it has done so too often.
func (s *Search) widen(unanswered bool) bool {
	if s.rounds++; s.exact != nil && s.rounds < len(overlaps) {
		s.relax()
		return true
	}
	s.setup.Spread += spreadPerRound
	s.setup.Caution *= cautionPerRound
	s.setup.Leniency *= cautionPerRound
	if gentler := s.setup.Vehicle.Gentler(curvaturePerRound); unanswered && gentler != s.setup.Vehicle {
		s.setup.Vehicle, s.given = gentler, s.given[:0]
		s.restart()
	}
	s.trees.Problem = s.setup
	s.trees.Forget()
	return s.exact == nil && s.rounds < mostRounds
}

// afterSlice decides how the search goes on, or says why it cannot.
func (s *Search) afterSlice(ctx context.Context, outcome hybridastar.Outcome, spent int, expected float64) error {
	startStops, goalStops := s.trees.CanStop()
	hopeless := s.checker.Work > hopelessWork && (!startStops || !goalStops || !s.guide.routed && s.exact == nil)
	hopeless = hopeless || float64(s.checker.Work) > confinedWork+workPerRation*s.setup.Vehicle.Ration() && s.Effort != Best && s.trees.Confined()
	switch exhausted := outcome == hybridastar.Exhausted; {
	case exhausted && (len(s.trees.Paths()) > 0 || s.trees.HasDeferred()): // nothing that is left can beat the best
		s.lowerBound = max(s.lowerBound, disappointing*min(expected, s.best())+1e-6)
	case len(s.trees.Paths()) > 0:
	case !exhausted && spent < s.slice:
	case s.Intrusive && len(s.given) == 0 && s.overlapMore(ctx):
	case hopeless || exhausted:
		return s.Failure(true)
	case s.exact == nil && s.reroute(ctx):
	default:
		s.slice = min(2*s.slice, longestSlice+s.guide.firstSlice)
	}
	return nil
}

// blend is the guess of a model that has no kinematics: its states run evenly from one target to the next.
func (s *Search) blend() traj.Trajectory {
	w := s.World
	whole := traj.Trajectory{T: []float64{0}, X: [][]float64{w.Start}}
	for i, target := range append(s.Via[:len(s.Via):len(s.Via)], w.Goal) {
		leg := w.Asking(w.From(whole.X[len(whole.U)]).To(target))
		next := path.Blend(leg, max(4*w.Traits.RiseTime, 1))
		if i < len(s.Via) {
			next.Marks = []int{len(next.U)}
		}
		whole = traj.Join(whole, next)
	}
	if s.Approach != 0 {
		whole.Marks = append(whole.Marks, w.ApproachKnot(whole))
	}
	return whole
}
