package obca

import (
	"cmp"
	"fmt"
	"math"

	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// checkExtent limits planning only, so that such a scenario can still be opened and put right.
func checkExtent(s *scenario.Scenario) error { return checkExtentFrom("the start", s.Start, s) }

// checkExtentFrom measures the route from a named place.
func checkExtentFrom(name string, from scenario.State, s *scenario.Scenario) error {
	err := checkDistance("goal", name, from, s.Goal, s.Approach)
	for i, goal := range s.Goals {
		err = cmp.Or(err, checkDistance(fmt.Sprintf("goals[%d]", i), name, from, goal.State, goal.Approach))
	}
	for i, via := range s.Via {
		err = cmp.Or(err, checkDistance(fmt.Sprintf("via[%d]", i), name, from, via.State, 0))
	}
	return err
}

func checkDistance(path, name string, from, to scenario.State, approach float64) error {
	distance := math.Abs(approach)
	for _, axis := range []string{"x", "y", "z"} {
		if value, given := to[axis]; given {
			distance = math.Hypot(distance, value-from[axis])
		}
	}
	if distance <= world.MaxExtent {
		return nil
	}
	return &scenario.Error{Path: path, Message: fmt.Sprintf(
		"it lies %.4g km from %s, more than the limit of %g km: are both in the same frame, and in metres?", distance/1e3, name, world.MaxExtent/1e3)}
}
