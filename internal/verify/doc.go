// Package verify judges a trajectory against its world, and alone decides a result's status.
//
// It trusts nothing from the solver. From every knot it integrates the dynamics itself, with a proven
// bound on the error (see dynamics.Flow), and over each step it proves a lower bound on the clearance at every instant.
//
// The proof: the gap between two sets along any direction is a lower bound on their signed distance.
// Along a direction that is fixed in one of them, the gap is the least of many smooth functions of time,
// one for each point of the other. If A bounds their second derivatives over a span of length h, then
//
//	gap(t) ≥ min(gap at the two ends) − A·h²/8.
//
// The same inequality holds the bounds, the limits of the states and the model's constraints at every instant.
// It also holds a straight approach, and keeps the vehicle's own bodies apart.
// A hold is one more step, in which only the obstacles move.
// Where the motion misses the next knot, the jump is swept too, and the misses may not add up.
//
// A comes from interval arithmetic on the model. A span is halved only where this bound is not yet
// good enough, and each halving quarters its loss. Where the halving must stop, the bound stands as it is,
// so the verifier can be too strict but not too lenient. What the integration's error can change in a pose
// or in a constraint is bounded too, and counts against the trajectory.
package verify
