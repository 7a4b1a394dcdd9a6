// Package tape evaluates expression graphs: on numbers, on intervals, on power
// series, and on many points at once.
//
// A compiled tape is immutable. Its registers belong to the caller, so one tape
// serves any number of goroutines, and running it allocates nothing.
package tape
