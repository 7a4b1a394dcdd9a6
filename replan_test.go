package obca_test

import (
	"context"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// after returns the scene once a result has been followed for some time, and the vehicle nudged.
func after(t *testing.T, s *scenario.Scenario, r *obca.Result, elapsed float64) *scenario.Scenario {
	t.Helper()
	state, _, err := r.Sample(elapsed)
	if err != nil {
		t.Fatal(err)
	}
	now := s.Clone()
	for i, name := range r.StateNames {
		now.Start[name] = state[i]
	}
	now.Start["y"] += 0.01
	for _, o := range now.Obstacles {
		for i := range o.Motion {
			o.Motion[i].T -= elapsed
		}
	}
	return now
}

func replan(ctx context.Context, t *testing.T, p *obca.Planner, s *scenario.Scenario, last *obca.Result, elapsed float64) *obca.Result {
	t.Helper()
	r, err := p.Replan(ctx, s, last, elapsed)
	if err != nil {
		t.Fatal(err)
	}
	judge(t, s, r)
	return r
}

func TestAReplanContinuesWithoutASearch(t *testing.T) {
	for _, name := range scenario.ExampleNames() {
		s := example(t, name)
		p, _ := obca.NewPlanner(obca.Options{})
		last := replan(t.Context(), t, p, s, nil, 0)
		for range 3 {
			s = after(t, s, last, 0.4)
			r := replan(t.Context(), t, p, s, last, 0.4)
			if r.Status != obca.OK || !r.Stats.WarmStarted || r.Stats.SearchMS > 0 || math.Abs(r.Duration+0.4-last.Duration) > 0.2 {
				t.Errorf("%s: %s in %g s after %g s, with %+v", name, r.Status, r.Duration, last.Duration, r.Stats)
			}
			last = r
		}
	}
}

func TestAReplanStartsFromASavedResult(t *testing.T) {
	s := example(t, "parallel-parking")
	data, _ := json.Marshal(planOK(t, s, obca.Options{}))
	saved, err := obca.ReadResult(data, s)
	if err != nil {
		t.Fatal(err)
	}
	p, _ := obca.NewPlanner(obca.Options{})
	if r := replan(t.Context(), t, p, after(t, s, saved, 1), saved, 1); r.Status != obca.OK || !r.Stats.WarmStarted {
		t.Errorf("%s, with %+v", r.Status, r.Stats)
	}
	if _, err := p.Replan(t.Context(), example(t, "trailer-dock"), saved, 0); err == nil || !strings.Contains(err.Error(), "another vehicle") {
		t.Errorf("a car's result for a trailer: %v", err)
	}
}

func TestAReplanAvoidsWhatHasAppeared(t *testing.T) {
	s := openGround(t, scenario.State{"x": 40, "y": 0})
	for name, appeared := range map[string]scenario.Obstacle{"aside": box("bin", 20, 0.8, 21, 2), "across": box("wall", 20, -6, 21, 6)} {
		p, _ := obca.NewPlanner(obca.Options{})
		last := replan(t.Context(), t, p, s, nil, 0)
		now := after(t, s, last, 2)
		now.Obstacles = append(now.Obstacles, appeared)
		if r := replan(t.Context(), t, p, now, last, 2); r.Status != obca.OK {
			t.Errorf("%s: %s", name, r.Message)
		}
	}
}

func TestAFailedReplanOffersToBrake(t *testing.T) {
	expired, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range scenario.ExampleNames() {
		s := example(t, name)
		p, _ := obca.NewPlanner(obca.Options{})
		last := replan(t.Context(), t, p, s, nil, 0)
		s = after(t, s, last, 1.5)
		r := replan(expired, t, p, s, last, 1.5)
		if r.Status != obca.Failed || r.Braking == nil {
			t.Fatalf("%s: %s: %s", name, r.Status, r.Message)
		}
		if _, clearance := sampledClearance(t, s, *r.Braking); clearance <= 0 {
			t.Errorf("%s: braking has %g m of clearance", name, clearance)
		}
		for i, v := range r.Braking.States[len(r.Braking.T)-1] {
			if name := r.StateNames[i]; (name == "speed" || name[0] == 'v') && math.Abs(v) > 1e-3 {
				t.Errorf("braking ends with %s = %g", name, v)
			}
		}
	}
}

func TestAReplanSaysWhenEvenBrakingCollides(t *testing.T) {
	s := openGround(t, scenario.State{"x": 40, "y": 0})
	p, _ := obca.NewPlanner(obca.Options{})
	last := replan(t.Context(), t, p, s, nil, 0)
	s = after(t, s, last, 5)
	nose := s.Start["x"] + 3.7
	s.Obstacles = append(s.Obstacles, box("lorry", nose+1, -9, nose+3, 9))
	if r := replan(t.Context(), t, p, s, last, 5); r.Status != obca.Failed || r.Braking != nil || !strings.Contains(r.Message, "even braking collides: it overlaps lorry") {
		t.Errorf("%s, braking %v: %s", r.Status, r.Braking, r.Message)
	}
}
