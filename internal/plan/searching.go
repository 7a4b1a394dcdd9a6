package plan

import (
	"math"
	"slices"
	"time"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/rule"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// searching is the job that runs a search, a slice at a time, and queues its guesses.
type searching struct {
	*variant
	problem search.Problem
	search  *search.Search // nil until it has been prepared
	// auxiliary means that another search speaks for the variant: this one has no relaxation, and its failure says nothing.
	auxiliary bool
	// before, if it is not nil, leads from the variant's start to the problem's.
	before *traj.Trajectory
}

func (s *scheduler) newSearching(v *variant, w *world.World, margin float64) *searching {
	problem := search.Problem{World: w, Margin: margin, Intrusive: v.concession&contact != 0, Effort: s.options.Effort, Without: s.options.Without}
	rule.Guide(&problem)
	return &searching{variant: v, problem: problem}
}

// addSearches queues the search from a variant's start, and that from where its stop ends.
func (s *scheduler) addSearches(v *variant) {
	s.transcribe(v.world)
	s.searched = append(s.searched, v)
	s.searchAfterStop(v)
	if s.overshoot.seconds > 0 && v.concession&contact == 0 {
		v = &variant{world: v.world, ends: v.ends, concession: v.concession | unplannedStop}
	}
	s.add(s.newSearching(v, v.ends.forSearch(v.world), v.ends.searchMargin))
}

func (j *searching) outlook(*scheduler) outlook {
	if j.search == nil {
		return outlook{j.concession, 0}
	}
	return outlook{j.concession, j.search.Priority()}
}

func (j *searching) run(s *scheduler) {
	defer func(began time.Time) { s.stats.Search += time.Since(began) }(time.Now())
	var err error
	switch {
	case j.search == nil:
		err = j.prepare(s)
	case float64(s.spent[j.concession]) < s.budget:
		err = j.slice(s)
	default:
		err = j.search.Failure(false)
	}
	if err == nil {
		s.add(j)
	} else if !j.auxiliary {
		s.goalOf(j.variant).failure = err
	}
}

func (j *searching) prepare(s *scheduler) (err error) {
	if j.search, err = s.searches.Start(s.ctx, j.problem); err != nil {
		return err
	}
	s.spent[j.concession] -= int(float64(j.search.Allowance()) * s.budget / search.UsualWork)
	if j.auxiliary {
		return j.search.Unrouted()
	}
	for _, relaxed := range j.search.Relaxations() {
		s.add(&searching{variant: j.variant, search: relaxed, auxiliary: true})
	}
	return nil
}

func (j *searching) slice(s *scheduler) error {
	incumbent := math.Inf(1)
	if s.incumbent.usable {
		incumbent = s.cutoff.seconds
	}
	expected, work := incumbent, j.search.Work()
	for _, queued := range s.queue {
		if solve, ok := queued.(*solving); ok && solve.concession == j.concession {
			expected = min(expected, solve.guess.Cost)
		}
	}
	guesses, err := j.search.Run(s.ctx, incumbent, expected)
	s.spend(j.concession, j.search.Work()-work)
	s.workers[0].logf("a search of goal %d has done %d units of work, and goes on for answers over %.4g s", j.world.GoalIndex, j.search.Work(), j.search.Priority())
	for _, guess := range guesses {
		if slices.Contains(j.guessed, guess.Cost) { // two searches may find one path
			continue
		}
		j.guessed = append(j.guessed, guess.Cost)
		s.workers[0].logf("it has a guess of %.2f s; relaxed: %t", guess.Cost, guess.Relaxed)
		if j.before != nil {
			guess.Trajectory, guess.Cost = traj.Join(*j.before, guess.Trajectory), j.before.Duration()+guess.Cost
		}
		s.add(&solving{variant: j.variant, guess: guess})
	}
	return err
}
