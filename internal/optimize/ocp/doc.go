// Package ocp transcribes a planning problem into the staged program of package
// nlp. It is the one place that knows the layout of the variables.
//
// A method turns time into intervals. In the usual one, each has a length of its own,
// holds its input, and is integrated by Runge-Kutta steps. A body's pose along it is
// taken to be the cubic that matches the pose and its rate at both knots, and the blocks
// of package avoid keep that cubic's four Bézier control poses clear. The other method is
// the paper's.
//
// All else is a [Term]: the ends, the limits, the margins and the bounds are here, each in a
// file, and a method lists those that it uses. A term bounds
// the knots, and gives intervals rows and costs. Only what is near needs rows, so a term
// may add more as the iterate moves.
//
// The scenario's other rules and costs, in package rule, come with the [Task]. One writes its maths as a [Function]
// of one interval, in symbols, and hands that to the [Builder] as rows, as a cost, or as
// a share of a sum that is limited. The derivatives follow from the symbols.
package ocp
