package search

import (
	"errors"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/world"
)

// The reasons for having no guess, worded for the user. Only "there is no way" is a proof.
var (
	ErrBudget    = errors.New("the search's budget ran out before it found a way from the start to the goal; there may be one, and a longer timeout buys more search")
	ErrExhausted = errors.New("the search found no way from the start to the goal, though it tried every move down to its finest")
	ErrNoRoute   = errors.New("the search found no way from the start to the goal: no passage seems wide enough for the vehicle")
	ErrNoOther   = errors.New("the search found no other way from the start to the goal")
	ErrTraffic   = errors.New("the search found no way from the start to the goal that avoids the moving obstacles")
	ErrTooFast   = errors.New("the start is too fast: the vehicle can neither stop nor turn away before it meets an obstacle or the bounds")
	ErrNoRunUp   = errors.New("there is no room before the goal to reach the goal's speed")
	ErrNoGoal    = failure.New(failure.GoalBlocked, "no pose within the goal's tolerance is clear of the obstacles")
	ErrImmobile  = errors.New("the vehicle's limits do not let it move")
)

// errParted words the gap that closes a barrier, for a vehicle that needs a width.
func errParted(w *world.World, gap collision.Gap, width float64, reason failure.Reason) error {
	const text = "there is no way from the start to the goal: "
	parts := w.Obstacles.All
	switch first := parts[gap.First].Name; {
	case gap.Second < 0:
		return failure.New(reason, text+"%s leaves no gap within the bounds that is wide enough for the vehicle", first)
	case gap.Width <= 0:
		return failure.New(reason, text+"they lie on different sides of a barrier that includes %s", first)
	default:
		return failure.New(reason, text+"the vehicle needs %.3g m with its margin, and the gap between %s and %s is %.3g m",
			width+parts[gap.First].Extra+parts[gap.Second].Extra, first, parts[gap.Second].Name, gap.Width)
	}
}
