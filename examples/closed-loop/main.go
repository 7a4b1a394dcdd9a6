// Closed-loop parks a car that does not quite do as it is told, replanning five
// times a second. Partway, a trolley appears in its way.
//
//	go run ./examples/closed-loop
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

const (
	period    = 0.2 // s between plans
	trolleyAt = 1.0 // s
	giveUpAt  = 60  // s
)

func main() {
	if _, err := park(rand.New(rand.NewPCG(1, 0)), period*1000*time.Millisecond, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

// park runs the loop, allowing each plan the given time, and returns the car at the end.
func park(random *rand.Rand, allowance time.Duration, out io.Writer) (*car, error) {
	s, err := scenario.Example("reverse-parking")
	if err != nil {
		return nil, err
	}
	// A disturbed car cannot end at a point, so the goal is a region.
	s.Tolerance = scenario.Tolerance{Position: 0.1, Yaw: 0.03}
	planner, err := obca.NewPlanner(obca.Options{})
	if err != nil {
		return nil, err
	}
	c := newCar(s, random)
	var last *obca.Result
	for step := 0; float64(step)*period < giveUpAt; step++ {
		now := float64(step) * period
		if step == trolleyAt/period {
			s.Obstacles = append(s.Obstacles, trolley)
			fmt.Fprintln(out, "a trolley appears")
		}
		s.Start = c.measure()
		ctx, cancel := context.WithTimeout(context.Background(), allowance)
		last, err = planner.Replan(ctx, s, last, period)
		cancel()
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(out, "%5.1f s  %-6s %5.2f s to go, %s\n", now, last.Status, last.Duration, howPlanned(last))

		switch {
		case last.Status == obca.OK || last.Status == obca.Tight: // tight: a disturbance has used up some of the margin
			if c.drive(last.Trajectory, min(period, last.Duration)); last.Duration <= period {
				fmt.Fprintf(out, "parked at (%.2f, %.2f)\n", c.x, c.y)
				return c, nil
			}
		case last.Braking != nil:
			c.drive(*last.Braking, period)
		default:
			return nil, errors.New(last.Message)
		}
	}
	return nil, errors.New("the car did not park in time")
}

var trolley = scenario.Obstacle{Name: "trolley", Shape: scenario.Ball{Radius: 0.4, Center: []float64{4, 9.5}}}

func howPlanned(r *obca.Result) string {
	how := "by a search"
	if r.Stats.WarmStarted {
		how = "from the last plan"
	}
	return fmt.Sprintf("%s in %.1f ms", how, r.Stats.TotalMS)
}
