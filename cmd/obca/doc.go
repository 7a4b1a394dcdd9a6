// Obca plans collision-free trajectories for cars, trailers, differential
// drives and quadcopters, and verifies them at every instant.
//
// Usage:
//
//	obca example reverse-parking > scene.yaml
//	obca plan scene.yaml -o plan.svg
//
// Run obca --help for the commands.
package main
