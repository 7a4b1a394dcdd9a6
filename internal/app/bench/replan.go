package bench

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

const (
	controlPeriod    = 0.1  // s
	nudge            = 0.01 // m, at most, along each axis in each period
	endurance        = 10000
	lastStretch      = 3   // s. Nearer to the goal, no car can make up a nudge to the side.
	longestManoeuvre = 120 // s; nudges can keep a vehicle shuffling at its goal
)

// loop is a vehicle that follows its plans, and is nudged after each period.
type loop struct {
	planner *obca.Planner
	scene   *scenario.Scenario
	last    *obca.Result
	random  *rand.Rand
}

func newLoop() *loop {
	planner, _ := obca.NewPlanner(obca.Options{})
	return &loop{planner: planner, random: rand.New(rand.NewPCG(1, 1))}
}

func (l *loop) start(ctx context.Context, s *scenario.Scenario) (err error) {
	l.scene = s.Clone()
	l.last, err = l.planner.Plan(ctx, s)
	return err
}

// step drives for some seconds and replans.
func (l *loop) step(ctx context.Context, seconds float64) error {
	state, _, err := l.last.Sample(seconds)
	if err != nil {
		return fmt.Errorf("%s: %w: %s", l.scene.Name, err, l.last.Message)
	}
	for i, name := range l.last.StateNames {
		if l.scene.Start[name] = state[i]; name == "x" || name == "y" {
			l.scene.Start[name] += nudge * (2*l.random.Float64() - 1)
		}
	}
	l.last, err = l.planner.Replan(ctx, l.scene, l.last, seconds)
	return err
}

// withGoalRegion gives a scenario the tolerance that a disturbed vehicle needs.
func withGoalRegion(s *scenario.Scenario) *scenario.Scenario {
	s = s.Clone()
	s.Tolerance.Position, s.Tolerance.Yaw = 0.15, 0.08
	return s
}

// Replan compares a replan after a small disturbance with a plan from nothing,
// over whole manoeuvres, and watches the memory of a long control loop.
func (r *Run) Replan(ctx context.Context) error {
	sets := r.paperSets()
	names, problems := []string{"trailer-dock"}, [][]*scenario.Scenario{r.docks()}
	for _, set := range sets {
		names, problems = append(names, set.title), append(problems, set.scenarios())
	}
	times := newTable(fmt.Sprintf("A replan every %g s after a nudge of up to %g m, against a plan from the same state, in ms", controlPeriod, nudge),
		"set", "replans", "without a search", "failed", "p50", "p99", "plan: p50", "mean", "ratio of p50")
	for i, name := range names {
		if err := r.compareReplans(ctx, name, problems[i], times); err != nil {
			return err
		}
	}
	memory, err := r.endure(ctx, sets[0].scenarios())
	if err != nil {
		return err
	}
	return r.print(times, memory)
}

func (r *Run) compareReplans(ctx context.Context, name string, problems []*scenario.Scenario, into *table) error {
	problems = thinned(problems)
	const compareEvery = 10 // periods; a plan takes much longer than a replan
	var warm, fresh sample
	l, resumed, failed := newLoop(), 0, 0
	err := r.each(ctx, len(problems), func(i int) error {
		err := l.start(ctx, withGoalRegion(problems[i]))
		for period := 0; err == nil && l.last.Duration > controlPeriod && period < longestManoeuvre/controlPeriod; period++ {
			if err = l.step(ctx, controlPeriod); err != nil {
				break
			}
			if warm.add(l.last.Stats.TotalMS); l.last.Stats.WarmStarted {
				resumed++
			}
			if l.last.Status == obca.Failed {
				failed++
			}
			if period%compareEvery != 0 {
				continue
			}
			var plain *obca.Result
			if plain, err = obca.Plan(ctx, l.scene, obca.Options{}); err == nil {
				fresh.add(plain.Stats.TotalMS)
			}
		}
		return err
	})
	into.add("%s\t%d\t%d\t%d\t%.2f\t%.2f\t%.2f\t%.2f\t%.1f×", name, len(warm), resumed, failed,
		warm.median(), warm.percentile(99), fresh.median(), fresh.mean(), fresh.median()/warm.median())
	return err
}

// endure parks again and again, and starts afresh where a nudge has ended the manoeuvre.
func (r *Run) endure(ctx context.Context, problems []*scenario.Scenario) (*table, error) {
	memory := newTable("One Planner in a control loop", "replans", "live heap, MB")
	l, total, manoeuvres := newLoop(), max(endurance/r.Every, 5), 0
	return memory, r.each(ctx, total, func(i int) error {
		if l.last == nil || l.last.Status != obca.OK || l.last.Duration < lastStretch {
			if err := l.start(ctx, problems[manoeuvres%len(problems)]); err != nil {
				return err
			}
			manoeuvres++
		}
		if (i+1)%(total/5) == 0 {
			memory.add("%d\t%.1f", i+1, liveHeapMB())
		}
		return l.step(ctx, controlPeriod)
	})
}
