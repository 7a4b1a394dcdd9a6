// Package route finds guesses for routes, with a search that knows only one start and one goal.
//
// A route is cut into legs at its via points. What a via point leaves open, such as its heading, is
// chosen first, for all of them together, by dynamic programming over the vehicle's own curves. Then
// each leg is searched, the straight line of the approach is added, and the whole path is timed as
// one, so that the guess rolls through the via points. The solver gets it as one program, and is free
// again in all that the route leaves open.
//
// Among several goals, an estimate says which are worth a search.
package route
