package obca_test

import (
	"context"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/scenario"
)

// penned has a robot beside a closed pen, which lies round (10, 0), and a post at (5, 5).
func penned(t *testing.T, route string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse([]byte(`
vehicle: {model: diffdrive, robot_radius: 0.3, limits: {speed: 1, accel: 1, yaw_rate: 2, yaw_accel: 3}}
obstacles: [{polyline: [[8, -2], [12, -2], [12, 2], [8, 2], [8, -2]]}, {circle: {radius: 1, center: [5, 5]}}]
`+route), "")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

const fromOrigin = "start: {x: 0, y: 0}\n"

func TestAFailedPlanHasItsReason(t *testing.T) {
	const other = "fleet:\n- {name: other, start: {x: 0, y: 0}, goal: {x: 3, y: 0}}\n- "
	for route, want := range map[string]obca.Reason{
		fromOrigin + "goal: {x: 3, y: 0}":                                "",
		"start: {x: 5, y: 5}\ngoal: {x: 3, y: 0}":                        obca.StartBlocked,
		"start: {x: 5, y: 5}\ngoal: {x: 8, y: 0}":                        obca.StartBlocked,
		"start: {x: 5, y: 5}\ngoals: [{x: 3, y: 0}, {x: 8, y: 0}]":       obca.StartBlocked,
		fromOrigin + "goal: {x: 5, y: 5}":                                obca.GoalBlocked,
		fromOrigin + "goal: {x: 5, y: 5, tolerance: {position: 0.2}}":    obca.GoalBlocked,
		fromOrigin + "goal: {x: 7, y: 5, approach: 3}":                   obca.GoalBlocked,
		fromOrigin + "goals: [{x: 5, y: 5}, {x: 8, y: 0}]":               obca.GoalBlocked,
		fromOrigin + "goal: {x: 3, y: 0}\nvia: [{x: 5, y: 5}]":           obca.ViaBlocked,
		fromOrigin + "goal: {x: 10, y: 0}":                               obca.NoWay,
		fromOrigin + "goal: {x: 10, y: 0, tolerance: {position: 0.2}}":   obca.NoWay,
		fromOrigin + "goals: [{x: 5, y: 5}, {x: 10, y: 0}]":              obca.NoWay,
		other + "{name: one, start: {x: 0.2, y: 0}, goal: {x: 0, y: 3}}": obca.StartBlocked,
		other + "{name: one, start: {x: 0, y: 3}, goal: {x: 3.2, y: 0}}": obca.GoalBlocked,
		other + "{name: one, start: {x: 0, y: 3}, goal: {x: 5, y: 5}}":   obca.GoalBlocked,
		other + "{name: one, start: {x: 0, y: 3}, goal: {x: 10, y: 0}}":  obca.NoWay,
	} {
		s := penned(t, route)
		r, err := obca.Plan(t.Context(), s, obca.Options{})
		if err != nil || r.Reason != want || (r.Status == obca.Failed) != (want != "") {
			t.Errorf("%s: want %q, got %v, %+v", route, want, err, r)
			continue
		}
		data, _ := json.Marshal(r)
		if saved, err := obca.ReadResult(data, s); err != nil || saved.Reason != want || strings.Contains(string(data), `"reason"`) != (want != "") {
			t.Errorf("%s: %v: the file is %.200s", route, err, data)
		}
	}
}

// The region's centre is in the pen, but a sliver of it lies outside.
func TestAGoalRegionThatReachesPastABarrierIsNotProvenOutOfReach(t *testing.T) {
	r, err := obca.Plan(t.Context(), penned(t, fromOrigin+"goal: {x: 9.9, y: 0, tolerance: {position: 2.26}}"), obca.Options{})
	if err != nil || r.Reason == obca.NoWay {
		t.Errorf("%v, %+v", err, r)
	}
}

func TestAnEndedContextIsTheReason(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	late, cancel := context.WithDeadline(t.Context(), time.Time{})
	defer cancel()
	for want, ctx := range map[obca.Reason]context.Context{obca.Cancelled: cancelled, obca.Timeout: late} {
		for _, name := range []string{"reverse-parking", "delivery-round", "robot-in-a-room", "warehouse-fleet"} {
			if r, err := obca.Plan(ctx, example(t, name), obca.Options{}); err != nil || r.Reason != want {
				t.Errorf("%s: want %s, got %v, %+v", name, want, err, r)
			}
		}
		p, _ := obca.NewPlanner(obca.Options{})
		if r := replan(ctx, t, p, example(t, "reverse-parking"), nil, 0); r.Reason != want || r.BrakingPlan().Reason != want {
			t.Errorf("a replan: want %s, got %+v", want, r)
		}
	}
}

func TestAFilesReasonMayBeMissingOrUnknown(t *testing.T) {
	for key, want := range map[string]obca.Reason{"": obca.Undecided, `, "reason": "flooded"`: "flooded"} {
		if r, err := obca.ReadResult([]byte(`{"version": 1, "status": "failed"`+key+`}`), example(t, "reverse-parking")); err != nil || r.Reason != want {
			t.Errorf("want %s, got %v, %+v", want, err, r)
		}
	}
}

func TestEachInnerReasonIsExported(t *testing.T) {
	exported := []obca.Reason{obca.StartBlocked, obca.GoalBlocked, obca.ViaBlocked, obca.NoWay, obca.Undecided, obca.Timeout, obca.Cancelled}
	for i, inner := range failure.Reasons {
		if i >= len(exported) || string(exported[i]) != string(inner) {
			t.Errorf("%s has no constant here, nor perhaps in C and Python", inner)
		}
	}
}

func TestOnlyAConvergedPlanIsStationary(t *testing.T) {
	s, counts := example(t, "quadcopter-window"), map[bool]int{}
	for y := 1.0; y < 10; y++ {
		s.Goal["y"] = y
		stats := planOK(t, s, obca.Options{}).Stats
		counts[stats.Stationary]++
		if stats.Stationary && !stats.Converged {
			t.Errorf("%+v", stats)
		}
	}
	if r, _ := obca.Plan(t.Context(), penned(t, fromOrigin+"goal: {x: 10, y: 0}"), obca.Options{}); r.Stats.Stationary || counts[true] == 0 {
		t.Errorf("a failure has %+v, and the flights are stationary so often: %v", r.Stats, counts)
	}
}
