package plan

import (
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/world"
)

// overlapsItself returns an error if the start, a via point or the goal folds the vehicle into
// itself. Not even a least intrusive plan may do that.
func overlapsItself(w *world.World) error {
	if how := w.SelfOverlap(world.Target{State: w.Start}); how != "" {
		return failure.New(failure.StartBlocked, "the start %s", how)
	}
	for i, via := range w.Via {
		if how := w.SelfOverlap(via); how != "" {
			return failure.New(failure.ViaBlocked, "via point %d %s", i+1, how)
		}
	}
	if how := w.SelfOverlap(w.Goal); how != "" {
		return failure.New(failure.GoalBlocked, "the goal %s", how)
	}
	return nil
}
