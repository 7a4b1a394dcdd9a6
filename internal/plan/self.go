package plan

import (
	"fmt"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/world"
)

// overlapsItself returns the failure of a plan whose start, via point or goal folds the vehicle into
// itself. Not even a least intrusive plan may do that.
func overlapsItself(w *world.World) (failed Outcome, overlaps bool) {
	if how := w.SelfOverlap(world.Target{State: w.Start}); how != "" {
		return Outcome{Reason: failure.StartBlocked, Message: "the start " + how}, true
	}
	for i, via := range w.Via {
		if how := w.SelfOverlap(via); how != "" {
			return Outcome{Reason: failure.ViaBlocked, Message: fmt.Sprintf("via point %d %s", i+1, how)}, true
		}
	}
	if how := w.SelfOverlap(w.Target()); how != "" {
		return Outcome{Reason: failure.GoalBlocked, Message: "the goal " + how}, true
	}
	return Outcome{}, false
}
