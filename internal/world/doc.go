// Package world compiles a scenario into what the search, the solver and the verifier work on:
// a local frame, convex parts with a spatial index, and the vehicle's compiled model.
//
// A World is immutable and may be shared between goroutines.
package world
