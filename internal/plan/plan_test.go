package plan

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

const (
	car   = "vehicle: {model: car, wheelbase: 2.7, shape: {box: {min: [-1, -1], max: [3.7, 1]}}, limits: {speed: [-1, 2], accel: 1, steer: 0.6, steer_rate: 0.6}}\n"
	robot = "vehicle: {model: diffdrive, shape: {box: {size: [0.7, 0.6]}}, limits: {speed: 1, accel: 1, yaw_rate: 2, yaw_accel: 3}}\n"
	here  = "start: {x: 0, y: 0}\n"

	openFloor = car + here + "goal: {x: 20, y: 5}\n"
)

func options(workers int) Options {
	return Options{Formulations: []avoid.Formulation{avoid.Planes}, Effort: Balanced, Workers: workers, NewSolver: func() nlp.Solver { return new(ipm.Solver) }}
}

func compile(t *testing.T, s *scenario.Scenario) *world.World {
	t.Helper()
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func parse(t *testing.T, text string) *world.World {
	t.Helper()
	s, err := scenario.Parse([]byte(text), "scene.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return compile(t, s)
}

func planClear(t *testing.T, w *world.World) Outcome {
	t.Helper()
	o := New(options(1)).Plan(t.Context(), w, nil)
	if !o.Found || o.Report.Verdict() != verify.Clear {
		t.Fatalf("%s: %s", o.Reason, o.Message)
	}
	return o
}

func TestTheOutcomeAndItsWorkDoNotDependOnTheWorkers(t *testing.T) {
	for seed := range uint64(8) {
		w := compile(t, scenegen.Combination(seed).Scenario)
		one, four := planClear(t, w), New(options(4)).Plan(t.Context(), w, nil)
		if !reflect.DeepEqual(one.Trajectory, four.Trajectory) || one.Stats.Work != four.Stats.Work {
			t.Errorf("seed %d costs %g after %d units of work, and %g after %d", seed, one.Cost, one.Stats.Work, four.Cost, four.Stats.Work)
		}
	}
}

func TestOfSeveralGoalsItTakesTheOneThatIsCheapestAlone(t *testing.T) {
	for _, reverse := range []float64{0, 2, 8} {
		w := parse(t, car+here+fmt.Sprintf("goals: [{x: -7, y: 0}, {x: 18, y: 3}, {x: 4, y: 9, yaw: 3.14}]\ncost: {reverse: %g}", reverse))
		chosen := planClear(t, w)
		for i := range w.Goals {
			if alone := planClear(t, w.Choosing(i)); nearTie*alone.Cost < chosen.Cost {
				t.Errorf("with reverse at %g, goal %d costs %g, and goal %d only %g", reverse, chosen.Goal, chosen.Cost, i, alone.Cost)
			}
		}
	}
}

func TestAnApproachWaitsUntilAVisitorHasLeft(t *testing.T) {
	for _, approach := range []float64{0.5, 2, -1} {
		for _, visit := range []float64{12, 20} {
			o := planClear(t, parse(t, robot+here+fmt.Sprintf("goal: {x: 8, y: 0, approach: %g}\nhold: 20\n", approach)+
				fmt.Sprintf("obstacles: [{circle: {radius: 0.4}, motion: [{t: %g, x: 8, y: 5}, {t: %g, x: 8, y: 0}, {t: %g, x: 8, y: 5}]}]", visit-5, visit, visit+5)))
			if took := o.Trajectory.Duration(); took < visit || took > visit+5 {
				t.Errorf("with an approach of %g m and a visit at %g s, it arrives at %g s", approach, visit, took)
			}
		}
	}
}

func TestAnApproachKeepsACloudsOwnMargin(t *testing.T) {
	for _, margin := range []float64{0.02, 0.15, 0.25, 0.35} {
		planClear(t, parse(t, robot+here+fmt.Sprintf("goal: {x: 5, y: 0, approach: 0.5}\nobstacles: [{cloud: {points: [[3, 3], [7, -3]]}, margin: %g}]", margin)))
	}
}

func TestItDrivesTheLongWayRoundRatherThanBackAllTheWay(t *testing.T) {
	o := planClear(t, parse(t, car+"start: {x: 25, y: 0}\ngoal: {x: -5, y: 0}\ncost: {reverse: 5}\n"+
		"obstacles: [{polygon: [[-16, 2], [36, 2], [42, 8], [42, 16], [36, 22], [-16, 22], [-22, 16], [-22, 8]]}, {polyline: [[-27, -2], [47, -2], [47, 26], [-27, 26], [-27, -2]]}]"))
	if o.Manners.Reverse > 1 {
		t.Errorf("it backs %g m, at a cost of %g", o.Manners.Reverse, o.Cost)
	}
}

func TestAGuessThatConvergesNeedsNoSearch(t *testing.T) {
	w := parse(t, openFloor)
	first := planClear(t, w)
	if again := New(options(1)).Plan(t.Context(), w, &first.Trajectory); !again.Found || again.Stats.Search > 0 || again.Cost > first.Cost {
		t.Errorf("it costs %g after %g, with %+v", again.Cost, first.Cost, again.Stats)
	}
}

func TestAFailureStaysWithinItsBudget(t *testing.T) {
	const sharpCorner = car + here + "goal: {x: 20, y: 15, yaw: 1.5708}\nbounds: {min: [-10, -15], max: [30, 30]}\n" +
		"obstacles: [{polyline: [[10, 40], [10, 1.2], [18.8, 1.2], [18.8, 40]]}, {polyline: [[10, -20], [10, -1.2], [21.2, -1.2], [21.2, 40]]}]"
	p := New(options(1))
	p.Budget = 0.03
	o := p.Plan(t.Context(), parse(t, sharpCorner), nil)
	// The last slice, or solve, may run over.
	if share := float64(o.Stats.Work) / search.UsualWork; o.Found || o.Reason != failure.Undecided || share < p.Budget || share > 2*p.Budget {
		t.Errorf("%s after %g of the usual work: %s", o.Reason, share, o.Message)
	}
}

func TestAFailureSaysWhichPartOfTheRouteIsAtFault(t *testing.T) {
	const pen = "obstacles: [{name: pen, polyline: [[4, 2], [6, 2], [6, 4], [4, 4], [4, 2]]}]\n"
	for route, want := range map[string]struct {
		reason failure.Reason
		says   string
	}{
		"via: [{x: 2, y: 0}, {x: 4, y: 3}]\ngoal: {x: 9, y: 0}": {failure.ViaBlocked, "via point 2 overlaps pen"},
		"via: [{x: 5, y: 3}]\ngoal: {x: 9, y: 0}":               {failure.NoWay, "to via point 1"},
		"via: [{x: 2, y: 0}]\ngoal: {x: 5, y: 3}":               {failure.NoWay, "to the goal"},
		"goal: {x: 7, y: 3, approach: 2}":                       {failure.GoalBlocked, "approach"},
		"goals: [{x: 4, y: 3}, {x: 6, y: 3}]":                   {failure.GoalBlocked, "any of the 2 goals"},
		"goals: [{x: 4, y: 3}, {x: 5, y: 3}]":                   {failure.NoWay, "For goals[1], there is no way"},
	} {
		if o := New(options(1)).Plan(t.Context(), parse(t, robot+here+pen+route), nil); o.Reason != want.reason || !strings.Contains(o.Message, want.says) {
			t.Errorf("%q fails with %s: %s", route, o.Reason, o.Message)
		}
	}
}

func TestSomethingThatStopsInTheOnlyDoorShutsItUnlessTheVehicleIsThereFirst(t *testing.T) {
	corridor := func(shuts float64) *world.World {
		return parse(t, robot+here+"goal: {x: 20, y: 0}\nobstacles: [{polyline: [[-2, -0.6], [22, -0.6], [22, 0.6], [-2, 0.6], [-2, -0.6]]}, "+
			fmt.Sprintf("{name: trolley, circle: {radius: 0.4}, motion: [{t: %g, x: 12, y: 4}, {t: %g, x: 12, y: 0}]}]", shuts-2, shuts))
	}
	if o := New(options(1)).Plan(t.Context(), corridor(3), nil); o.Reason != failure.NoWay || !strings.Contains(o.Message, "trolley") {
		t.Errorf("%s: %s", o.Reason, o.Message)
	}
	planClear(t, corridor(16))
}
