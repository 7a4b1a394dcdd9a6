package world

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// slantedRoom is a map of 8 m by 5 m with a staircase wall along y = 2 + x/5 in its own frame.
func slantedRoom(origin [3]float64) *scenario.Scenario {
	g := &scenario.Grid{Width: 160, Height: 100, Resolution: 0.05, Origin: origin, Blocked: make([]bool, 16000)}
	for i := range g.Blocked {
		above := i/160 - 40 - i%160/5
		g.Blocked[i] = 0 <= above && above < 6
	}
	s := cart()
	s.Map = &scenario.Map{Grid: g}
	return s
}

func TestTurnedMapMatchesItsCells(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	s := slantedRoom([3]float64{5e6, -3e6, 1})
	s.Start, s.Goal = scenario.State{"x": 5e6, "y": -3e6 + 1}, scenario.State{"x": 5e6 + 1, "y": -3e6 + 3}
	w := build(t, s)
	if exact, covering := len(w.MapCells()), len(w.Obstacles.All); covering > 8 || exact < 30 {
		t.Errorf("%d rectangles are covered by %d", exact, covering)
	}
	for range 3000 {
		x, y := 8.6*r.Float64()-0.3, 5.6*r.Float64()-0.3
		blocked := x < 0 || y < 0 || x > 8 || y > 5 || s.Map.Grid.Blocked[int(y/0.05)*160+int(x/0.05)]
		p := GridFrame(s.Map.Grid, w.Origin).Apply(geom.Vec{X: x, Y: y})
		exact, covering := distance(w.Exact, p.X, p.Y, 0), distance(w.Obstacles, p.X, p.Y, 0)
		if (exact < 0) != blocked || max(covering, 0) > max(exact, 0)+1e-9 || max(covering, 0) < exact-0.05*math.Sqrt2 {
			t.Fatalf("at (%.3f, %.3f), blocked %v: %v m from the cells and %v m from their cover", x, y, blocked, exact, covering)
		}
	}
	if exact := w.Uncovered(); exact.Obstacles != w.Exact || w.Obstacles == w.Exact || exact.Uncovered() != exact {
		t.Error("Uncovered must give a copy that plans with the exact parts")
	}
}

func TestCoverLeavesTheEndsTheirClearance(t *testing.T) {
	s := slantedRoom([3]float64{})
	s.Vehicle.Shape = scenario.Box{Size: []float64{0.22, 0.22}}
	s.Start, s.Goal = scenario.State{"x": 2.125, "y": 2.28}, scenario.State{"x": 6.125, "y": 3.62}
	w := build(t, s)
	for _, end := range [][]float64{w.Start, w.Goal.State} {
		poses := []geom.Pose{geom.PlanarPose(end[0], end[1], end[2])}
		exact, _ := w.Exact.Nearest(w.Bodies, poses, 0, 1)
		covering, _ := w.Obstacles.Nearest(w.Bodies, poses, 0, 1)
		if math.Abs(exact.Distance-0.01) > 1e-9 || math.Abs(covering.Distance-0.01) > 1e-9 {
			t.Errorf("%v is %v m from the cells and %v m from their cover, want 0.01", end, exact.Distance, covering.Distance)
		}
	}
}

func TestCoarseCellsKeepTheirDoors(t *testing.T) {
	s := cart()
	s.Map = &scenario.Map{Grid: &scenario.Grid{Width: 9, Height: 3, Resolution: 1, Blocked: []bool{7: true, 25: true, 26: false}}}
	if got := distance(build(t, s).Obstacles, 7.5, 1.5, 0); math.Abs(got-0.5) > 1e-9 {
		t.Errorf("the middle of a door one cell wide is %v m from the cover", got)
	}
}

func TestEndOutsideTheImageCollides(t *testing.T) {
	s := slantedRoom([3]float64{})
	s.Goal["x"] = 90
	if got := distance(build(t, s).Exact, 90, 1, 0); got >= 0 {
		t.Errorf("the goal is %v m clear", got)
	}
}

func TestRebuildKeepsOnlyWhatIsEqual(t *testing.T) {
	s := slantedRoom([3]float64{})
	first := build(t, s)
	s.Start["x"], s.Obstacles = 2, []scenario.Obstacle{{Shape: scenario.Point{3, 1}}}
	second, err := first.Rebuild(t.Context(), s)
	if err != nil || second.System != first.System || second.grid != first.grid || distance(second.Exact, 3, 1, 0) > 1e-9 {
		t.Fatalf("a new start and obstacle: %v", err)
	}
	s.Vehicle.Limits["speed"], s.Map.Grid.Blocked[20*160+100] = scenario.Range{Max: 2}, true
	third, err := second.Rebuild(t.Context(), s)
	if err != nil || third.Model.States[3].Max != 2 || distance(third.Exact, 5.025, 1.025, 0) >= 0 {
		t.Fatalf("a limit and a cell changed in place were missed: %v", err)
	}
}
