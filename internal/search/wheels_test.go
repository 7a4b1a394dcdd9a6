package search

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/scenario"
)

// open is the paper's car at the origin of an empty, unbounded plane.
func open(t testing.TB, goal scenario.State, obstacles ...scenario.Obstacle) *scenario.Scenario {
	s := example(t, "reverse-parking")
	s.Start, s.Goal, s.Obstacles, s.Bounds = scenario.State{"x": 0, "y": 0}, goal, obstacles, nil
	return s
}

func TestManoeuvres(t *testing.T) {
	type change = func(s *scenario.Scenario)
	limit := func(key string, lo, hi float64) change {
		return func(s *scenario.Scenario) { s.Vehicle.Limits[key] = scenario.Range{Min: lo, Max: hi} }
	}
	rolling := func(s *scenario.Scenario) { s.Start["speed"] = 2 }
	for name, test := range map[string]struct {
		goal    scenario.State
		change  change
		gears   []string
		seconds float64
	}{
		"already there":     {goal: scenario.State{"x": 0, "y": 0, "steer": 0.3}, gears: []string{""}, seconds: 0.6},
		"just ahead":        {goal: scenario.State{"x": 0.02, "y": 0}, gears: []string{"F"}, seconds: 0.3},
		"just sideways":     {goal: scenario.State{"x": 0, "y": 0.1}, gears: []string{"FR", "RF", "FRF", "RFR"}, seconds: 9},
		"wound-up heading":  {goal: scenario.State{"x": 10, "y": 0, "yaw": 4 * math.Pi}, gears: []string{"F"}, seconds: 7.1},
		"rolling finish":    {goal: scenario.State{"x": 15, "y": 4, "speed": 1.5}, gears: []string{"F"}, seconds: 10},
		"rolling past":      {scenario.State{"x": 1, "y": 0}, rolling, []string{"FR"}, 5.5},
		"rolling through":   {scenario.State{"x": 1, "y": 0, "speed": 2}, rolling, []string{"F"}, 0.6},
		"no reverse gear":   {scenario.State{"x": -3, "y": 0}, limit("speed", 0, 2), []string{"F"}, 18},
		"no forward gear":   {scenario.State{"x": 3, "y": 0}, limit("speed", -2, 0), []string{"R"}, 18},
		"lopsided steering": {scenario.State{"x": 15, "y": -15, "yaw": -math.Pi / 2}, limit("steer", -0.2, 0.6), []string{"F"}, 15},
	} {
		t.Run(name, func(t *testing.T) {
			s := open(t, test.goal)
			if test.change != nil {
				test.change(s)
			}
			w := compile(t, s)
			if g := find(t, balanced(w))[0]; !slices.Contains(test.gears, gearsOf(g)) || duration(g) > test.seconds {
				t.Errorf("drives %q in %g s", gearsOf(g), duration(g))
			}
		})
	}
}

func TestShufflesIntoATightSlot(t *testing.T) {
	s := open(t, scenario.State{"x": 6, "y": -2.6}, box(-10, -3.6, 4.7, -1.6), box(10, -3.6, 25, -1.6), box(-10, -5, 25, -3.8))
	margin := 0.01
	s.Margin = &margin
	w := compile(t, s)
	exact := balanced(w)
	exact.Without = hybridastar.Relaxation
	if g := find(t, exact)[0]; len(gearsOf(g)) < 4 || len(gearsOf(g)) > 25 {
		t.Errorf("drives %s in %g s", gearsOf(g), duration(g))
	}
}

func TestOffersBothSidesOfAnObstacle(t *testing.T) {
	w := compile(t, open(t, scenario.State{"x": 30, "y": 0}, box(14, -2, 17, 2)))
	var sides []bool
	for _, g := range find(t, balanced(w)) {
		sides = append(sides, g.X[len(g.X)/2][1] > 0)
	}
	if !slices.Contains(sides, true) || !slices.Contains(sides, false) {
		t.Errorf("passes on the left: %v", sides)
	}
}

func TestAPointDoesNotCrossAWire(t *testing.T) {
	s := open(t, scenario.State{"x": 20, "y": 0}, scenario.Obstacle{Shape: scenario.Polyline{{10, -6}, {10, 6}}})
	s.Vehicle.Shape, s.Margin = scenario.Point{0, 0}, new(float64)
	w := compile(t, s)
	for _, g := range find(t, balanced(w)) {
		if !slices.ContainsFunc(g.X, func(x []float64) bool { return math.Abs(x[1]) > 5.9 }) {
			t.Error("it goes through the wire")
		}
	}
}

func TestEndsInARegionWhoseCentreIsBlocked(t *testing.T) {
	s := example(t, "reverse-parking")
	s.Goal["x"], s.Tolerance = 0.6, scenario.Tolerance{Position: 0.5, Yaw: 0.1}
	w := compile(t, s)
	find(t, balanced(w))
}

func TestGivesWay(t *testing.T) {
	moving := func(width, length float64, motion ...scenario.Waypoint) scenario.Obstacle {
		return scenario.Obstacle{Shape: scenario.Box{Size: []float64{width, length}}, Motion: motion}
	}
	for name, test := range map[string]struct {
		obstacle scenario.Obstacle
		seconds  float64
	}{
		"waits for a gate": {moving(0.2, 6, scenario.Waypoint{T: 20, X: 12}, scenario.Waypoint{T: 22, X: 12, Y: 6}), 33},
		"goes first":       {moving(0.2, 6, scenario.Waypoint{T: 9, X: 12, Y: 6}, scenario.Waypoint{T: 11, X: 12}), 14.1},
		"swerves":          {moving(5, 2, scenario.Waypoint{X: 30, Y: 1}, scenario.Waypoint{T: 30, X: -30, Y: 1}), 18},
	} {
		t.Run(name, func(t *testing.T) {
			w := compile(t, open(t, scenario.State{"x": 24, "y": 0}, test.obstacle, box(-40, 3, 60, 5), box(-40, -5, 60, -3),
				box(-41, -5, -40, 5), box(60, -5, 61, 5)))
			if g := find(t, balanced(w))[0]; duration(g) > test.seconds {
				t.Errorf("takes %g s", duration(g))
			}
		})
	}
}

func TestIntrudesWhereItIsShallowest(t *testing.T) {
	s := open(t, scenario.State{"x": 30, "y": 0}, box(14, -30, 16, -0.6), box(14, 0.6, 16, 5.1), box(14, 6.9, 16, 30))
	s.Bounds = &scenario.Bounds{Min: []float64{-10, -10}, Max: []float64{40, 10}}
	w := compile(t, s)
	if depth := -clearance(w, find(t, Problem{World: w, Effort: Balanced, Intrusive: true})[0]); depth > 0.25 {
		t.Errorf("overlaps by %g m, where 0.1 m would do", depth)
	}
	s.Start["x"], s.Start["y"] = 13, 3
	find(t, Problem{World: compile(t, s), Intrusive: true})
}

func TestSaysWhyThereIsNoGuess(t *testing.T) {
	fence := scenario.Obstacle{Name: "fence", Shape: scenario.Polyline{{12, 0.9}, {12, 8}, {30, 8}, {30, -8}, {12, -8}, {12, -0.9}}}
	fast := open(t, scenario.State{"x": -5, "y": 0}, box(4.7, -80, 6, 80))
	fast.Start["speed"] = 2
	buried := open(t, scenario.State{"x": 20, "y": 0}, box(15, -5, 30, 5))
	buried.Tolerance.Position = 1
	for words, s := range map[string]*scenario.Scenario{
		"fence":     open(t, scenario.State{"x": 20, "y": 0}, fence),
		"too fast":  fast,
		"no room":   open(t, scenario.State{"x": 20, "y": 0, "speed": 2}, box(17, -3, 18.5, 3)),
		"tolerance": buried,
	} {
		if _, err := firstGuesses(t.Context(), new(Pool), balanced(compile(t, s))); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}
