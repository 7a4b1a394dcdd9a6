package obca_test

import (
	"flag"
	"testing"

	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/scenario"
)

var long = flag.Bool("long", false, "run the property tests on all their scenes")

// Each scene is built around a known solution. Every result must be safe, and few may fail.
func TestScenesThatHaveASolutionAreSolved(t *testing.T) {
	driven := func(model string, moving bool) func(uint64) *scenario.Scenario {
		return func(seed uint64) *scenario.Scenario { return scenegen.Solvable(model, seed, moving) }
	}
	for name, family := range map[string]struct {
		scene       func(seed uint64) *scenario.Scenario
		short, long uint64
		share       float64
	}{
		"car":                  {driven("car", false), 30, 1000, 0.995},
		"diffdrive":            {driven("diffdrive", false), 30, 1000, 0.995},
		"trailer":              {driven("trailer", false), 10, 300, 0.98},
		"omni":                 {driven("omni", false), 10, 600, 0.995},
		"tricycle":             {driven("tricycle", false), 10, 600, 0.995},
		"articulated":          {driven("articulated", false), 10, 600, 0.995},
		"train":                {driven("train", false), 5, 400, 0.995},
		"equations":            {driven("custom", false), 5, 400, 0.995},
		"car in traffic":       {driven("car", true), 10, 300, 0.98},
		"diffdrive in traffic": {driven("diffdrive", true), 10, 300, 0.98},
		"trailer in traffic":   {driven("trailer", true), 4, 100, 0.95},
		"flight in clutter":    {scenegen.Clutter, 5, 200, 0.98},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantShare(t, trials(family.short, family.long), family.share, func(seed uint64) string {
				return unlessOK(plan(t, family.scene(seed), alone))
			})
		})
	}
}
