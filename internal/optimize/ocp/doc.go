// Package ocp transcribes a planning problem into the staged program of package
// nlp. It is the one place that knows the layout of the variables.
//
// Each interval has a length of its own, holds its input, and is integrated by
// one Runge-Kutta step, of fourth order on wheels and otherwise of fifth. A
// body's pose along it is taken to be the cubic that matches the pose and its
// rate at both knots, and the blocks of package avoid keep that cubic's four
// Bézier control poses clear. Only the pairs that are near have a block, and
// more are added as the iterate moves.
package ocp
