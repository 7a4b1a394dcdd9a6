package bench

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/obca/obca/scenario"
)

// Manners times plans with every preference, with ever more via points, and with many goals.
func (r *Run) Manners(ctx context.Context) error {
	var tables []*table
	for _, measure := range []func(context.Context) (*table, error){r.preferences, r.viaPoints, r.manyGoals} {
		t, err := measure(ctx)
		if err != nil {
			return err
		}
		tables = append(tables, t)
	}
	return r.print(tables...)
}

func (r *Run) preferences(ctx context.Context) (*table, error) {
	t := newTable("The same plan without any preference, and with all", "example", "without, ms", "with, ms", "ratio")
	for _, name := range []string{"reverse-parking", "parallel-parking", "trailer-dock", "robot-in-a-room", "busy-street", "forklift-rack", "quadcopter-window"} {
		plain := withoutPreferences(example(name))
		results, err := r.quickest(ctx, plain, withPreferences(plain))
		if err != nil {
			return nil, err
		}
		without, with := results[0].Stats.TotalMS, results[1].Stats.TotalMS
		t.add("%s\t%.1f\t%.1f\t%.2f", name, without, with, with/without)
	}
	return t, nil
}

func withoutPreferences(s *scenario.Scenario) *scenario.Scenario {
	s.Cost, s.PreferredMargin, s.Hold, s.Approach = scenario.Cost{}, 0, 0, 0
	delete(s.Vehicle.Limits, "lateral_accel")
	delete(s.Vehicle.Limits, "jerk")
	for i := range s.Obstacles {
		s.Obstacles[i].Margin = nil
	}
	return s
}

// withPreferences sets every cost, a preferred margin, a hold, and an obstacle's own margin.
func withPreferences(s *scenario.Scenario) *scenario.Scenario {
	s = s.Clone()
	s.Cost, s.PreferredMargin, s.Hold = scenario.Cost{Distance: 0.2, Reverse: 0.3, GearChange: 2}, 0.4, 5
	s.Obstacles[0].Margin = new(0.1)
	return s
}

func (r *Run) viaPoints(ctx context.Context) (*table, error) {
	var scenes []*scenario.Scenario
	counts := []int{5, 10, 25, 50, 100}
	for i := 0; i < len(counts); i += r.Every {
		scenes = append(scenes, viaSlalom(counts[i]))
	}
	t := newTable("A car's slalom, with a via point beside each cone", "via points", "ms", "ms for each", "gear changes")
	results, err := r.quickest(ctx, scenes...)
	for i := 0; err == nil && i < len(results); i++ {
		n, ms := len(scenes[i].Via), results[i].Stats.TotalMS
		t.add("%d\t%.1f\t%.2f\t%d", n, ms, ms/float64(n), results[i].GearChanges)
	}
	return t, err
}

func viaSlalom(cones int) *scenario.Scenario {
	const spacing, aside = 12, 2
	s := example("reverse-parking")
	s.Name, s.Bounds, s.Obstacles = fmt.Sprintf("A slalom of %d cones", cones), nil, nil
	s.Start, s.Goal = scenario.State{"x": 0, "y": 0}, scenario.State{"x": spacing * float64(cones+1), "y": 0}
	for i := range cones {
		x := spacing * float64(i+1)
		s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Ball{Radius: 0.2, Center: []float64{x, 0}}})
		s.Via = append(s.Via, scenario.Target{State: scenario.State{"x": x, "y": aside * math.Pow(-1, float64(i))}, Tolerance: scenario.Tolerance{Position: 0.3}})
	}
	return s
}

func (r *Run) manyGoals(ctx context.Context) (*table, error) {
	t := newTable("A car park with 50 bays as goals, and with only the one that was taken", "bays taken by others", "one, ms", "50, ms", "ratio", "goal")
	for _, taken := range []int{0, 10, 40} {
		all := carPark(taken)
		first, err := planOK(ctx, all)
		if err != nil || ctx.Err() != nil {
			return t, cmp.Or(err, ctx.Err())
		}
		one := all.Clone()
		one.Goal, one.Goals = all.Goals[*first.GoalIndex].State, nil
		results, err := r.quickest(ctx, one, all)
		if err != nil {
			return nil, err
		}
		alone, among := results[0].Stats.TotalMS, results[1].Stats.TotalMS
		t.add("%d\t%.1f\t%.1f\t%.1f\t%d", taken, alone, among, among/alone, *first.GoalIndex)
	}
	return t, nil
}

// carPark has 25 bays on each side of an aisle, to back into. The nearest so many have a car in them.
func carPark(taken int) *scenario.Scenario {
	const bays, width, depth, aisle = 50, 2.7, 5.2, 7
	s := example("reverse-parking")
	s.Name, s.Bounds, s.Goal, s.Start = "A car park", nil, nil, scenario.State{"x": -6, "y": 0}
	const back, end = aisle/2.0 + depth, width * bays / 2
	s.Obstacles = []scenario.Obstacle{{Shape: scenario.Polyline{{0, -back}, {end + aisle, -back}, {end + aisle, back}, {0, back}}}}
	for i := range bays {
		x, side := width*(float64(i/2)+0.5), math.Pow(-1, float64(i))
		s.Goals = append(s.Goals, scenario.Target{State: scenario.State{"x": x, "y": side * (back - 1.3), "yaw": -side * math.Pi / 2}})
		s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Polyline{{x - width/2, side * back}, {x - width/2, side * aisle / 2}}})
		if i < taken {
			s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Box{Size: []float64{1.9, 4.6}, Center: []float64{x, side * (back - depth/2)}}})
		}
	}
	return s
}
