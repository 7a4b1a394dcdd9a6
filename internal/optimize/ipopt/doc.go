// Package ipopt hands a staged program to IPOPT, which is the oracle of our own
// solver and the baseline of the benchmarks. It needs cgo and the build tag ipopt.
package ipopt
