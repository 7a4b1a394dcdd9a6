package bench

import (
	"context"
	"runtime"
	"sync"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// timing is what is measured of one set.
type timing struct {
	total, search, solve, verify, iterations, duration sample
	baseline, baselineIterations                       sample
	coldTotal, coldBeyond, peak                        sample
	referee
}

// Speed times the paper's problems, here and in new processes of the program, against IPOPT.
func (r *Run) Speed(ctx context.Context, program string) error {
	sets := r.paperSets()
	timings := make([]timing, len(sets))
	measure := func(step func(t *timing, s *scenario.Scenario) error) error {
		for i, set := range sets {
			if err := r.each(ctx, len(set.problems), func(p int) error { return step(&timings[i], set.problems[p].Scenario) }); err != nil {
				return err
			}
		}
		return nil
	}
	// Memory comes first, while this process is small: a child's peak includes its parent's.
	if err := measure(func(t *timing, s *scenario.Scenario) error { return t.measurePeak(ctx, program, s) }); err != nil {
		return err
	}
	if err := measure(func(t *timing, s *scenario.Scenario) error { return t.measureTimes(ctx, program, s) }); err != nil {
		return err
	}
	reuse := newTable("A reused Planner with one worker", "set", "ms", "allocations", "kB allocated", "two planners' throughput")
	for _, set := range sets {
		if err := measureReuse(ctx, set, reuse); err != nil {
			return err
		}
	}
	if err := r.print(append(speedTables(sets, timings), reuse)...); err != nil {
		return err
	}
	return r.noteIPOPT()
}

func (t *timing) measurePeak(ctx context.Context, program string, s *scenario.Scenario) error {
	c, err := planCold(ctx, program, s)
	t.peak.add(c.peakMB)
	return err
}

// measureTimes takes both sides of every ratio on one problem, so that a drift in the machine's speed cancels.
func (t *timing) measureTimes(ctx context.Context, program string, s *scenario.Scenario) error {
	runtime.GC() // of what the comparisons left behind
	result, err := planOK(ctx, s)
	if err != nil {
		return err
	}
	t.total.add(result.Stats.TotalMS)
	t.search.add(result.Stats.SearchMS)
	t.solve.add(result.Stats.SolveMS)
	t.verify.add(result.Stats.VerifyMS)
	t.iterations.add(float64(result.Stats.Iterations))
	t.duration.add(result.Duration)
	c, err := planCold(ctx, program, s)
	if err != nil {
		return err
	}
	t.coldTotal.add(c.Stats.TotalMS)
	t.coldBeyond.add(c.beyondMS)
	if !hasIPOPT() {
		return nil
	}
	base, err := baseline(ctx, s)
	if err != nil {
		return err
	}
	if base.Converged {
		t.baseline.add(1e3 * base.Solve.Seconds())
		t.baselineIterations.add(float64(base.Iterations))
	}
	return t.judge(ctx, s)
}

func speedTables(sets []*set, timings []timing) []*table {
	whole := newTable("The whole plan with default options, in ms",
		"set", "plans", "mean", "p50", "p90", "p99", "slowest÷mean", "search", "solve", "verify", "iterations", "manoeuvre s")
	process := newTable("A new process for each plan", "set", "total_ms", "ms beyond that", "peak MB, at most")
	paper := newTable("Against the paper's method on IPOPT", "set", "converged", "ms in IPOPT", "iterations", "ratio", "ratio, new process")
	solvers := newTable("IPOPT, from our solution of the same program",
		"set", "solves", "left out", "our dual residual: p50", "p90", "IPOPT's: p50", "p90", "cost that it gains: p50", "p90", "most")
	for i, t := range timings {
		name, mean := sets[i].title, t.total.mean()
		whole.add("%s\t%d\t%.2f\t%.2f\t%.2f\t%.2f\t%.1f\t%.2f\t%.2f\t%.2f\t%.1f\t%.2f", name, len(t.total), mean,
			t.total.median(), t.total.percentile(90), t.total.percentile(99), t.total.percentile(100)/mean,
			t.search.mean(), t.solve.mean(), t.verify.mean(), t.iterations.mean(), t.duration.mean())
		process.add("%s\t%.2f\t%.2f\t%.0f", name, t.coldTotal.mean(), t.coldBeyond.mean(), t.peak.percentile(100))
		if hasIPOPT() {
			base := t.baseline.mean()
			paper.add("%s\t%d\t%.0f\t%.0f\t%.0f×\t%.0f×", name, len(t.baseline), base, t.baselineIterations.mean(), base/mean, base/t.coldTotal.mean())
			solvers.add("%s\t%d\t%d\t%.1e\t%.1e\t%.1e\t%.1e\t%.2f%%\t%.2f%%\t%.2f%%", name, len(t.gain), t.unconverged, t.ours.median(), t.ours.percentile(90),
				t.theirs.median(), t.theirs.percentile(90), 100*t.gain.median(), 100*t.gain.percentile(90), 100*t.gain.percentile(100))
		}
	}
	return []*table{whole, process, paper, solvers}
}

// measureReuse has one Planner work through the set, and then two at once, several times in turn.
func measureReuse(ctx context.Context, set *set, into *table) error {
	const turns = 5
	var planners [2]*obca.Planner
	for i := range planners {
		planners[i], _ = obca.NewPlanner(obca.Options{Workers: 1})
	}
	work := func(planners []*obca.Planner) float64 {
		var all sync.WaitGroup
		began := time.Now()
		for _, planner := range planners {
			all.Go(func() {
				for _, s := range set.scenarios() {
					_, _ = planner.Plan(ctx, s) // these have been planned before
				}
			})
		}
		all.Wait()
		return 1e3 * time.Since(began).Seconds()
	}
	work(planners[:])
	var alone, gain sample
	var before, after runtime.MemStats
	for range turns {
		runtime.ReadMemStats(&before)
		one := work(planners[:1])
		runtime.ReadMemStats(&after)
		alone.add(one)
		gain.add(2 * one / work(planners[:]))
	}
	n := float64(len(set.problems))
	into.add("%s\t%.2f\t%.0f\t%.0f\t%.2f×", set.title, alone.median()/n,
		float64(after.Mallocs-before.Mallocs)/n, float64(after.TotalAlloc-before.TotalAlloc)/n/1e3, gain.median())
	return ctx.Err()
}
