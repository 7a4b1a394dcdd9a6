// Package hybridastar searches over a vehicle's configurations, by Hybrid A* (Dolgov and others,
// 2010), with these changes:
//
//   - Trees grow from both ends. Analytic expansions join them, at the other root and at near nodes.
//   - The obstacle heuristic is the length of the roadmap's route, and one move of every node follows
//     that route to its next corner. So open ground takes a few nodes, however wide it is.
//   - A move that meets an obstacle is cut short, not dropped. A node whose cell is taken goes to a
//     finer grid, and finer grids get ever smaller shares of the work. So only a tight place is
//     searched finely, and as finely as it needs.
//   - The first turns, and a share of the later ones, go to the node whose place has been visited least.
//   - A node also counts the via points that it has passed, so a route is searched as a whole.
//   - The best path of each class is kept. Classes differ in their homotopy or their gears, which
//     the solver cannot change.
//
// Among moving obstacles, a path is scheduled by safe intervals (Phillips and Likhachev, 2011). As a
// vehicle cannot stop at once, each node has the whole window of times at which it can be passed
// (Ali and Yakovlev, 2023). If no path can be scheduled well, the forward trees are grown again with
// those windows.
//
// A line to follow has a search of its own, in line.go, with the same moves, costs and windows.
//
// settings.go has the tuning.
package hybridastar
