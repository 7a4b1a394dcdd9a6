// Package preview works out what the editor cannot draw by itself: the poses of a
// vehicle's bodies and wheels, their clearance, and the surfaces of shapes that are
// given only implicitly. All is in the scenario's frame, and every point has
// three coordinates.
package preview
