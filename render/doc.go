// Package render draws a scenario and a motion through it.
//
// The format is "svg" or "png" for a figure, and "gif" for an animation. A vehicle in the plane is seen
// from above, with its footprints, beside plots of speed, steering and clearance over time. One in space
// gets a 3D view, a top view and a side view. Each member of a fleet has a colour and a name.
// A result without a trajectory still shows the scene and its message.
//
// Names from the scenario are drawn as plain text. All functions are safe for concurrent use.
package render
