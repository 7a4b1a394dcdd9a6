// Package trajfile writes trajectories as CSV, and reads them back from our
// result JSON or from anyone's CSV.
package trajfile
