// Closed-loop parks a car that is noisy, late and not quite its model. Partway,
// a trolley appears in its way.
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

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

const (
	period    = 0.1 // s
	trolleyAt = 10  // steps
	giveUpAt  = 600 // steps
)

var trolley = scenario.Obstacle{Name: "trolley", Shape: scenario.Ball{Radius: 0.4, Center: []float64{4, 9.5}}}

func main() {
	if _, err := park(rand.New(rand.NewPCG(1, 0)), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

// park runs the loop, and returns the car at the end.
func park(random *rand.Rand, out io.Writer) (*car, error) {
	s, err := scenario.Example("reverse-parking")
	if err != nil {
		return nil, err
	}
	// A real car cannot end at a point, so the goal is a region.
	s.Tolerance = scenario.Tolerance{Position: 0.15, Yaw: 0.08}
	// This car waits for the driver. On a real one, leave Lockstep out and step on a time.Ticker.
	driver, err := obca.NewDriver(s, obca.DriverOptions{Period: period, Delay: period, Noise: noise, Lockstep: true})
	if err != nil {
		return nil, err
	}
	defer driver.Close()

	c := newCar(s, random)
	for step := range giveUpAt {
		m := obca.Measurement{T: float64(step) * period, State: c.measure()}
		if step == trolleyAt {
			s.Obstacles = append(s.Obstacles, trolley)
			m.Scene = s
			fmt.Fprintf(out, "%4.1f s  a trolley appears\n", m.T)
		}
		command, err := driver.Step(context.Background(), m)
		if err != nil {
			return nil, err
		}
		if command.Plan != nil {
			fmt.Fprintf(out, "%4.1f s  a new manoeuvre of %.1f s\n", m.T, command.Plan.Duration)
		}
		if command.Status == obca.Arrived {
			fmt.Fprintf(out, "%4.1f s  parked at (%.2f, %.2f)\n", m.T, c.x, c.y)
			return c, nil
		}
		c.drive(command.Input)
	}
	return nil, errors.New("the car did not park in time")
}
