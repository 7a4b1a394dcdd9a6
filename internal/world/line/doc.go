// Package line is the geometry of a line to follow. A place on it is the metres from its beginning, so
// a line that crosses itself has two places at the crossing.
//
// A [Leash] decides exactly whether a track follows a line, and serves the verifier. [Line.Next] quickly
// finds the place that a track has got to, and serves the planner.
package line
