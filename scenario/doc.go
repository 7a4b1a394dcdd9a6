// Package scenario describes a planning problem, and reads and writes it as a file.
//
// A [Scenario] is plain data that a program may fill in by hand. [Load] and
// [Parse] read one from YAML, JSON or a TPCAP case, and encoding/json reads and
// writes exactly the file format.
//
// Units are metres, seconds, kilograms and radians. Yaw is anticlockwise from
// +x, and z is up.
package scenario
