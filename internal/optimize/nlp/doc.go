// Package nlp states the staged nonlinear program that a transcription builds
// and a solver solves. It knows stages and blocks, not cars or polygons:
//
//	minimise    Σ ℓₖ(zₖ) + Σ cost_b(w_b)
//	subject to  xₖ₊₁ = Fₖ(zₖ)                      zₖ = (xₖ, uₖ)
//	            lowerₖ ≤ zₖ ≤ upperₖ
//	            rows_b(y_f(zₖ), w_b) ≥ 0, or = 0
//
// A block b owns a few variables w, and sees its stage only through the
// features y of one frame f. The Lagrangian is
//
//	cost + Σ costateₖ·(Fₖ − xₖ₊₁) − Σ multipliers·rows.
//
// A Problem also holds the current iterate, multipliers included, so a solve
// can stop, have blocks added or removed, and go on.
package nlp
