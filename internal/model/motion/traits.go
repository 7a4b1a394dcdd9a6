package motion

import "slices"

// Role is what a state or an input is for, where the planner needs to know.
type Role uint8

// The roles.
const (
	Other Role = iota
	// Speed is along the heading, so its sign is the gear.
	Speed
	// Rate is any other state that is 0 whenever the vehicle stands still, such as a turning rate or a tilt.
	Rate
	// Steer is the angle of wheels or of a hinge that steers.
	Steer
	// SteerRate is the input that drives it.
	SteerRate
)

// Traits is what the transcription needs to know beyond the equations. It is immutable.
type Traits struct {
	// Roles has one for each state, and then for each input.
	Roles []Role
	// RiseTime is how long the slowest limited state takes to cross half its range, s.
	RiseTime float64
	// Order is that of the Runge-Kutta method that follows its dynamics well: 4 for the short chains
	// of integrators of a wheeled vehicle, and otherwise 5.
	Order int
	// Stiffness is the rate of its fastest mode, 1/s. It may be 0 for a vehicle that is known to have no lag.
	Stiffness float64
	// Balanced lists the states that need not be 0 for the vehicle to stand still, but are not free either:
	// a wheel that lags and its setpoint, or the speed of a rotor.
	Balanced []int
	// SteerPerMetre is the most that the Steer changes for each metre of the Speed, rad/m, and ViewAngle the
	// most between the heading and the way of a flight above CreepingSpeed, rad. Each is 0 if there is no such limit.
	SteerPerMetre, ViewAngle float64
}

// Find returns the place of the first variable with the role, or −1.
func (t *Traits) Find(role Role) int { return slices.Index(t.Roles, role) }

// Moves reports whether a variable must be at rest for the vehicle to stand still.
func (t *Traits) Moves(variable int) bool {
	return t.Roles[variable] == Speed || t.Roles[variable] == Rate
}
