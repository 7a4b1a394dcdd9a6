// Package search finds the guesses that the solver starts from.
//
// The solver keeps a guess's gears, its side of each obstacle and the order in which things pass.
// So the guess decides whether there is a plan, and how good it is. One search serves every vehicle,
// which it knows only through package motion:
//
//	collision    tests poses and moves, and gives the safe intervals among moving obstacles
//	roadmap      finds a coarse route through all of the free space, for a disc inside the vehicle
//	hybridastar  follows that route with the vehicle's own moves, and searches finely where it is tight
//	path         gives a path's cost, and times it into a trajectory
//
// This package sets them up for a whole route, and says what more search is worth. It counts work, never time, so the
// same input gives the same guesses.
package search
