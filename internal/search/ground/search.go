package ground

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/guess"
	"github.com/obca/obca/internal/search/profile"
	"github.com/obca/obca/internal/search/room"
	"github.com/obca/obca/internal/world"
)

// Budgets count work, never time, so that the same input gives the same guesses. A unit of work
// takes about 50 ns.
const (
	maxWork   = 20_000_000
	maxNodes  = 400_000 // in both trees: about 50 MB
	maxCalls  = 6
	bluntWork = 40_000 // without a path, after which the field is sharpened
)

// effort is how long a search goes on after its first path.
type effort struct {
	base    int     // units of work
	clutter float64 // times at most this among many obstacles
	factor  float64 // and this share of what the first path took
	spread  float64 // routes up to this many times the best price are of interest
	passes  int     // of shortcutting
}

var efforts = [3]effort{{1000, 3, 0.2, 1.15, 2}, {2000, 32, 1, 1.25, 3}, {400_000, 2, 3, 1.4, 6}}

// Search finds guesses for one world at a time, and keeps its memory for the next.
type Search struct {
	rig
	world   *world.World
	options guess.Options
	effort  effort
	room    room.Room
	field   room.Field
	disc    room.Disc
	movers  guess.Movers

	start  end
	finish tally
	goals  []state
	trees  [2]tree

	grain       float64 // no point moves farther between two tests that do not prove the way free
	leniency    float64 // radians by which a trailer may miss, for each trailer length driven
	berth       float64 // extra margin to moving obstacles, for a pace that is only estimated
	pace        float64 // how much longer than its price a path is taken to last, for the same reason
	unavoidable float64 // how far inside the margin an intrusive route is sure to get
	timed       bool    // the start's tree knows the time
	calls       int
	failure     error
	aimed       int
	sharpenAt   int
	scanned     int

	pool, polished pool
	given          []route // without their steps
	landmarks      []room.Point

	words          []curves.Word
	shots          []shot
	link, scratch  []step
	rest           []end
	draft, beeline route

	course              profile.Course
	places              []place
	crossing            crossing
	occupied            [][2]float64 // the spans of time in which the goal is
	kept                []profile.Mark
	posed, stationPoses []geom.Pose
	times               []float64
}

// Reset starts on a world whose vehicle is steered or a differential drive.
func (s *Search) Reset(w *world.World, o guess.Options) {
	s.world, s.options, s.rig = w, o, newRig(w)
	s.effort = efforts[min(max(o.Thoroughness, 0), len(efforts)-1)]
	s.calls, s.failure, s.aimed, s.scanned, s.timed = 0, nil, 0, 0, false
	s.given = s.given[:0]
}

// prepare does the work that the first call shares with later ones.
func (s *Search) prepare() error {
	if s.fastest == 0 && !s.spins {
		return guess.ErrImmobile
	}
	s.fastest = max(s.fastest, 1e-6)
	s.room.Reset(s.world, s.options.Margin, max(s.stride, 0.5*s.size))
	s.movers.Reset(s.world, 0.15*s.size)
	s.disc = s.room.Inscribed(0)
	// A body without width needs some margin, or no test would see it cross a wall without width.
	s.room.Margin = max(s.room.Margin, 0.002*s.size-s.disc.Radius)
	if err := s.placeEnds(); err != nil {
		return err
	}
	s.grain = 0.006 * s.size
	if s.options.Intrusive {
		s.allowOverlap()
	} else if err := s.parted(s.room.Margin); err != nil {
		return err
	} else {
		s.grain = min(s.grain, max(s.disc.Radius+s.room.Margin, 1e-4*s.size))
	}
	s.leniency = 0.12
	s.markObstacles()
	s.plant()
	return nil
}

// plant starts both trees, and the field that guides them.
func (s *Search) plant() {
	s.field.Reset(&s.room, s.disc, [2]room.Point{s.discAt(s.start.state), s.discAt(s.goals[0])}, 0.25*s.stride)
	s.sharpenAt = s.work() + bluntWork
	s.replant()
}

func (s *Search) replant() {
	s.trees[0].reset(false)
	s.trees[0].addRoot(s.start)
	s.trees[1].reset(true)
	for _, goal := range s.goals {
		s.trees[1].addRoot(end{goal, s.finish})
	}
	s.pool.reset()
}

func (s *Search) work() int { return s.room.Work + s.movers.Work + s.scanned/4 }

// worthwhile is the price above which a path is of no interest.
func (s *Search) worthwhile() float64 {
	return s.pool.best()*(s.effort.spread+0.15*float64(s.calls-1)) + 0.5*s.gearing[forward].ramp
}

// Next returns guesses that it has not given before, best first: up to n from the trees, and the
// first time perhaps some beelines, unless n is 1.
func (s *Search) Next(ctx context.Context, n int) ([]guess.Guess, error) {
	if s.calls++; s.calls == 1 {
		s.failure = s.prepare()
	} else {
		s.startAfresh()
		s.leniency *= 0.4
	}
	if s.failure != nil {
		return nil, s.failure
	}
	guesses, err := s.search(ctx, n)
	if err == nil && s.movers.Any() && !s.timed && s.heldUp(guesses) {
		guesses, err = s.searchInTime(ctx, n, guesses)
	}
	if err != nil {
		return nil, err
	}
	if len(guesses) == 0 {
		s.failure = s.diagnose()
		return nil, s.failure
	}
	byCost := func(a, b guess.Guess) int { return cmp.Compare(a.Cost, b.Cost) }
	slices.SortStableFunc(guesses, byCost)
	if guesses = guesses[:min(n, len(guesses))]; s.calls == 1 && n > 1 {
		guesses = s.addBeelines(guesses)
		slices.SortStableFunc(guesses, byCost)
	}
	return guesses, nil
}

func (s *Search) search(ctx context.Context, n int) ([]guess.Guess, error) {
	if s.calls > maxCalls {
		return nil, nil
	}
	if s.options.Intrusive && s.calls == 1 {
		if err := s.intrude(ctx); err != nil {
			return nil, err
		}
		return s.harvest(ctx, n)
	}
	// A price is only an estimate, so a thorough search keeps what a brisk one would have given.
	var early []guess.Guess
	if thorough := s.effort; s.calls == 1 && thorough == efforts[2] {
		s.effort = efforts[1]
		var err error
		if early, err = s.exploreAndHarvest(ctx, n/3); err != nil {
			return nil, err
		}
		s.effort = thorough
		s.unshelve()
	}
	guesses, err := s.exploreAndHarvest(ctx, n-len(early))
	return append(early, guesses...), err
}

func (s *Search) exploreAndHarvest(ctx context.Context, n int) ([]guess.Guess, error) {
	if err := s.explore(ctx, maxWork); err != nil {
		return nil, err
	}
	return s.harvest(ctx, n)
}

// intrude allows ever deeper overlap until there is a path.
func (s *Search) intrude(ctx context.Context) error {
	for deeper := 0.02 * s.size; ; deeper *= 3 {
		if err := s.explore(ctx, s.work()+maxWork/20); err != nil || len(s.pool.routes) > 0 || deeper > 1e3*s.size {
			return err
		}
		s.room.Margin -= deeper
		s.plant()
	}
}

// explore grows the trees until some time after the pool has a route, or up to a limit of work.
func (s *Search) explore(ctx context.Context, limit int) error {
	begun, found := s.work(), false
	for turn := 0; s.work() < limit && len(s.trees[0].nodes)+len(s.trees[1].nodes) < maxNodes; turn++ {
		if turn%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if s.work() > s.sharpenAt && len(s.pool.routes)+len(s.given) == 0 && !s.timed {
			// Trees that a gap too narrow has misled are quicker grown again than corrected.
			if s.sharpenAt = math.MaxInt; s.field.Sharpen() > 0.25*s.stride {
				s.replant()
			}
		}
		t := s.nextTree(turn)
		// A tree that has run out has tried its finest moves, so no path can lead through it.
		if !s.grow(t) && (!found || !s.grow(s.other(t))) {
			break
		}
		if !found && len(s.pool.routes) > 0 {
			found = true
			// The more obstacles there are, the more kinds of route there are to find.
			clutter := min(max(float64(len(s.landmarks)*len(s.landmarks))/16, 1), s.effort.clutter)
			more := clutter*float64(s.effort.base<<(2*min(s.calls-1, 3))) + s.effort.factor*float64(s.work()-begun)
			limit = min(limit, s.work()+int(more))
		}
	}
	return nil
}

// nextTree favours the tree that is more hemmed in, as its way out is the hard part.
func (s *Search) nextTree(turn int) *tree {
	hemmed := &s.trees[1]
	if s.timed || s.trees[0].open[0].Len() < hemmed.open[0].Len() {
		hemmed = &s.trees[0]
	}
	if turn%4 == 1 {
		return s.other(hemmed)
	}
	return hemmed
}

func (s *Search) diagnose() error {
	switch {
	case s.calls > 1:
		return guess.ErrNoOther
	case s.timed:
		return guess.ErrTraffic
	case !s.trees[0].stopped:
		return guess.ErrTooFast
	case !s.trees[1].stopped:
		return guess.ErrNoRunUp
	}
	return guess.ErrExhausted
}
