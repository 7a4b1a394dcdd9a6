// Package preview works out what the editor cannot draw by itself: the states
// between a motion's knots, their clearance, and the surfaces of shapes that are
// given only implicitly. All is in the scenario's frame, and every point has
// three coordinates.
package preview
