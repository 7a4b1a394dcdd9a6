package failure

import (
	"context"
	"errors"
	"fmt"
	"testing"
)

func TestReasonOf(t *testing.T) {
	for want, err := range map[Reason]error{
		NoWay:     fmt.Errorf("wrapped: %w", New(NoWay, "the gap is %g m", 0.5)),
		Timeout:   context.DeadlineExceeded,
		Cancelled: fmt.Errorf("wrapped: %w", context.Canceled),
		Undecided: errors.New("anything else"),
	} {
		if got := ReasonOf(err); got != want {
			t.Errorf("%v: %s, want %s", err, got, want)
		}
	}
}

func TestOfEitherClaimsOnlyWhatHoldsOfBoth(t *testing.T) {
	for _, c := range [][3]Reason{
		{"", GoalBlocked, GoalBlocked},
		{GoalBlocked, NoWay, NoWay},
		{GoalBlocked, Undecided, Undecided},
		{NoWay, Undecided, Undecided},
		{Undecided, StartBlocked, StartBlocked},
	} {
		if OfEither(c[0], c[1]) != c[2] || OfEither(c[1], c[0]) != c[2] {
			t.Errorf("%q and %q: want %s", c[0], c[1], c[2])
		}
	}
}
