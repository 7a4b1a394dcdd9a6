package bench

import (
	"math/rand/v2"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// building is a flight from one office to another, across a corridor, on a floor of 34 × 13 m that is
// scanned at every 8 cm: about 186,000 points.
func building() *scenario.Scenario {
	const spacing, length, width, height, office, door = 0.08, 34, 13, 2.6, 6.8, 0.9
	random, cloud := rand.New(rand.NewPCG(1, 1)), scenario.Cloud{Radius: 0.06}
	sheet := func(corner, u, v geom.Vec) {
		for a := 0.0; a < u.Norm(); a += spacing {
			for b := 0.0; b < v.Norm(); b += spacing {
				noise := geom.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}.Scale(0.01)
				cloud.Points = append(cloud.Points, corner.Add(u.Unit().Scale(a)).Add(v.Unit().Scale(b)).Add(noise))
			}
		}
	}
	up := geom.Vec{Z: height}
	sheet(geom.Vec{}, geom.Vec{X: length}, geom.Vec{Y: width})
	sheet(up, geom.Vec{X: length}, geom.Vec{Y: width})
	for x := 0.0; x < length-1; x += office {
		for _, wall := range [2][2]float64{{5.5, -5.5}, {7.5, 5.5}} {
			at := geom.Vec{X: x, Y: wall[0]}
			sheet(at, geom.Vec{Y: wall[1]}, up)
			sheet(at, geom.Vec{X: office - door}, up)
			sheet(at.Add(geom.Vec{X: office - door, Z: 2}), geom.Vec{X: door}, geom.Vec{Z: height - 2})
		}
	}
	s := example("quadcopter-window")
	s.Name, s.Vehicle.Shape, s.Margin = "a generated building", scenario.Ball{Radius: 0.15}, new(0.04)
	s.Start, s.Goal = scenario.State{"x": 8, "y": 2, "z": 1}, scenario.State{"x": 22, "y": 11, "z": 1.6}
	s.Bounds = &scenario.Bounds{Min: []float64{0.3, 0.3, 0.3}, Max: []float64{length - 0.3, width - 0.3, 2.2}}
	s.Obstacles = []scenario.Obstacle{{Shape: cloud}}
	return s
}

// The hall's grid.
const hallCells, hallResolution = 400, 0.05

// hall is a robot among racks, on a grid of 400 × 400 cells.
func hall() *scenario.Scenario {
	g := &scenario.Grid{Width: hallCells, Height: hallCells, Resolution: hallResolution, Blocked: make([]bool, hallCells*hallCells)}
	for i := range g.Blocked {
		x, y := i%hallCells, i/hallCells
		g.Blocked[i] = x%80 >= 60 && x < 340 && (y+x/80*45)%130 < 90
	}
	s := example("robot-in-a-room")
	s.Obstacles, s.Bounds, s.Map = nil, nil, &scenario.Map{Grid: g}
	s.Start, s.Goal = scenario.State{"x": 1.5, "y": 2}, scenario.State{"x": 18.5, "y": 17}
	return withGoalRegion(s)
}
