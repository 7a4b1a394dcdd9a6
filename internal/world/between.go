package world

import "github.com/obca/obca/scenario"

// Between returns the same world with other ends, both exact. A nil goal is the world's own.
func (w *World) Between(start, goal []float64) *World {
	part := *w
	if part.Start = start; goal != nil {
		part.Goal, part.GoalFree, part.Tolerance = goal, make([]bool, len(goal)), scenario.Tolerance{}
		part.Route = Route{}
	}
	return &part
}
