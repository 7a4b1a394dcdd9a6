// Package world compiles a scenario into the three values that the search, the solver and the verifier work on:
//
//   - a [Scene]: a local frame, the bounds, and the obstacles as convex parts with a spatial index;
//   - a [Vehicle]: the compiled model, its bodies, and what keeps those apart;
//   - a [Query]: the start, the via points, the goals, the hold, the margins and the weights of the cost.
//
// A Scene and a Vehicle never change once they are compiled, and are shared by pointer, also between goroutines.
// A Query is a small value that callers copy and change.
//
// A [World] embeds one of each, and does not change either. A variant replaces one of the three, with
// [World.Asking], [World.Among] or [World.For]:
//
//	later := w.Among(w.Later(seconds)).Asking(w.From(x))
//
// Never copy a World to assign to its fields: most lie behind the shared pointers. A test forbids it.
//
// The three are compiled together. The frame lies by the goal, a map's cover leaves room for the vehicle at
// the query's ends, and a joint's free range is the one that it starts in. So a variant serves for a part of
// the same task, and a new task needs [World.Rebuild], which reuses what has not changed.
package world
