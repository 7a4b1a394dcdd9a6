// Package expr is the arithmetic in which a vehicle model is written.
//
// A model's functions run once, on symbols. The planner records what they
// compute, and derives from that record the exact first and second derivatives
// for the solver and the bounds for the verifier. So a function may loop and
// branch on ordinary Go values, but not on an Expr, and it must not keep an
// Expr that depends on its arguments for a later call.
package expr
