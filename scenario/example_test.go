package scenario_test

import (
	"fmt"
	"log"

	"github.com/obca/obca/scenario"
)

func ExampleScenario() {
	s := &scenario.Scenario{
		Vehicle: scenario.Vehicle{
			Model: "diffdrive",
			Shape: scenario.Ball{Radius: 0.2},
			Limits: map[string]scenario.Range{
				"speed": {Min: 0, Max: 1}, "accel": {Min: -1, Max: 1},
				"yaw_rate": {Min: -2, Max: 2}, "yaw_accel": {Min: -3, Max: 3},
			},
		},
		Start:     scenario.State{"x": 0, "y": 0},
		Goal:      scenario.State{"x": 4, "y": 0, "yaw": 1.57},
		Obstacles: []scenario.Obstacle{{Name: "table", Shape: scenario.Box{Size: []float64{1, 2}, Center: []float64{2, 0}}}},
		Margin:    new(0.1),
	}
	data, err := s.YAML()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", data)
	// Output:
	// version: 1
	// vehicle:
	//   model: diffdrive
	//   shape: {circle: {radius: 0.2}}
	//   limits: {speed: [0, 1], accel: 1, yaw_rate: 2, yaw_accel: 3}
	// start: {x: 0, y: 0}
	// goal: {x: 4, y: 0, yaw: 1.57}
	// margin: 0.1
	// obstacles:
	//   - {name: table, box: {size: [1, 2], center: [2, 0]}}
}

func ExampleParse() {
	_, err := scenario.Parse([]byte("name: Yard\nobstacels: []"), "yard.yaml")
	fmt.Println(err)
	// Output: yard.yaml:2: unknown key "obstacels": did you mean "obstacles"?
}

func ExampleScenario_Validate() {
	s, err := scenario.Example("reverse-parking")
	if err != nil {
		log.Fatal(err)
	}
	s.Start["speed"] = 5
	fmt.Println(s.Validate())
	// Output: start.speed: 5 is outside the vehicle's limits, which run from -1 to 2
}
