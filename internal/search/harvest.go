package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/hybridastar"
)

// harvest shortens, schedules and times the trees' best new paths. Those of a class that has been given
// count only if they are clearly better, or if there is nothing else to try.
func (s *Search) harvest(ctx context.Context, desperate bool) (guesses []Guess) {
	paths, unhindered := s.shortened(ctx)
	slices.SortStableFunc(paths, func(a, b hybridastar.Path) int { return cmp.Compare(a.Cost, b.Cost) })
	if !s.inTime && s.traffic.Any() && !math.IsInf(unhindered, 1) && (len(paths) == 0 || paths[0].Cost > clearlyBetter*unhindered) {
		s.inTime, s.sureWork = true, s.checker.Work+max(dodgingWork, efforts[s.Effort].base)
		s.trees.SearchInTime()
	}
	give := func(same func(a, b *hybridastar.Path) bool) {
		for _, p := range paths {
			if len(guesses) < efforts[s.Effort].guesses && !slices.ContainsFunc(s.given, func(old hybridastar.Path) bool { return same(&p, &old) }) {
				s.given, guesses = append(s.given, hybridastar.Path{Cost: p.Cost, Class: p.Class}), append(guesses, s.guess(p, s.exact != nil))
			}
		}
	}
	give(func(p, old *hybridastar.Path) bool {
		return p.Class.Like(&old.Class) && clearlyBetter*p.Cost > old.Cost
	})
	if len(guesses) == 0 && desperate {
		give(func(p, old *hybridastar.Path) bool { return math.Abs(p.Cost-old.Cost) < 1e-6 })
	}
	return guesses
}

// shortened returns the paths that are of interest, and the least cost of any without the moving obstacles.
func (s *Search) shortened(ctx context.Context) (paths []hybridastar.Path, unhindered float64) {
	e, steps := &efforts[s.Effort], 0
	unhindered = math.Inf(1)
	worst := s.setup.Spread*s.best() + s.setup.Vehicle.Ramp(motion.Forward)/2
	for i, p := range s.trees.Paths() {
		steps += len(p.Steps)
		if i > 0 && (p.Cost > worst || steps > longPath*e.spare) || i == e.guesses+e.spare+len(s.given) || ctx.Err() != nil {
			break
		}
		if slices.Contains(s.harvested, p.Cost) && !p.Scheduled {
			continue
		}
		s.harvested = append(s.harvested, p.Cost)
		passes := max(min(e.passes, e.passes*longPath/max(len(p.Steps), 1)), 1)
		if s.Without&hybridastar.Shortcuts != 0 {
			passes = 0
		}
		p = s.trees.Shorten(ctx, p, passes)
		unhindered = min(unhindered, p.Cost)
		if s.traffic.Any() && !p.Scheduled && !s.trees.Schedule(&p) {
			if !s.Intrusive {
				continue
			}
			p.Cost *= unscheduledPenalty
		}
		paths = append(paths, p)
	}
	return paths, unhindered
}

func (s *Search) guess(p hybridastar.Path, relaxed bool) Guess {
	marks := len(s.Via)
	if s.Approach != 0 {
		marks++
	}
	return Guess{s.setup.Vehicle.Trajectory(s.setup.Start, s.goal().Projection, p.Steps, marks, p.Scheduled), p.Cost, relaxed}
}
