// Package path says what a path costs, and turns one into a trajectory.
//
// A path is a list of steps, each one move of the vehicle's kinematics. Its cost predicts, in
// seconds, what the solver will make of it. Each run, a stretch in one gear, takes the time of a
// trapezoid of speed. Steering goes on meanwhile, so its time adds in quadrature: it hardly slows a
// long run, and it is all that a short one costs.
package path
