package world

import "slices"

// MaxExtent is how far, in metres, a goal may lie from the start. One that is farther is as a rule in another frame.
const MaxExtent = 1e6

// Extent is the distance from the start to the farthest goal or via point.
func (w *World) Extent() (metres float64) {
	for _, t := range slices.Concat(w.Via, w.Targets()) {
		metres = max(metres, w.Distance(w.Start, t.State))
	}
	return metres
}
