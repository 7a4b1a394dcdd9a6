// Package failure says why a plan failed, in a form that programs can test.
package failure

import (
	"context"
	"errors"
	"fmt"
)

// Reason is the kind of a failure. Its values are those of the result file.
type Reason string

// The reasons.
const (
	StartBlocked Reason = "start_blocked"
	GoalBlocked  Reason = "goal_blocked"
	ViaBlocked   Reason = "via_blocked"
	// NoWay needs a proof that no trajectory exists. Without one, a failure is Undecided.
	NoWay     Reason = "no_way"
	Undecided Reason = "undecided"
	Timeout   Reason = "timeout"
	Cancelled Reason = "cancelled"
)

// Reasons lists them all.
var Reasons = []Reason{StartBlocked, GoalBlocked, ViaBlocked, NoWay, Undecided, Timeout, Cancelled}

// Error is a failure with its message for the user.
type Error struct {
	Reason  Reason
	message string
}

// New formats the message as fmt.Sprintf does.
func New(reason Reason, format string, args ...any) *Error {
	return &Error{reason, fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string { return e.message }

// ReasonOf returns the reason of the Error or the context's error that err wraps, and otherwise Undecided.
func ReasonOf(err error) Reason {
	var known *Error
	switch {
	case errors.As(err, &known):
		return known.Reason
	case errors.Is(err, context.DeadlineExceeded):
		return Timeout
	case errors.Is(err, context.Canceled):
		return Cancelled
	}
	return Undecided
}

// OfEither is why neither of two goals was reached, given why each was not. The empty Reason stands for no goal.
func OfEither(a, b Reason) Reason {
	// A blocked start settles every goal. Otherwise the weaker claim is the one that holds of both.
	for _, r := range [...]Reason{StartBlocked, Cancelled, Timeout, ViaBlocked, Undecided, NoWay, GoalBlocked} {
		if a == r || b == r {
			return r
		}
	}
	return ""
}
