package obca_test

import (
	"context"
	"fmt"
	"log"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// Back a car into a bay.
func ExamplePlan() {
	s := &scenario.Scenario{
		Vehicle: scenario.Vehicle{
			Model: "car", Parameters: map[string][]float64{"wheelbase": {2.7}},
			Shape: scenario.Box{Min: []float64{-1, -1}, Max: []float64{3.7, 1}},
			Limits: map[string]scenario.Range{
				"speed": {Min: -1, Max: 2}, "accel": {Min: -1, Max: 1},
				"steer": {Min: -0.6, Max: 0.6}, "steer_rate": {Min: -0.6, Max: 0.6},
			},
		},
		Start: scenario.State{"x": -6, "y": 9},
		Goal:  scenario.State{"x": 0, "y": 1.3, "yaw": 1.5708},
		Obstacles: []scenario.Obstacle{
			{Shape: scenario.Box{Min: []float64{-20, 0}, Max: []float64{-1.3, 5}}},
			{Shape: scenario.Box{Min: []float64{1.3, 0}, Max: []float64{20, 5}}},
		},
	}
	r, err := obca.Plan(context.Background(), s, obca.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status, r.StateNames)
	// Output: ok [x y yaw speed steer]
}

// Hand a tracking controller one gear at a time.
func ExampleResult_Segments() {
	s, _ := scenario.Example("reverse-parking")
	r, err := obca.Plan(context.Background(), s, obca.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, segment := range r.Segments() {
		fmt.Println("reverse:", segment.Reverse)
	}
	// Output:
	// reverse: false
	// reverse: true
}

// Plan again from where the vehicle really is, half a second later.
func ExamplePlanner_Replan() {
	s, _ := scenario.Example("reverse-parking")
	planner, _ := obca.NewPlanner(obca.Options{})
	last, err := planner.Plan(context.Background(), s)
	if err != nil {
		log.Fatal(err)
	}
	state, _, _ := last.Sample(0.5)
	for i, name := range last.StateNames {
		s.Start[name] = state[i]
	}
	s.Start["y"] += 0.03
	r, err := planner.Replan(context.Background(), s, last, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status, "without a search:", r.Stats.WarmStarted)
	// Output: ok without a search: true
}
