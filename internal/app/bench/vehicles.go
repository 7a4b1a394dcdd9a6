package bench

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// Vehicles times an example of each vehicle, the car written as equations, and ever longer trains.
func (r *Run) Vehicles(ctx context.Context) error {
	var tables []*table
	for _, measure := range []func(context.Context) (*table, error){r.examples, r.carAsEquations, r.trains} {
		t, err := measure(ctx)
		if err != nil {
			return err
		}
		tables = append(tables, t)
	}
	return r.print(tables...)
}

// quickest plans the scenes in turn, several times over, so that the machine's drift hits all alike.
// It returns the quickest result of each.
func (r *Run) quickest(ctx context.Context, scenes ...*scenario.Scenario) ([]*obca.Result, error) {
	const rounds = 7
	best := make([]*obca.Result, len(scenes))
	return best, r.each(ctx, max(rounds/r.Every, 1)*len(scenes), func(i int) error {
		i %= len(scenes)
		result, err := planOK(ctx, scenes[i])
		if err == nil && (best[i] == nil || result.Stats.TotalMS < best[i].Stats.TotalMS) {
			best[i] = result
		}
		return err
	})
}

func (r *Run) examples(ctx context.Context) (*table, error) {
	names := []string{"reverse-parking", "trailer-dock", "robot-in-a-room", "mecanum-door", "forklift-rack", "loader-bunker", "tugger-train", "quadcopter-window", "boat-berth"}
	var scenes []*scenario.Scenario
	for _, name := range names {
		scenes = append(scenes, example(name))
	}
	t := newTable("An example of each vehicle", "example", "model", "ms", "÷ reverse parking")
	results, err := r.quickest(ctx, scenes...)
	for i := 0; err == nil && i < len(results); i++ {
		ms := results[i].Stats.TotalMS
		t.add("%s\t%s\t%.1f\t%.1f", names[i], scenes[i].Vehicle.Model, ms, ms/results[0].Stats.TotalMS)
	}
	return t, err
}

func (r *Run) carAsEquations(ctx context.Context) (*table, error) {
	t, sets := newTable("The paper's starts, with the car built in and as equations", "car", "ok", "mean duration, s", "mean ms"), r.paperSets()
	scenes := slices.Concat(sets[0].scenarios(), sets[1].scenarios())
	var durations, times [2]sample
	err := r.each(ctx, len(scenes), func(i int) error {
		for k, s := range []*scenario.Scenario{scenes[i], asEquations(scenes[i])} {
			result, err := obca.Plan(ctx, s, obca.Options{})
			if err != nil {
				return err
			}
			if result.Status == obca.OK {
				durations[k].add(result.Duration)
				times[k].add(result.Stats.TotalMS)
			}
		}
		return nil
	})
	for k, name := range []string{"built in", "equations"} {
		t.add("%s\t%d of %d\t%.3f\t%.1f", name, len(durations[k]), len(scenes), durations[k].mean(), times[k].mean())
	}
	return t, err
}

// asEquations returns a car's scene with the car written out. Its wheels must then end straight.
func asEquations(s *scenario.Scenario) *scenario.Scenario {
	s = s.Clone()
	car := s.Vehicle
	s.Vehicle = scenario.Vehicle{Model: "custom", Equations: &scenario.Equations{
		Constants: map[string]float64{"wheelbase": car.Parameters["wheelbase"][0]},
		States: []scenario.StateEquation{
			{Name: "x", Rate: "speed*cos(yaw)"}, {Name: "y", Rate: "speed*sin(yaw)"},
			{Name: "yaw", Rate: "speed*tan(steer)/wheelbase", Heading: true},
			{Name: "speed", Rate: "accel", Limit: new(car.Limits["speed"])}, {Name: "steer", Rate: "steer_rate", Limit: new(car.Limits["steer"])},
		},
		Inputs: []scenario.Input{{Name: "accel", Limit: car.Limits["accel"]}, {Name: "steer_rate", Limit: car.Limits["steer_rate"]}},
		Bodies: []scenario.Body{{Shape: car.Shape, X: "x", Y: "y", Yaw: "yaw"}},
	}}
	return s
}

func (r *Run) trains(ctx context.Context) (*table, error) {
	var scenes []*scenario.Scenario
	for carts := 1; carts <= 8; carts += r.Every {
		scenes = append(scenes, train(carts))
	}
	t := newTable("A train turns into the next aisle", "carts", "ms", "÷ one cart", "carts²", "duration, s")
	results, err := r.quickest(ctx, scenes...)
	for i := 0; err == nil && i < len(results); i++ {
		carts, ms := len(scenes[i].Vehicle.Trailers), results[i].Stats.TotalMS
		t.add("%d\t%.1f\t%.1f\t%d\t%.1f", carts, ms, ms/results[0].Stats.TotalMS, carts*carts, results[i].Duration)
	}
	return t, err
}

// train goes round the end of a rack, with room for eight carts at either end of the way.
func train(carts int) *scenario.Scenario {
	s := example("tugger-train")
	s.Vehicle.Trailers = slices.Repeat(s.Vehicle.Trailers[:1], carts)
	s.Start, s.Goal = scenario.State{"x": 0, "y": -1.5}, scenario.State{"x": -8, "y": 5.5, "yaw": math.Pi}
	s.Obstacles = []scenario.Obstacle{
		{Shape: scenario.Box{Min: []float64{-16, 0}, Max: []float64{6, 4}}},
		{Shape: scenario.Polyline{{-16, -3}, {10, -3}, {10, 7}, {-16, 7}}},
	}
	return s
}
