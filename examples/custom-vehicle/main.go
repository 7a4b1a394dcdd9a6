// Custom-vehicle plans for a vehicle that is not built in: an articulated wheel
// loader, with its own dynamics, poses, constraint and cost in loader.go.
//
//	go run ./examples/custom-vehicle
//
// It draws the plan in loader.svg.
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/obca/obca"
	"github.com/obca/obca/render"
	"github.com/obca/obca/scenario"
)

func box(x0, y0, x1, y1 float64) scenario.Box {
	return scenario.Box{Min: []float64{x0, y0}, Max: []float64{x1, y1}}
}

// quarry has the loader drive round a pile and into a bunker.
func quarry() *scenario.Scenario {
	return &scenario.Scenario{
		Name: "Wheel loader",
		Vehicle: scenario.Vehicle{
			Custom:      loader,
			Shape:       box(-1, -1.2, 2.2, 1.2),
			Attachments: map[string]scenario.Shape{"rear": box(-1.6, -1.2, 1.2, 1.2)},
		},
		Start: scenario.State{"x": 0, "y": 0},
		Goal:  scenario.State{"x": 24, "y": 14, "yaw": math.Pi / 2},
		Obstacles: []scenario.Obstacle{
			{Name: "pile", Shape: scenario.Ball{Radius: 3, Center: []float64{12, 2}}},
			{Name: "bunker", Shape: scenario.Polyline{{22.2, 8}, {22.2, 17}, {25.8, 17}, {25.8, 8}}},
		},
	}
}

func main() {
	s := quarry()
	r, err := obca.Plan(context.Background(), s, obca.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if r.Status != obca.OK {
		log.Fatalf("%s: %s", r.Status, r.Message)
	}
	fmt.Printf("ok: %.2f s, never nearer than %.3f m, planned in %.1f ms\n", r.Duration, *r.MinClearance, r.Stats.TotalMS)

	var picture bytes.Buffer
	if err := render.Result(&picture, "svg", s, r); err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile("loader.svg", picture.Bytes(), 0o666); err != nil {
		log.Fatal(err)
	}
}
