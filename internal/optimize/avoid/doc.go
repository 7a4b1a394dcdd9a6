// Package avoid writes "these two convex shapes stay apart" as smooth rows.
//
// By the paper's duality, a body R·B + t keeps the distance d from an obstacle
// O exactly when some unit vector n has
//
//	n·t − σ_B(−Rᵀn) − σ_O(n) ≥ d,
//
// where σ is a set's support function. The formulations differ only in how they
// write σ: as the largest of its vertices' heights, in closed form, or as the
// least value bᵀλ over the multipliers with Aᵀλ = n.
//
// The left side is concave in (t, R). So if one n serves all the Bézier control
// poses of an interval, it serves every pose on the curve between its knots.
package avoid
