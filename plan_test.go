package obca_test

import (
	"context"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

func TestEveryExampleUnderEveryFormulation(t *testing.T) {
	for _, name := range scenario.ExampleNames() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := example(t, name)
			planes := planOK(t, s, obca.Options{})
			for _, o := range []obca.Options{{Formulation: obca.Distance}, {Formulation: obca.SignedDistance}} {
				if r := planOK(t, s, o); math.Abs(r.Cost/planes.Cost-1) > 0.01 || !r.Stats.Converged {
					t.Errorf("%s costs %g, and auto %g; converged: %v", o.Formulation, r.Cost, planes.Cost, r.Stats.Converged)
				}
			}
			planOK(t, s, obca.Options{Race: true})
			planOK(t, s, obca.Options{Effort: obca.Fast})
		})
	}
}

func TestTheSameInputGivesTheSameTrajectory(t *testing.T) {
	reused, _ := obca.NewPlanner(obca.Options{Workers: 3})
	for _, name := range append(scenario.ExampleNames(), scenario.ExampleNames()...) {
		s := example(t, name)
		alone, _ := obca.Plan(t.Context(), s, obca.Options{Workers: 1})
		if again, _ := reused.Plan(t.Context(), s); !reflect.DeepEqual(again.Trajectory, alone.Trajectory) {
			t.Errorf("%s: a reused planner with three workers gives another trajectory", name)
		}
	}
}

func TestAStraightRunTakesItsTheoreticalTime(t *testing.T) {
	s := openGround(t, scenario.State{"x": 20, "y": 0})
	s.Cost.Effort = []float64{0}
	// 2 s up to 2 m/s, 16 m at that speed, and 2 s down.
	if r := planOK(t, s, obca.Options{}); r.Duration < 12 || r.Duration > 12.03 || r.MinClearance != nil {
		t.Errorf("it takes %g s, with the clearance %v", r.Duration, r.MinClearance)
	}
}

func TestTheHitchLimitHoldsBetweenTheKnots(t *testing.T) {
	s, err := scenario.Parse([]byte(`
version: 1
vehicle:
  model: trailer
  wheelbase: 1
  trailer_length: 2.5
  shape: {box: {size: [1.6, 1]}}
  trailer_shape: {box: {size: [2, 1]}}
  limits: {speed: [-0.5, 2], accel: 3, steer: 1, steer_rate: 5, hitch_angle: 0.6}
start: {x: 0, y: 0, yaw: 0}
goal: {x: 0, y: 11, yaw: 3.14}
`), "u-turn.yaml")
	if err != nil {
		t.Fatal(err)
	}
	fine, err := planOK(t, s, obca.Options{}).Resample(0.01)
	if err != nil {
		t.Fatal(err)
	}
	most := 0.0
	for _, x := range fine.States {
		most = max(most, math.Abs(x[2]-x[5]))
	}
	if most < 0.59 || most > 0.601 {
		t.Errorf("the hitch angle reaches %g, and should just reach its limit of 0.6", most)
	}
}

func TestAsPublishedConvergesAndIsRejected(t *testing.T) {
	for _, name := range []string{"parallel-parking", "quadcopter-window"} {
		for _, form := range []obca.Formulation{obca.Distance, obca.SignedDistance} {
			r := plan(t, example(t, name), obca.Options{AsPublished: true, Formulation: form})
			if r.Status != obca.Failed || !r.Stats.Converged || r.Unverified == nil || !strings.Contains(r.Message, "misses the dynamics by") {
				t.Errorf("%s, %s: %s, converged %v: %s", name, form, r.Status, r.Stats.Converged, r.Message)
			}
		}
	}
}

func TestLeastIntrusive(t *testing.T) {
	narrow := openGround(t, scenario.State{"x": 22, "y": 0}, box("left", 9, 0.85, 15, 20), box("right", 9, -20, 15, -0.85))
	narrow.Bounds, narrow.Margin = &scenario.Bounds{Min: []float64{-9, -9}, Max: []float64{30, 9}}, new(0.0)
	if r := plan(t, narrow, obca.Options{}); r.Status != obca.Failed {
		t.Errorf("without the option it is %s", r.Status)
	}
	for _, form := range []obca.Formulation{obca.Auto, obca.SignedDistance} {
		r := plan(t, narrow, obca.Options{LeastIntrusive: true, Formulation: form})
		if r.Status != obca.Colliding || math.Abs(r.MaxPenetration-0.15) > 0.005 || !strings.Contains(r.Message, "left") {
			t.Errorf("%s: %s by %g m: %s", form, r.Status, r.MaxPenetration, r.Message)
		}
	}
	stuck := openGround(t, scenario.State{"x": 10, "y": 0}, box("kerb", -5, -3, 1, -0.8))
	if r := plan(t, stuck, obca.Options{LeastIntrusive: true}); r.Status != obca.Colliding || math.Abs(r.MaxPenetration-0.2) > 0.01 {
		t.Errorf("from an overlap of 0.2 m: %s by %g m", r.Status, r.MaxPenetration)
	}
	planOK(t, example(t, "parallel-parking"), obca.Options{LeastIntrusive: true})
}

func TestAFixedDurationIsKept(t *testing.T) {
	for name, seconds := range map[string]float64{"reverse-parking": 25, "quadcopter-window": 20, "busy-street": 30} {
		if r := planOK(t, example(t, name), obca.Options{Duration: seconds}); r.Duration != seconds {
			t.Errorf("%s takes %g s", name, r.Duration)
		}
	}
	if r := plan(t, example(t, "reverse-parking"), obca.Options{Duration: 3}); r.Status != obca.Failed {
		t.Errorf("parking in 3 s is %s", r.Status)
	}
}

func TestAUsersGuessChoosesTheSide(t *testing.T) {
	s := openGround(t, scenario.State{"x": 30, "y": 0}, box("island", 14, -1, 17, 1))
	for _, side := range []float64{-1, 1} {
		guess := &obca.Trajectory{T: []float64{0, 9, 18}, States: [][]float64{{0, 0, 0, 0, 0}, {15, 3 * side, 0, 2, 0}, {30, 0, 0, 0, 0}}}
		if r := planOK(t, s, obca.Options{Guess: guess}); r.States[len(r.T)/2][1]*side < 1 {
			t.Errorf("told side %g, it passes at y = %g", side, r.States[len(r.T)/2][1])
		}
	}
	if _, err := obca.Plan(t.Context(), s, obca.Options{Guess: &obca.Trajectory{T: []float64{0}, States: [][]float64{{0}}}}); err == nil {
		t.Error("a guess with one state was accepted")
	}
}

func TestExplainGivesTheGuessAndUnitNormals(t *testing.T) {
	r := planOK(t, example(t, "reverse-parking"), obca.Options{Explain: true})
	if r.Guess == nil || len(r.Planes) == 0 {
		t.Fatalf("the guess is %v, with %d planes", r.Guess, len(r.Planes))
	}
	for _, p := range r.Planes {
		at := r.States[p.Interval]
		if beyond := p.Normal[0]*(at[0]-p.Point[0]) + p.Normal[1]*(at[1]-p.Point[1]); beyond < 1 || math.Abs(math.Hypot(p.Normal[0], p.Normal[1])-1) > 1e-9 {
			t.Errorf("the rear axle is %g m beyond the plane %+v", beyond, p)
		}
	}
}

// countdown is a context that ends after it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAtAnyMomentIsSafeAndPrompt(t *testing.T) {
	for _, name := range []string{"parallel-parking", "quadcopter-window"} {
		s := example(t, name)
		for asked := 0; asked < 60; asked += 3 {
			ctx := &countdown{t.Context(), asked}
			r, err := obca.Plan(ctx, s, obca.Options{Workers: 1})
			if err != nil {
				t.Fatal(err)
			}
			if judge(t, s, r); ctx.left < -20 || r.Status == obca.Failed && !strings.Contains(r.Message, "cancelled") {
				t.Errorf("%s: it asked %d more times, and says %q", name, -ctx.left, r.Message)
			}
		}
	}
	ctx, cancel := context.WithDeadline(t.Context(), time.Time{})
	defer cancel()
	if r, _ := obca.Plan(ctx, example(t, "trailer-dock"), obca.Options{}); !strings.Contains(r.Message, "time limit") {
		t.Errorf("past its deadline it says %q", r.Message)
	}
}

func TestInvalidOptionsNameTheCause(t *testing.T) {
	for words, o := range map[string]obca.Options{
		"effort":      {Effort: "most"},
		"formulation": {Formulation: "dual"},
		"solver":      {Solver: "snopt"},
		"duration":    {Duration: math.NaN()},
		"workers":     {Workers: -1},
		"penetration": {Formulation: obca.Distance, LeastIntrusive: true},
		"race":        {Formulation: obca.Distance, Race: true},
	} {
		if _, err := obca.NewPlanner(o); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
	if _, err := obca.Plan(t.Context(), nil, obca.Options{}); err == nil {
		t.Error("no scenario was accepted")
	}
}
