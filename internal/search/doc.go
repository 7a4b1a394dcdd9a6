// Package search finds the guesses that the optimiser starts from.
//
// The optimiser keeps a guess's gears and its side of each obstacle, so the guess decides whether
// there is a plan and how quick it is. This package picks the search that suits the vehicle:
// package ground for wheels, package flight for everything that can move in any direction.
package search
