// Package derive works out a vehicle's [motion.Traits] and [motion.Kinematics] from its equations
// alone. It looks at no names.
//
// It proceeds in three steps.
//
//  1. The chart: the states that translate and turn the first body are its pose, and those that
//     turn one body against the one before are joints.
//  2. Trims: a trim is a value for all other states and the inputs that holds a twist (a velocity
//     in the body's frame) steadily, within the limits and the constraints. Asking for more than
//     can be had gives the top speeds and the sharpest turns.
//  3. The drive: a vehicle that has a trim straight sideways is holonomic. Any other rolls, about
//     the point of its first body that does not slip. Joints that behave as a chain of trailers become one.
//
// A state that lags behind a setpoint needs no step of its own: a trim holds the two alike.
//
// The result only guides the search. The solver and the verifier use the equations themselves.
//
// [Stay] finds the trim that holds a vehicle at a given place, for those who must know that there is one.
package derive
