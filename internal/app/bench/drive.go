package bench

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/simulate"
	"github.com/obca/obca/scenario"
)

const drivingSteps = 100_000

// noisyLoop has 3 cm and 2° of noise, one period of delay, and a model that is up to 2% wrong.
func noisyLoop() simulate.Options {
	return simulate.Options{ModelError: 0.02, Patience: 30, DriverOptions: obca.DriverOptions{
		Period: controlPeriod, Delay: controlPeriod,
		Noise: map[string]float64{"x": 0.03, "y": 0.03, "yaw": 0.035, "speed": 0.02, "steer": 0.005},
	}}
}

// thinned leaves enough problems for thousands of steps, from starts all over a set.
func thinned(problems []*scenario.Scenario) (few []*scenario.Scenario) {
	const every = 5
	for i := 0; i < len(problems); i += every {
		few = append(few, problems[i])
	}
	return few
}

// Drive compares the driver's steps with a cold plan, and watches the memory of one driver over a long drive.
func (r *Run) Drive(ctx context.Context) error {
	times := newTable("The driver's steps over whole noisy manoeuvres, against a cold plan, in ms. Steps that wait for a plan, as only in lockstep, are left out",
		"set", "arrivals", "steps", "left out", "p50", "p99", "plan: p50", "p99 ÷ plan")
	sets := r.paperSets()
	names := []string{"trailer-dock", sets[0].title, sets[1].title}
	for i, problems := range [][]*scenario.Scenario{r.docks(), sets[0].scenarios(), sets[1].scenarios()} {
		if err := r.compareSteps(ctx, names[i], thinned(problems), times); err != nil {
			return err
		}
	}
	memory, err := r.shuttle(ctx)
	if err != nil {
		return err
	}
	return r.print(times, memory)
}

func (r *Run) compareSteps(ctx context.Context, name string, problems []*scenario.Scenario, into *table) error {
	var steps, plans sample
	o, arrivals, planning := noisyLoop(), 0, 0
	o.Stepped = func(c *obca.Command, took time.Duration) {
		if c.Plan != nil {
			planning++
		} else {
			steps.add(took.Seconds() * 1e3)
		}
	}
	err := r.each(ctx, len(problems), func(i int) error {
		plain, err := planOK(ctx, problems[i])
		if err != nil {
			return err
		}
		plans.add(plain.Stats.TotalMS)
		run, err := simulate.Drive(ctx, withGoalRegion(problems[i]), o, uint64(i))
		if run.Arrived {
			arrivals++
		}
		return err
	})
	into.add("%s\t%d/%d\t%d\t%d\t%.2f\t%.2f\t%.2f\t%.2f", name, arrivals, len(problems), len(steps), planning,
		steps.median(), steps.percentile(99), plans.median(), steps.percentile(99)/plans.median())
	return err
}

// shuttle has one driver park and leave again and again.
func (r *Run) shuttle(ctx context.Context) (*table, error) {
	memory := newTable("One Driver, parking and leaving again", "steps", "arrivals", "live heap, MB")
	s := withGoalRegion(example("reverse-parking"))
	loop, err := simulate.NewLoop(s, noisyLoop(), 1)
	if err != nil {
		return nil, err
	}
	defer loop.Close()
	total, arrivals := max(drivingSteps/r.Every, 5), 0
	var changed *scenario.Scenario
	return memory, r.each(ctx, total, func(i int) error {
		c, err := loop.Step(ctx, changed)
		if changed = nil; c.Status == obca.Arrived {
			s.Start, s.Goal, changed = s.Goal, s.Start, s
			arrivals++
		}
		if loop.Contact {
			return fmt.Errorf("after %d steps %s", i, loop.Message)
		}
		if (i+1)%(total/5) == 0 {
			memory.add("%d\t%d\t%.1f", i+1, arrivals, liveHeapMB())
		}
		return err
	})
}

func liveHeapMB() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / 1e6
}
