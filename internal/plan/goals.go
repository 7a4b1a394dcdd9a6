package plan

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

const (
	// mostCompared is how many goals are searched for, besides those to which no way is found.
	mostCompared = 5
	// Each of those searches gets this share of the budget. A goal that needs more is tried if no other will do.
	comparingPatience = 0.01
	// A second goal is planned for if its guess costs at most this many times the first's.
	closeCall = 1.08
)

// candidate is one of several goals.
type candidate struct {
	world *world.World
	guess search.Guess // its Cost is +Inf until one has been found
	ends  *ends        // nil until they have been inspected
}

// planToAny plans for the best of the world's goals.
func (p *Planner) planToAny(ctx context.Context, w *world.World, own *traj.Trajectory) Outcome {
	if own != nil {
		if o := p.planTo(ctx, w.Choosing(verify.NearestGoal(w, own.X[len(own.U)])), own, false); o.Found {
			return o
		}
	}
	var best, failed Outcome
	var reason failure.Reason
	candidates, bestGuess := p.compare(ctx, w), 0.0
	for i, c := range candidates {
		var guess *traj.Trajectory
		if done := best.Found && best.Report.Verdict() == verify.Clear; done && (i > 1 || c.guess.Cost > closeCall*bestGuess || c.guess.T == nil) || i > 0 && ctx.Err() != nil {
			break
		} else if done {
			guess = &c.guess.Trajectory
		} else if best.Found && c.ends != nil && c.ends.goalIsTight {
			continue
		}
		o := p.planTo(ctx, c.world, guess, false)
		reason = failure.OfEither(reason, cmp.Or(o.Reason, failure.Undecided))
		switch {
		case !o.Found && i == 0:
			failed = o
		case o.Found && (!best.Found || o.Report.Verdict() > best.Report.Verdict() || o.Report.Verdict() == best.Report.Verdict() && o.Cost < best.Cost):
			best, bestGuess = o, c.guess.Cost
		default:
			p.hasMemory = false
		}
	}
	if !best.Found && p.options.Intrusive && ctx.Err() == nil {
		best = p.planTo(ctx, candidates[0].world, nil, true)
	}
	if best.Found {
		return best
	}
	failed.Reason = reason
	failed.Message = fmt.Sprintf("no trajectory to any of the %d goals was found. For goals[%d], %s", len(candidates), candidates[0].world.GoalIndex, failed.Message)
	return failed
}

// compare searches for the goals in the order of their estimates, while those promise better than has been
// found. It returns all of them: those with a guess first, and those that overlap an obstacle last.
func (p *Planner) compare(ctx context.Context, w *world.World) (candidates []candidate) {
	defer func(began time.Time) { p.stats.Search += time.Since(began) }(time.Now())
	const tight, blocked = 1, 2
	found, least, standing := 0, math.Inf(1), map[*world.World]int{}
	for _, choice := range p.searcher.Choices(ctx, w) {
		c := candidate{world: w.Choosing(choice.Goal), guess: search.Guess{Cost: math.Inf(1)}}
		if found < mostCompared && choice.Seconds < least && ctx.Err() == nil {
			switch c.ends = new(p.inspectEnds(c.world)); {
			case c.ends.collision != "":
				standing[c.world] = blocked
			case c.ends.goalIsTight:
				standing[c.world] = tight
			default:
				p.searcher.Reset(c.ends.forSearch(c.world), search.Options{Margin: c.ends.searchMargin, Thoroughness: max(int(p.options.Effort)-1, 0), Patience: comparingPatience})
				if guesses, err := p.searcher.Next(ctx, 1); err == nil {
					c.guess = guesses[max(slices.IndexFunc(guesses, func(g search.Guess) bool { return !g.Doubtful }), 0)]
					found, least = found+1, min(least, c.guess.Cost)
				}
			}
		}
		candidates = append(candidates, c)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(standing[a.world], standing[b.world]), cmp.Compare(a.guess.Cost, b.guess.Cost))
	})
	return candidates
}
