package fleet

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Two vehicles whose ends are inside the margin keep this share of the room that they have there.
const crowdedShare = 0.5

// margin is the clearance that two vehicles are to keep.
func (f *fleet) margin(a, b *vehicle) float64 {
	if a.index > b.index {
		a, b = b, a
	}
	if less, crowded := f.margins[[2]*vehicle{a, b}]; crowded {
		return less
	}
	return a.World.Margin
}

// inspectEnds measures the starts against each other, and those goals that leave no choice of place.
func (f *fleet) inspectEnds() (why *impasse) {
	verifier := verify.New()
	for _, end := range []string{"starts", "goals"} {
		blocked := failure.StartBlocked
		if end == "goals" {
			blocked = failure.GoalBlocked
		}
		stands := make([]*verify.Course, len(f.vehicles))
		for i, v := range f.vehicles {
			x := v.World.Start
			if end == "goals" {
				x = v.World.Goal.State
			}
			if end == "starts" || isFixed(v.World) {
				stands[i] = verifier.Follow(f.ctx, v.World, traj.Trajectory{T: []float64{0}, X: [][]float64{x}})
			}
		}
		for j, b := range f.vehicles {
			for i, a := range f.vehicles[:j] {
				if stands[i] == nil || stands[j] == nil || f.ctx.Err() != nil {
					continue
				}
				m := verify.Apart(f.ctx, stands[i], stands[j], a.World.Margin, a.World.Margin)
				if !verify.Keeps(m.Clearance, a.World.Margin) {
					f.margins[[2]*vehicle{a, b}] = min(f.margin(a, b), crowdedShare*max(m.Clearance, 0))
				}
				if m.Clearance <= 0 && why == nil {
					message := fmt.Sprintf("the %s of %s and %s overlap by %.3g m, %s", end, a.Name, b.Name, math.Abs(m.Clearance), place(a.World, m))
					why = &impasse{blocked, message, []Contact{contactOf(i, b.Name, m)}}
				}
			}
		}
	}
	return why
}

// isFixed reports whether the goal places every body.
func isFixed(w *world.World) bool {
	return len(w.Goals) == 0 && w.Goal.Tolerance == scenario.Tolerance{} && (len(w.Bodies) == 1 || !slices.Contains(w.Goal.Free, true))
}
