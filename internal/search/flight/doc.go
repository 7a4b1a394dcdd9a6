// Package flight finds guesses for vehicles that can move in any direction: the quadcopter, and
// any user's model with states named x and y, or x, y and z.
//
// It is A* on a lazily evaluated grid, coarse first and finer on failure, followed by shortcuts.
// A grid point that is too near an obstacle is pushed away from it, so a coarse grid still finds
// a narrow window. A flying body that is not a ball has its yaw in the state. Among moving
// obstacles the path is timed to give way, and if that costs much the grid gains time as well.
package flight
