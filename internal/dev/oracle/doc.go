// Package oracle has slow, plain numerics for tests to compare the fast paths with.
// It shares no code with the planner.
package oracle
