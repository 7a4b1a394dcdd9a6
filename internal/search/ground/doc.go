// Package ground finds guesses for cars, cars with a trailer, and differential drives.
//
// It is Hybrid A* (Dolgov and others, 2010), with these changes:
//
//   - Trees grow from both ends. They are joined by Reeds-Shepp or Dubins curves, aimed at the
//     other root and at near nodes of the other tree.
//   - Paths are priced in seconds, with each gear's speed, the stops and the steering.
//   - A move that meets an obstacle is cut short, not dropped. A node whose cell is taken goes to a
//     finer grid, and finer grids get ever smaller shares of the work. So open ground is searched
//     coarsely, and a tight slot as finely as it needs.
//   - The best path of each kind is kept. Kinds differ in their gears or in the side on which they
//     pass an obstacle, which an optimiser cannot change.
//
// Among moving obstacles, the paths found are first timed to give way. If that fails or costs
// much, the start's tree is grown again with time in its state and waiting among its moves.
package ground
