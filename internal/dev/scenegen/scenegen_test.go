package scenegen

import (
	"reflect"
	"slices"
	"testing"

	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

func TestTheDriveSolvesItsScene(t *testing.T) {
	for _, model := range Kinds {
		for seed := range uint64(12) {
			s, drive := solvable(model, seed, seed%2 == 0)
			if err := s.Validate(); err != nil {
				t.Fatalf("%s: %v", s.Name, err)
			}
			w := must(world.New(s))
			report := must(verify.New().Check(t.Context(), w, w.ToLocal(drive), verify.Options{}))
			if report.Verdict() != verify.Clear {
				t.Errorf("%s: clearance %g, faults %v", s.Name, report.Clearance, report.Faults)
			}
			if length := newRandom(seed).length(model); report.Clearance > w.Margin+0.07*length {
				t.Errorf("%s is not crowded: clearance %g", s.Name, report.Clearance)
			}
			if moving := len(w.Obstacles.Moving) > 0; moving != (seed%2 == 0) {
				t.Errorf("%s: moving obstacles: %v", s.Name, moving)
			}
		}
	}
}

func TestTheSeedDecidesTheScene(t *testing.T) {
	if !reflect.DeepEqual(Solvable("car", 1, true), Solvable("car", 1, true)) || !reflect.DeepEqual(Clutter(1), Clutter(1)) {
		t.Error("one seed gave two scenes")
	}
	if reflect.DeepEqual(Clutter(1).Obstacles, Clutter(2).Obstacles) {
		t.Error("two seeds gave one scene")
	}
	if err := Clutter(3).Validate(); err != nil {
		t.Error(err)
	}
}

func TestEveryFeatureIsDrawn(t *testing.T) {
	missing := slices.Clone(vehicleKinds)
	for _, s := range recipe {
		if s.name != "" {
			missing = append(missing, s.name)
		}
	}
	for seed := uint64(0); seed < 200 && len(missing) > 0; seed++ {
		features := Combination(seed).Features
		missing = slices.DeleteFunc(missing, func(name string) bool { return slices.Contains(features, name) })
	}
	if len(missing) > 0 {
		t.Errorf("no scene has %q", missing)
	}
}

func TestAGridMazeJoinsAllItsRoomsByOneWay(t *testing.T) {
	const rooms = 64 * 64
	s := GridMaze(0)
	grid, reached := s.Map.Grid, map[[2]int]bool{}
	var flood func(x, y int)
	flood = func(x, y int) {
		if max(x, y) >= grid.Width || grid.Blocked[y*grid.Width+x] || reached[[2]int{x, y}] {
			return
		}
		reached[[2]int{x, y}] = true
		for _, step := range [4][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			flood(x+step[0], y+step[1])
		}
	}
	flood(int(s.Start["x"]), int(s.Start["y"]))
	if len(reached) != 2*rooms-1 || !reached[[2]int{int(s.Goal["x"]), int(s.Goal["y"])}] { // a tree has one door fewer than rooms
		t.Errorf("%d cells are reached from the start", len(reached))
	}
}
