package world_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/obca/obca/internal/drive"
	"github.com/obca/obca/internal/fleet"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/verify/track"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// contents lists each value that exported fields lead to, with its path. The others hold caches that fill on demand.
func contents(path string, v reflect.Value, lines []string) []string {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if v.Kind() == reflect.Pointer {
			lines = append(lines, fmt.Sprintf("%s at %#x", path, v.Pointer()))
		}
		return contents(path, v.Elem(), lines)
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				lines = contents(path+"."+field.Name, value, lines)
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			lines = contents(fmt.Sprintf("%s[%d]", path, i), v.Index(i), lines)
		}
	default:
		lines = append(lines, fmt.Sprintf("%s = %v", path, v))
	}
	return lines
}

// watched compiles an example, and fails the test if its worlds have changed when that ends.
func watched(t *testing.T, example string) (*scenario.Scenario, []*world.World) {
	t.Helper()
	s, _ := scenario.Example(example)
	worlds, err := world.Each(s)
	if err != nil {
		t.Fatal(err)
	}
	before := contents("worlds", reflect.ValueOf(worlds), nil)
	t.Cleanup(func() {
		after := contents("worlds", reflect.ValueOf(worlds), nil)
		for i := range min(len(before), len(after)) {
			if before[i] != after[i] {
				t.Fatalf("%s has become %s", before[i], after[i])
			}
		}
		if len(before) != len(after) {
			t.Errorf("%d values have become %d", len(before), len(after))
		}
	})
	return s, worlds
}

var options = plan.Options{
	Formulations: []avoid.Formulation{avoid.Planes}, Effort: plan.Balanced, Workers: 2,
	NewSolver: func() nlp.Solver { return new(ipm.Solver) },
}

func TestPlanningCheckingAndDrivingLeaveAWorldAsItWas(t *testing.T) {
	// Between them they have bounds, movers, a map, several goals, via points, an approach and a trailer.
	for _, example := range []string{"busy-street", "robot-in-a-room", "car-park", "delivery-round", "trailer-dock"} {
		t.Run(example, func(t *testing.T) {
			s, worlds := watched(t, example)
			w, planner := worlds[0], plan.New(options)
			planned := planner.Plan(t.Context(), w, nil)
			if !planned.Found {
				t.Fatal(planned.Message)
			}
			if again := planner.Replan(t.Context(), w, plan.Previous{Trajectory: planned.Trajectory}); !again.Found {
				t.Fatal(again.Message)
			}
			if _, err := verify.New().Check(t.Context(), w, planned.Trajectory, verify.Options{Recover: true, BetweenKnots: true}); err != nil {
				t.Fatal(err)
			}
			var names []string
			for _, state := range w.Model.States {
				names = append(names, state.Name)
			}
			if _, err := track.Join(t.Context(), w, planned.Trajectory.T, names, planned.Trajectory.X); err != nil {
				t.Fatal(err)
			}
			driveFor(t, s, w, planner)
		})
	}
}

// driveFor runs a driver for a second, on a vehicle that follows its model.
func driveFor(t *testing.T, s *scenario.Scenario, w *world.World, planner *plan.Planner) {
	t.Helper()
	const period, steps = 0.1, 10
	driver, err := drive.New(s, w, planner, drive.Options{Period: period, Noise: slices.Repeat([]float64{1e-3}, len(w.Start)), Lockstep: true})
	if err != nil {
		t.Fatal(err)
	}
	defer driver.Close()
	x, e, drove := slices.Clone(w.Start), w.System.Evaluator(), false
	for step := range steps {
		command, err := driver.Step(t.Context(), period*float64(step), x, nil)
		if err != nil {
			t.Fatal(err)
		}
		e.Advance(x, command.Input, period, 1, x)
		drove = drove || command.Manoeuvre != nil
	}
	if !drove {
		t.Error("the driver took up no manoeuvre")
	}
}

func TestPlanningAFleetLeavesItsWorldsAsTheyWere(t *testing.T) {
	s, worlds := watched(t, "warehouse-fleet")
	var members []fleet.Member
	for i, w := range worlds {
		members = append(members, fleet.Member{Name: s.Fleet[i].Name, World: w})
	}
	if planned := fleet.New(options).Plan(t.Context(), members); len(planned.Plans) == 0 {
		t.Fatal(planned.Message)
	}
}
