package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/hybridastar"
)

// pass is one search over configurations, with one margin. It can be run a slice of work at a time.
type pass struct {
	problem hybridastar.Problem
	effort  effort
	checker collision.Checker
	traffic collision.Traffic
	trees   hybridastar.Search

	seed     uint64
	inTime   bool    // the trees heed the moving obstacles
	route    float64 // the length of the roadmap's
	direct   float64 // a path that costs less is nearly direct
	bound    float64 // no path that costs this much is of interest
	outcome  hybridastar.Outcome
	workDone int                // before the paths were harvested
	given    []hybridastar.Path // without their steps
}

// begin starts on a problem, with the checker as it is.
func (p *pass) begin(problem hybridastar.Problem, e effort, route, bound float64) {
	problem.Checker, problem.Traffic = &p.checker, &p.traffic
	p.problem, p.effort, p.route, p.bound = problem, e, route, bound
	p.seed, p.inTime, p.outcome, p.workDone, p.given = 0, false, hybridastar.OutOfWork, 0, p.given[:0]
	p.traffic.Reset(&p.checker)
	p.restart()
}

// restart grows new trees, with other random moves than the last.
func (p *pass) restart() {
	p.trees.Reset(p.problem, p.seed)
	if p.seed++; p.inTime {
		p.trees.SearchInTime()
	}
	p.trees.Bound(p.bound)
}

// widen takes an interest in worse paths, for when the solver could make nothing of those given.
func (p *pass) widen() {
	p.problem.Spread += spreadPerRound
	p.problem.Caution *= cautionPerRound
	p.problem.Leniency *= cautionPerRound
	p.effort.base *= basePerRound
	p.trees.Problem, p.bound = p.problem, math.Inf(1)
	p.trees.Forget()
}

// takeRisks starts again with less allowance for the clock's error, if that may be why there is no path.
func (p *pass) takeRisks() {
	if p.inTime && p.problem.Caution > leastCaution {
		p.problem.Caution *= cautionPerRound * cautionPerRound
		p.restart()
	}
}

// search returns up to n new paths, best first. It returns none if it has found none within so much work.
func (p *pass) search(ctx context.Context, n, work int) []hybridastar.Path {
	limit := p.checker.Work + work
	paths, unhindered := p.explore(ctx, n, limit)
	if p.traffic.Any() && !p.inTime && !math.IsInf(unhindered, 1) && (len(paths) == 0 || paths[0].Cost > clearlyBetter*unhindered) {
		if p.inTime = true; len(paths) > 0 {
			p.bound, limit = paths[0].Cost/clearlyBetter, p.checker.Work+max(dodgingWork, p.effort.base)
		}
		p.trees.SearchInTime()
		p.trees.Bound(p.bound)
		dodging, _ := p.explore(ctx, n, limit)
		paths = append(dodging, paths...)
		slices.SortStableFunc(paths, byCost)
	}
	if len(paths) > 0 && len(paths[0].Steps) > longPath {
		n = 1
	}
	paths = paths[:min(len(paths), n)]
	for _, found := range paths {
		p.given = append(p.given, hybridastar.Path{Cost: found.Cost, Class: found.Class})
	}
	return paths
}

// explore grows the trees until some time after they have a path, and harvests them.
func (p *pass) explore(ctx context.Context, n, limit int) (paths []hybridastar.Path, unhindered float64) {
	for len(p.trees.Paths()) == 0 {
		if p.outcome = p.trees.Run(ctx, limit); p.outcome == hybridastar.OutOfMemory {
			p.restart()
		} else if p.outcome != hybridastar.FirstPath {
			return nil, math.Inf(1)
		}
	}
	for first := p.checker.Work; p.checker.Work < first+p.workForRivals(&p.trees.Paths()[0], first) && ctx.Err() == nil; {
		if p.trees.Run(ctx, p.checker.Work+p.effort.base/3) != hybridastar.OutOfWork {
			break
		}
	}
	p.workDone = p.checker.Work
	return p.harvest(ctx, n)
}

// workForRivals is how long to go on after the first path. There are the more classes of path to find, the
// more obstacles there are, the harder that one was, and the longer a detour the best one is.
func (p *pass) workForRivals(best *hybridastar.Path, first int) int {
	switch {
	case len(best.Steps) > longPath:
		return 0
	case best.Cost < p.direct:
		return p.effort.base
	}
	obstacles, detour := float64(len(p.checker.World().Obstacles.All)), -p.route
	for i := range best.Steps {
		detour += best.Steps[i].Distance()
	}
	clutter := min(max(obstacles*obstacles/plainScene, 1), p.effort.clutter)
	detour = min(max(detour/p.problem.Vehicle.Stride, 0), longestDetour)
	return int(clutter*float64(p.effort.base) + p.effort.share*float64(first) + p.effort.area*max(detour*detour-usualDetour*usualDetour, 0))
}

// harvest shortens and schedules the best paths of the trees. It returns those that are new, best
// first, and the least cost of any without the moving obstacles.
func (p *pass) harvest(ctx context.Context, n int) (paths []hybridastar.Path, unhindered float64) {
	unhindered = math.Inf(1)
	found := p.trees.Paths()
	worst := p.problem.Spread*found[0].Cost + p.problem.Vehicle.Ramp(motion.Forward)/2
	var candidates []hybridastar.Path
	steps := 0
	for i, raw := range found[:min(len(found), n+p.effort.spare+len(p.given))] {
		if steps += len(raw.Steps); i > 0 && (raw.Cost > worst || steps > longPath*p.effort.spare) || ctx.Err() != nil {
			break
		}
		short := p.trees.Shorten(ctx, raw, max(min(p.effort.passes, p.effort.passes*longPath/max(len(raw.Steps), 1)), 1))
		unhindered = min(unhindered, short.Cost)
		if p.traffic.Any() && !short.Scheduled && !p.trees.Schedule(&short) {
			if !p.problem.Intrusive {
				continue
			}
			short.Cost *= unscheduledPenalty
		}
		candidates = append(candidates, short)
	}
	slices.SortStableFunc(candidates, byCost)
	// Failing a new class, another path of an old one may yet suit the solver better.
	if paths = p.unseen(candidates, func(a, b *hybridastar.Path) bool { return a.Class.Like(&b.Class) }); len(paths) == 0 {
		paths = p.unseen(candidates, func(a, b *hybridastar.Path) bool { return math.Abs(a.Cost-b.Cost) < 1e-6 })
	}
	return paths, unhindered
}

func byCost(a, b hybridastar.Path) int { return cmp.Compare(a.Cost, b.Cost) }

// unseen returns the candidates that are not the same as an earlier one, or as one given before.
func (p *pass) unseen(candidates []hybridastar.Path, same func(a, b *hybridastar.Path) bool) (paths []hybridastar.Path) {
	for _, candidate := range candidates {
		known := func(old hybridastar.Path) bool { return same(&candidate, &old) }
		if !slices.ContainsFunc(p.given, known) && !slices.ContainsFunc(paths, known) {
			paths = append(paths, candidate)
		}
	}
	return paths
}
