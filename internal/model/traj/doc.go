// Package traj holds the trajectory type that the search, the optimiser and the
// verifier hand to each other.
package traj
