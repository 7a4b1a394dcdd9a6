package scenegen

import (
	"reflect"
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
			if length := newDice(seed).length(model); report.Clearance > w.Margin+0.07*length {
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
