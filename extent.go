package obca

import (
	"fmt"
	"math"

	"github.com/obca/obca/scenario"
)

// maxRoute is how far, in metres, a goal may lie from the start. One that is farther is as a rule in another frame.
const maxRoute = 1e6

// checkExtent limits planning only, so that such a scenario can still be opened and put right.
func checkExtent(s *scenario.Scenario) error {
	distance := 0.0
	for _, axis := range []string{"x", "y", "z"} {
		distance = math.Hypot(distance, s.Goal[axis]-s.Start[axis])
	}
	if distance <= maxRoute {
		return nil
	}
	return &scenario.Error{Path: "goal", Message: fmt.Sprintf(
		"it lies %.4g km from the start, more than the limit of %g km: are both in the same frame, and in metres?", distance/1e3, maxRoute/1e3)}
}
