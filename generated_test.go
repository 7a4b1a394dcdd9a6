package obca_test

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/scenario"
)

// overSeeds returns the outcomes of a trial for the few seeds, or with -long for all below many. Each runs as a
// parallel subtest, so -run 'TestName/seed/^12$' picks one.
func overSeeds[T any](t *testing.T, few []uint64, many uint64, trial func(t *testing.T, seed uint64) T) (outcomes []T) {
	finished := make([]*T, many)
	t.Run("seed", func(t *testing.T) {
		for seed := range many {
			if *long || slices.Contains(few, seed) {
				t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
					t.Parallel()
					finished[seed] = new(trial(t, seed))
				})
			}
		}
	})
	for _, outcome := range finished {
		if outcome != nil {
			outcomes = append(outcomes, *outcome)
		}
	}
	return outcomes
}

// planJudged plans on one core, and holds a trajectory to its dynamics and to every rule, by dense sampling.
func planJudged(t *testing.T, s *scenario.Scenario, effort obca.Effort) *obca.Result {
	t.Helper()
	const patience = 2 * time.Minute               // a plan that never ends is one failure, and must not cost the whole run its report
	ctx, cancel := context.WithCancel(t.Context()) // a deadline would buy more than the usual budget
	defer time.AfterFunc(patience, cancel).Stop()
	r, err := obca.Plan(ctx, s, obca.Options{Workers: 1, Effort: effort})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != obca.OK {
		t.Logf("%s: %s", s.Name, unlessOK(r))
	}
	if r.Status == obca.Failed {
		return r
	}
	empty := *s // mannersFaults measures each obstacle against its own margin
	empty.Obstacles, empty.Map = nil, nil
	sampledClearance(t, &empty, r.Trajectory)
	if s.Follow != nil && s.Follow.Within != nil {
		wantFollowed(t, &empty, r.Trajectory, *s.Follow.Within)
	}
	for _, fault := range append(mannersFaults(t, s, r), limitFaults(s, r)...) {
		t.Errorf("UNSAFE: %s: %s", s.Name, fault)
	}
	return r
}

func TestEachPairOfFeaturesIsSolved(t *testing.T) {
	const target, reported = 0.995, 25
	type outcome struct {
		features []string
		solved   bool
	}
	type tally struct{ solved, all float64 }
	pairs, total := map[string]tally{}, 0
	outcomes := overSeeds(t, []uint64{0, 1, 2, 3, 4, 5, 7, 9, 10, 13, 16, 17, 19}, 6000, func(t *testing.T, seed uint64) outcome {
		s := scenegen.Combination(seed)
		return outcome{s.Features, planJudged(t, s.Scenario, obca.Balanced).Status == obca.OK}
	})
	for _, o := range outcomes {
		solved := 0
		if o.solved {
			solved = 1
		}
		total += solved
		for i, second := range o.features {
			for _, first := range o.features[:i] {
				pair := first + " + " + second
				pairs[pair] = tally{pairs[pair].solved + float64(solved), pairs[pair].all + 1}
			}
		}
	}
	share := func(pair string) float64 { return pairs[pair].solved / pairs[pair].all }
	worstFirst := slices.SortedFunc(maps.Keys(pairs), func(a, b string) int { return cmp.Or(cmp.Compare(share(a), share(b)), cmp.Compare(a, b)) })
	t.Logf("solved %d of %d. The worst pairs:", total, len(outcomes))
	for _, pair := range worstFirst[:min(reported, len(pairs))] {
		t.Logf("%5.1f%%  %4g of %4g  %s", 100*share(pair), pairs[pair].solved, pairs[pair].all, pair)
	}
	if short := slices.DeleteFunc(worstFirst, func(pair string) bool { return share(pair) >= target }); len(short) > 0 {
		t.Errorf("%d of %d pairs are solved in less than %g%% of their scenes", len(short), len(pairs), 100*target)
	}
}

func TestTripsRoundRingsCostNearlyTheBestKnown(t *testing.T) {
	const near, share, farthest = 1.05, 0.97, 1.25
	ratios := overSeeds(t, []uint64{0, 1, 4, 5}, 400, func(t *testing.T, seed uint64) float64 {
		s := []func(uint64) scenegen.Scene{scenegen.CarPark, scenegen.Yard}[seed%2](seed / 2)
		cost := func(effort obca.Effort) float64 {
			if r := planJudged(t, s.Scenario, effort); r.Status == obca.OK {
				return r.Cost
			}
			return math.Inf(1)
		}
		usual := cost(obca.Balanced)
		best := min(usual, cost(obca.Best), s.WitnessCost())
		report := fmt.Sprintf("%s %q costs %.1f, where %.1f is known", s.Name, s.Features, usual, best)
		if usual > farthest*best {
			t.Error(report)
		} else if usual > near*best {
			t.Log(report)
		}
		return usual / best
	})
	within := func(ratio float64) int {
		return len(slices.DeleteFunc(slices.Clone(ratios), func(r float64) bool { return r > ratio }))
	}
	t.Logf("of %d trips, %d are within 5%% of the best known cost, and %d within 25%%", len(ratios), within(near), within(farthest))
	if float64(within(near)) < share*float64(len(ratios)) {
		t.Errorf("less than %g%% are within 5%%", 100*share)
	}
}

// The witness's cost counts as a best known one, so it must be summed as a plan's is.
func TestAWitnessIsCostedAsAPlanIs(t *testing.T) {
	s := example(t, "reverse-parking")
	s.Cost.Distance, s.Cost.Reverse, s.Cost.GearChange = 0.5, 2, 10
	r := planOK(t, s, alone)
	witnessed := scenegen.Scene{Scenario: s, Witness: traj.Trajectory{T: r.T, X: r.States, U: r.Inputs}}
	if cost := witnessed.WitnessCost(); r.GearChanges == 0 || math.Abs(cost/r.Cost-1) > 0.01 {
		t.Errorf("with %d changes of gear the plan costs %g, and as a witness %g", r.GearChanges, r.Cost, cost)
	}
}

// wantAllSolved wants each of a family's scenes solved.
func wantAllSolved(t *testing.T, few []uint64, many uint64, scene func(seed uint64) *scenario.Scenario) {
	failed := slices.DeleteFunc(overSeeds(t, few, many, func(t *testing.T, seed uint64) string {
		if s := scene(seed); planJudged(t, s, obca.Balanced).Status != obca.OK {
			return s.Name
		}
		return ""
	}), func(name string) bool { return name == "" })
	if len(failed) > 0 {
		t.Errorf("%d are not solved: %q", len(failed), failed)
	}
}

func TestRoadVehiclesFollowViaPointsThroughJunctions(t *testing.T) {
	wantAllSolved(t, []uint64{0, 1, 2, 3, 4, 5}, 300, func(seed uint64) *scenario.Scenario {
		return []func(uint64) scenegen.Scene{scenegen.Roundabout, scenegen.Junction}[seed%2](seed / 2).Scenario
	})
}

func TestASmallCarCrossesGridMazes(t *testing.T) {
	wantAllSolved(t, []uint64{0}, 40, scenegen.GridMaze)
}
