// Command ablation plans generated scenes with each heuristic turned off in turn, and prints what that
// changes. It compares counted work, not time, so its table is the same on every run.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func main() {
	seeds := flag.Uint64("seeds", 20, "how many scenes of each family")
	only := flag.String("only", "", "the heuristics to turn off, with commas between; all by default")
	flag.Parse()
	if err := run(os.Stdout, scenes(*seeds), *only); err != nil {
		log.Fatal(err)
	}
}

func scenes(seeds uint64) (all []*scenario.Scenario) {
	for seed := range seeds {
		for _, layout := range scenegen.Layouts {
			all = append(all, layout.Scene(seed, scenegen.Placement{}))
		}
		kind := scenegen.Kinds[int(seed)%len(scenegen.Kinds)]
		all = append(all, scenegen.Solvable(kind, seed, false), scenegen.Solvable(kind, seed, true), scenegen.Clutter(seed))
		for _, family := range []func(uint64) scenegen.Scene{scenegen.CarPark, scenegen.Yard, scenegen.Roundabout, scenegen.Junction} {
			all = append(all, family(seed).Scenario)
		}
		const combinations = 5 // they vary most
		for k := range uint64(combinations) {
			all = append(all, scenegen.Combination(combinations*seed+k).Scenario)
		}
	}
	return all
}

func run(out io.Writer, all []*scenario.Scenario, only string) error {
	var worlds []*world.World
	for _, s := range all {
		w, err := world.New(s)
		if err != nil {
			return fmt.Errorf("%s: %w", s.Name, err)
		}
		worlds = append(worlds, w)
	}
	with := planAll(worlds, 0)
	fmt.Fprintf(out, "| Without, of %d scenes | Lost | Gained | 5%% dearer | 5%% cheaper | Cost | Work | All work |\n|%s\n", len(all), strings.Repeat(" --- |", 8))
	for bit, name := range hybridastar.HeuristicNames {
		if only == "" || strings.Contains(only, name) {
			fmt.Fprintf(out, "| %s | %s |\n", name, compare(with, planAll(worlds, 1<<bit)))
		}
	}
	return nil
}

func planAll(worlds []*world.World, without hybridastar.Heuristics) []plan.Outcome {
	outcomes, next := make([]plan.Outcome, len(worlds)), make(chan int, len(worlds))
	for i := range worlds {
		next <- i
	}
	close(next)
	var running sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		running.Go(func() {
			for i := range next {
				outcomes[i] = plan.New(plan.Options{
					Formulations: []avoid.Formulation{avoid.Planes}, Effort: plan.Balanced, Without: without, Workers: 1,
					NewSolver: func() nlp.Solver { return new(ipm.Solver) },
				}).Plan(context.Background(), worlds[i], nil)
			}
		})
	}
	running.Wait()
	return outcomes
}

// compare gives a row's cells. Its ratios are geometric means over the scenes that both solve, and then that of all the work.
func compare(with, without []plan.Outcome) string {
	const notably = 1.05
	var lost, gained, dearer, cheaper int
	var both, cost, work, allWith, allWithout float64
	for i, a := range with {
		b := without[i]
		allWith, allWithout = allWith+float64(a.Stats.Work), allWithout+float64(b.Stats.Work)
		switch {
		case a.Found && !b.Found:
			lost++
		case b.Found && !a.Found:
			gained++
		case a.Found && a.Stats.Work > 0:
			both, cost, work = both+1, cost+math.Log(b.Cost/a.Cost), work+math.Log(float64(b.Stats.Work)/float64(a.Stats.Work))
			if b.Cost > notably*a.Cost {
				dearer++
			} else if a.Cost > notably*b.Cost {
				cheaper++
			}
		}
	}
	return fmt.Sprintf("%d | %d | %d | %d | %+.2f%% | %.2f× | %.2f×", lost, gained, dearer, cheaper, 100*math.Expm1(cost/both), math.Exp(work/both), allWithout/allWith)
}
