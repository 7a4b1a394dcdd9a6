// Package scenegen makes seeded random scenes that are known to have a solution, for property
// tests and benchmarks. The same arguments give the same scene.
package scenegen
