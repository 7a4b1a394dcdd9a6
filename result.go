package obca

import (
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
)

const resultVersion = 1

// Status is the verifier's verdict.
type Status string

// The statuses.
const (
	// OK means no contact, and the margin kept to within 1 mm, at every instant.
	OK Status = "ok"
	// Failed means that there is no trajectory. Its Reason says whether none exists.
	Failed Status = "failed"
	// Tight means no contact, but less than the margin.
	Tight Status = "tight"
	// Colliding means that the trajectory overlaps an obstacle.
	Colliding Status = "colliding"
)

// ExitCode is the code with which the obca program reports the status.
func (s Status) ExitCode() int {
	switch s {
	case OK:
		return 0
	case Tight:
		return 3
	case Colliding:
		return 4
	}
	return 1
}

// Reason says why a plan failed. Later versions may add more: treat one that you do not know as Undecided.
type Reason string

// The reasons.
const (
	// StartBlocked, GoalBlocked and ViaBlocked mean that the vehicle cannot be at that place.
	StartBlocked Reason = "start_blocked"
	GoalBlocked  Reason = "goal_blocked"
	ViaBlocked   Reason = "via_blocked"
	// NoWay means that it is proven that no trajectory exists.
	NoWay Reason = "no_way"
	// Undecided means that none was found within the budget, but there may be one.
	Undecided Reason = "undecided"
	// Timeout means that the context's deadline ended the plan, and Cancelled that its caller did.
	Timeout   Reason = "timeout"
	Cancelled Reason = "cancelled"
)

// Trajectory has N+1 increasing times from 0, N+1 rows of states and N rows of
// inputs. Each input is held until the next time. N may be 0.
type Trajectory struct {
	T      []float64   `json:"t,omitzero"`
	States [][]float64 `json:"states,omitzero"`
	Inputs [][]float64 `json:"inputs,omitzero"`
	// Accelerations is set only by [Result.Resample], for a vehicle in space. It has [Result.Acceleration] for each time.
	Accelerations [][]float64 `json:"accelerations,omitzero"`
}

// Result is the outcome of a plan. With encoding/json it is the result file.
// Its methods are safe for concurrent use.
type Result struct {
	Version int `json:"version"`
	// Name is that of a fleet's member, in its own result.
	Name   string `json:"name,omitempty"`
	Status Status `json:"status"`
	// Reason is set if the status is Failed.
	Reason Reason `json:"reason,omitempty"`
	// Message says why the status is not OK.
	Message  string  `json:"message"`
	Duration float64 `json:"duration"`
	Cost     float64 `json:"cost"`
	// MinClearance is a lower bound on the signed distance to any obstacle
	// over the whole motion. It is nil with no obstacles or no trajectory.
	MinClearance   *float64 `json:"min_clearance"`
	MaxPenetration float64  `json:"max_penetration"`
	// Distance is how far the reference point travels, and ReverseDistance how much of that is in reverse.
	Distance        float64 `json:"distance"`
	ReverseDistance float64 `json:"reverse_distance"`
	GearChanges     int     `json:"gear_changes"`
	// MaxLateralAccel is the peak acceleration across the direction of travel, sampled four times in each interval.
	MaxLateralAccel float64 `json:"max_lateral_accel"`
	// ViaTimes has the time of the knot at which each via point is passed.
	ViaTimes []float64 `json:"via_times,omitempty"`
	// GoalIndex is the place among the scenario's Goals of the one reached. It is nil without them.
	GoalIndex *int `json:"goal_index,omitempty"`
	// Warnings are about what the scenario allows but hardly means. Each says what to change.
	Warnings   []string `json:"warnings,omitempty"`
	StateNames []string `json:"state_names"`
	InputNames []string `json:"input_names"`
	// The Trajectory is empty when the status is Failed.
	Trajectory
	// Vehicles has a result for each member of a fleet, in order, unless the status is Failed. The
	// fleet's own has no Trajectory: its Duration is the last arrival, its Cost the sum, and
	// its MinClearance also counts the distances between the vehicles.
	Vehicles []*Result `json:"vehicles,omitempty"`
	// Contacts are the places where the vehicle is inside the margin, or
	// where that made the plan fail.
	Contacts []Contact `json:"contacts,omitempty"`
	// Unverified is a trajectory of Options.AsPublished that the verifier
	// rejected. It is for study, not for driving.
	Unverified *Trajectory `json:"unverified,omitempty"`
	// Braking, after a failed Replan, is a way to stop that is verified to be
	// free of contact. It is nil if even braking collides.
	Braking *Trajectory `json:"braking,omitempty"`
	// Guess and Planes are set by Options.Explain.
	Guess  *Trajectory `json:"guess,omitempty"`
	Planes []Plane     `json:"planes,omitempty"`
	Stats  Stats       `json:"stats"`

	system *dynamics.System
	traits *motion.Traits
}

// Contact is a place where the vehicle comes closest to an obstacle.
type Contact struct {
	// Vehicle names the member of a fleet. The Obstacle may then be another.
	Vehicle  string  `json:"vehicle,omitempty"`
	Obstacle string  `json:"obstacle"`
	Time     float64 `json:"t"`
	// Clearance is the signed distance: negative for an overlap.
	Clearance float64 `json:"clearance"`
	// Point has 2 or 3 coordinates.
	Point []float64 `json:"point"`
}

// Plane separates one part of the vehicle from one part of an obstacle
// between the knots Interval and Interval+1.
type Plane struct {
	Interval int    `json:"interval"`
	Obstacle string `json:"obstacle"`
	// Point lies on the plane, where it touches the obstacle at the first of
	// those knots. Normal is a unit vector towards the vehicle.
	Point  []float64 `json:"point"`
	Normal []float64 `json:"normal"`
}

// Stats say where a plan's time went. Guesses are solved in parallel, so the
// parts may add up to more than the total.
type Stats struct {
	SearchMS float64 `json:"search_ms"`
	SolveMS  float64 `json:"solve_ms"`
	VerifyMS float64 `json:"verify_ms"`
	// TotalMS is the wall time from parsed scenario to verified result.
	TotalMS float64 `json:"total_ms"`
	// Iterations counts the solver's iterations over all guesses.
	Iterations int `json:"iterations"`
	// Converged tells whether the solver ended feasible, and with hardly any cost to gain by a further step.
	Converged bool `json:"converged"`
	// Stationary tells whether it converged with a dual residual of at most 0.01 as well.
	Stationary bool `json:"stationary"`
	// WarmStarted tells whether a replan was solved from the last result,
	// without a search.
	WarmStarted bool `json:"warm_started,omitempty"`
}
