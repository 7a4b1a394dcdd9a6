// Package sym builds expression graphs and differentiates them exactly.
//
// Equal subexpressions are stored once and constants are folded, so a
// derivative costs only what the model's sparsity demands, and every sine and
// cosine is shared between values, Jacobians and Hessians.
package sym
