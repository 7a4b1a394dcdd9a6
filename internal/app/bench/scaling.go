package bench

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/scenario"
)

// family is scenes that differ in one size.
type family struct {
	title, unit string
	sizes       []int
	scene       func(size int) *scenario.Scenario
}

// Scaling shows how the cost grows with the horizon and with the number of obstacles.
func (r *Run) Scaling(ctx context.Context, program string) (*Figure, error) {
	hard, err := r.inProcesses(ctx, program, []*scenario.Scenario{forest(800), walledIn(), deadEnd()})
	if err != nil {
		return nil, err
	}
	mazes := []int{16 * 16, 32 * 32, 64 * 64, 128 * 128}
	figure, tables := &Figure{title: "The cost of a plan", columns: 3}, []*table{hard}
	for _, f := range []family{
		{"A slalom of growing length", "metres", []int{50, 100, 200, 500, 1000, 2000}, slalom},
		{"Parking among far obstacles", "obstacles", []int{10, 100, 1000, 10000}, farObstacles},
		{"Crossing a growing forest", "obstacles", []int{25, 50, 100, 200, 400, 800}, forest},
		{"A robot crosses a maze", "cells", mazes, maze("diffdrive")},
		{"A small car crosses a maze", "cells", mazes, maze("car")},
	} {
		t, lines, err := r.grow(ctx, f)
		if err != nil {
			return nil, err
		}
		tables, figure.charts = append(tables, t), append(figure.charts, lines)
	}
	return figure, r.print(tables...)
}

func (r *Run) grow(ctx context.Context, f family) (*table, chart.Lines, error) {
	const repeats = 3
	t := newTable(f.title+", in ms", f.unit, "knots", "iterations", "search", "solve", "verify", "total")
	lines := chart.Lines{Title: f.title, X: chart.Axis{Label: f.unit, Log: true}, Y: chart.Axis{Label: "ms", Log: true}}
	for _, name := range []string{"total", "search", "solve"} {
		lines.Series = append(lines.Series, chart.Series{Name: name, Marks: true})
	}
	err := r.each(ctx, (len(f.sizes)+r.Every-1)/r.Every, func(i int) error {
		size := f.sizes[i*r.Every]
		var quickest *obca.Result
		for range repeats {
			result, err := planOK(ctx, f.scene(size))
			if err != nil {
				return err
			}
			if quickest == nil || result.Stats.TotalMS < quickest.Stats.TotalMS {
				quickest = result
			}
		}
		s := quickest.Stats
		t.add("%d\t%d\t%d\t%.1f\t%.1f\t%.1f\t%.1f", size, len(quickest.T), s.Iterations, s.SearchMS, s.SolveMS, s.VerifyMS, s.TotalMS)
		for i, ms := range []float64{s.TotalMS, s.SearchMS, s.SolveMS} {
			lines.Series[i].X, lines.Series[i].Y = append(lines.Series[i].X, float64(size)), append(lines.Series[i].Y, ms)
		}
		return nil
	})
	return t, lines, err
}

// field is the paper's car, to be driven from the origin to (x, y) within 10 m around them.
func field(name string, x, y float64) *scenario.Scenario {
	s := example("reverse-parking")
	s.Name, s.Start, s.Goal, s.Obstacles = name, scenario.State{"x": 0, "y": 0}, scenario.State{"x": x, "y": y}, nil
	s.Bounds = &scenario.Bounds{Min: []float64{-10, -10}, Max: []float64{x + 10, y + 10}}
	return s
}

func addBox(s *scenario.Scenario, x, y, length, width, yaw float64) {
	s.Obstacles = append(s.Obstacles, scenario.Obstacle{
		Shape: scenario.Box{Center: []float64{x, y}, Size: []float64{length, width}, RPY: [3]float64{2: yaw}},
	})
}

// slalom has a wall every 25 m, from either side in turn.
func slalom(metres int) *scenario.Scenario {
	s := field("slalom", float64(metres), 0)
	for x := 12; x < metres; x += 25 {
		addBox(s, float64(x), float64(x/25%2*16-8), 1, 17, 0)
	}
	return s
}

func farObstacles(n int) *scenario.Scenario {
	s := example("reverse-parking")
	for i := range n {
		addBox(s, float64(i%100*6-300), float64(30+i/100*6), 4, 2, float64(i))
	}
	return s
}

// forest is a square of turned boxes, one to each 8 m by 8 m, to be crossed from corner to corner.
func forest(n int) *scenario.Scenario {
	side, random := int(math.Ceil(math.Sqrt(float64(n)))), rand.New(rand.NewPCG(1, uint64(n)))
	s := field("a forest of obstacles", float64(8*side+8), float64(8*side+8))
	for i := range n {
		addBox(s, float64(8+i%side*8)+3*random.Float64()-1.5, float64(8+i/side*8)+3*random.Float64()-1.5, 3, 1.5, math.Pi*random.Float64())
	}
	return s
}

// maze has corridors 1 m wide, and is crossed from corner to corner.
func maze(model string) func(cells int) *scenario.Scenario {
	return func(cells int) *scenario.Scenario { return scenegen.MazeFor(model, int(math.Sqrt(float64(cells))), 1) }
}

func walledIn() *scenario.Scenario {
	s := field("impossible: a wall across", 40, 0)
	addBox(s, 20, 0, 1, 40, 0)
	return s
}

// deadEnd has a way that is wide enough for the car, with a corner that it cannot take. Only an
// exhausted search can tell.
func deadEnd() *scenario.Scenario {
	s := field("impossible: a corner too sharp", 20, 15)
	s.Goal["yaw"] = math.Pi / 2
	s.Obstacles = []scenario.Obstacle{
		{Shape: scenario.Polyline{{10, 40}, {10, 1.2}, {18.8, 1.2}, {18.8, 40}}},
		{Shape: scenario.Polyline{{10, -20}, {10, -1.2}, {21.2, -1.2}, {21.2, 40}}},
	}
	return s
}
