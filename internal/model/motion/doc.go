// Package motion is the seam between a vehicle and the planner.
//
// The solver and the verifier need only a vehicle's equations. The search plans with less: a pose
// that moves along arcs or straight lines, and the joint angles that follow from that. A vehicle
// describes this simpler motion in a [Kinematics], and says what its variables are for in [Traits].
// Nothing else in the planner knows one kind of vehicle from another.
//
// The parts that vehicles share are here too: [Rolling] and [Holonomic] are drives, and [Trailers]
// is a linkage.
package motion
