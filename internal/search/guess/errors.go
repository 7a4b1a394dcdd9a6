package guess

import "errors"

// The reasons for having no guess, worded for the user.
var (
	ErrExhausted = errors.New("the search found no way from the start to the goal")
	ErrNoOther   = errors.New("the search found no other way from the start to the goal")
	ErrTraffic   = errors.New("the search found no way from the start to the goal that avoids the moving obstacles")
	ErrTooFast   = errors.New("the start is too fast: the vehicle can neither stop nor turn away before it meets an obstacle or the bounds")
	ErrNoRunUp   = errors.New("there is no room before the goal to reach the goal's speed")
	ErrNoGoal    = errors.New("no pose within the goal's tolerance is clear of the obstacles")
	ErrImmobile  = errors.New("the vehicle's limits do not let it move")
)
