// Package drive closes the loop around the planner: it takes a measured state and gives the next input.
// It knows a vehicle only by its equations.
//
// Each step does the same four things.
//
//  1. An extended Kalman filter takes in the measurement. It also learns the gains and offsets of the
//     sensors and the gains of the actuators. The inputs that are still on their way carry its estimate
//     forward to the moment when this step's input takes effect.
//  2. The manoeuvre is reviewed. The verifier checks it against a changed scene. If there is none, or it
//     is blocked or lost, the planner is asked for another, with a reserve of margin and of each limit.
//  3. If no manoeuvre is safe to go on with, the reference becomes a stop along the same path.
//  4. Model predictive control tracks the reference, within the true limits and clear of the obstacles.
//
// States are in the world's local frame, and times are on the caller's clock.
package drive
