// Package ipm is a primal-dual interior-point method for the staged programs of
// package nlp, after Wächter and Biegler (2006): exact Hessians, inertia
// correction, a filter line search with second-order correction, and a
// restoration phase. Package kkt does its linear algebra.
//
// Each inequality row g ≥ 0 becomes g = s with a slack s > 0, and the method
// follows the minima of cost − μ·Σ ln s as the barrier parameter μ falls. It
// expects a cost of about 1 for each stage. Its loop allocates nothing.
package ipm
