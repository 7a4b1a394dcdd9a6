package obca

import (
	"cmp"
	"fmt"
	"math"

	"github.com/obca/obca/scenario"
)

// maxRoute is how far, in metres, a goal may lie from the start. One that is farther is as a rule in another frame.
const maxRoute = 1e6

// checkExtent limits planning only, so that such a scenario can still be opened and put right.
func checkExtent(s *scenario.Scenario) error {
	err := checkDistance("goal", s.Start, s.Goal, s.Approach)
	for i, goal := range s.Goals {
		err = cmp.Or(err, checkDistance(fmt.Sprintf("goals[%d]", i), s.Start, goal.State, goal.Approach))
	}
	for i, via := range s.Via {
		err = cmp.Or(err, checkDistance(fmt.Sprintf("via[%d]", i), s.Start, via.State, 0))
	}
	return err
}

func checkDistance(path string, start, to scenario.State, approach float64) error {
	distance := math.Abs(approach)
	for _, axis := range []string{"x", "y", "z"} {
		if value, given := to[axis]; given {
			distance = math.Hypot(distance, value-start[axis])
		}
	}
	if distance <= maxRoute {
		return nil
	}
	return &scenario.Error{Path: path, Message: fmt.Sprintf(
		"it lies %.4g km from the start, more than the limit of %g km: are both in the same frame, and in metres?", distance/1e3, maxRoute/1e3)}
}
