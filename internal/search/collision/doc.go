// Package collision is the search's collision checker.
//
// A [Checker] measures rigid bodies against the still obstacles, at a pose or along a move.
// [Traffic] gives the times at which moving obstacles reach a pose. Both are built for speed and
// are only nearly exact: the verifier has the last word.
package collision
