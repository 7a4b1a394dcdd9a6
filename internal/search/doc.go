// Package search finds the guesses that the optimiser starts from.
//
// The optimiser keeps a guess's gears and its side of each obstacle, so the guess decides whether
// there is a plan and how quick it is. This package picks the search that suits the vehicle:
// package ground for wheels, package flight for everything that can move in any direction,
// and for a user's model either of them, by way of package standin if it rolls.
package search
