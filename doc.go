// Package obca plans trajectories through tight spaces for cars, trailers,
// differential drives, quadcopters and vehicles of your own.
//
// It implements Optimization-Based Collision Avoidance (Zhang, Liniger and
// Borrelli, arXiv:1711.03449). A search finds guesses, a structured
// interior-point solver makes them quick and drivable, and a verifier that
// trusts nothing from the solver sets the status: [OK] means proven clear at
// every instant, not only at the knots.
//
// Describe the task with package scenario, and call [Plan]. A [Driver] closes
// the loop on a vehicle with noise and delay. With a controller of your own, keep
// a [Planner] and call [Planner.Replan]. [Check] verifies a trajectory from
// anywhere. Units are metres, seconds and radians.
//
// An error always means invalid input. That no trajectory was found, also for
// lack of time, is a [Result] with the status [Failed].
package obca
