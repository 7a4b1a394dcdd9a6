// Package kkt solves the interior-point method's Newton systems, at a cost that
// is linear in the number of stages and of blocks.
//
// With slacks and row multipliers eliminated, a step minimises
//
//	½ Δᵀ(H + Jᵀ·diag(stiffness)·J + shift)Δ + (∇cost − Jᵀ·pull)ᵀΔ
//
// subject to Δxₖ₊₁ = Gₖ·Δzₖ + defectₖ, where J is the Jacobian of the bounds and
// of the blocks' rows. An equality is a row of great stiffness.
//
// First each block's locals go. With its Hessian's parts Hww = L·Lᵀ and Hwy, and
// W = L⁻¹·Hwy, its frame is left with Hyy − WᵀW, which the frame's Jacobian
// carries into its stage. Then a Riccati recursion removes the inputs, from the
// last stage to the first.
//
// A negative pivot in Hww is mirrored, which changes that block's Hessian and makes
// the step an inexact Newton step. The system so changed has the inertia of a minimum
// exactly when the recursion's factorisations succeed, and that is Factor's result.
package kkt
