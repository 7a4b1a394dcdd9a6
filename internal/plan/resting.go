package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/derive"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// towardsRest narrows a goal region that is to be held to one state at which the vehicle can stay, if it
// cannot at the region's centre or at one of its edges, as when a part lies in a current.
func towardsRest(w *world.World) *world.World {
	if w.Hold == 0 {
		return w
	}
	goal := w.Goal
	outer, inner := goal.Leeway(), cmp.Or(goal.Tolerance.Position, min(goal.Tolerance.Along, goal.Tolerance.Across))/math.Sqrt(float64(w.Dim))
	if restsThroughout(w, roomOf(w, outer)) {
		return w
	}
	at, unrest := derive.Stay(w.Model, w.System, goal.State, roomOf(w, inner))
	if unrest != nil {
		return w
	}
	narrowed := w.Query
	narrowed.Goal.State, narrowed.Goal.Free, narrowed.Goal.Tolerance = at, make([]bool, len(at)), scenario.Tolerance{}
	return w.Asking(narrowed)
}

// roomOf is how far each state may lie from the goal's, given that for a coordinate.
func roomOf(w *world.World, coordinate float64) []float64 {
	room := make([]float64, len(w.Start))
	for i, state := range w.Model.States {
		switch {
		case w.Goal.Free[i]: // an angle
			room[i] = math.Pi
		case state.Heading:
			room[i] = w.Goal.Tolerance.Yaw
		case slices.Contains(w.Position, i):
			room[i] = coordinate
		}
	}
	return room
}

func restsThroughout(w *world.World, room []float64) bool {
	none := make([]float64, len(room))
	for i, own := range room {
		for side := -1.0; side <= 1 && own > 0; side++ {
			x := slices.Clone(w.Goal.State)
			x[i] += side * own
			if _, unrest := derive.Stay(w.Model, w.System, x, none); unrest != nil {
				return false
			}
		}
	}
	return true
}
