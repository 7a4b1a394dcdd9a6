package scenario

import "github.com/obca/obca/vehicle"

// The values that a scenario takes where it leaves them out.
const (
	DefaultMargin       = 0.05 // metres
	DefaultTimeWeight   = 1.0
	DefaultEffortWeight = 0.05
)

// Scenario is one planning problem.
type Scenario struct {
	Version   int // of the format: 1, or 0 for the same
	Name      string
	Vehicle   Vehicle
	Start     State
	Goal      State
	Tolerance Tolerance // the file's goal.tolerance
	// Approach is the file's goal.approach: the last so many metres are straight along the goal's
	// heading. Negative is in reverse.
	Approach  float64
	Goals     []Target // in place of Goal, Tolerance and Approach: any one of them will do
	Via       []Target // to pass in order
	Follow    *Follow  // a line to lead the vehicle along
	Hold      float64  // seconds for which the vehicle must also be clear while it stands at the goal
	Fleet     []Member // several vehicles, in place of the route above. Hold then counts from the last arrival
	Obstacles []Obstacle
	Map       *Map
	Zones     []Zone
	Bounds    *Bounds  // nil: unbounded
	Margin    *float64 // clearance to keep at all times; nil: DefaultMargin
	// MaxGearChanges and MaxReverse, in metres, count over one plan; nil: no limit. In a fleet they are for each member that has none.
	MaxGearChanges *int
	MaxReverse     *float64
	// PreferredMargin is the clearance to keep where there is room. It counts only above an obstacle's margin.
	PreferredMargin float64
	Cost            Cost
	// Warning is what its reader had to say of the document, such as that it guessed a code page. Warnings repeats it.
	Warning string

	masks []mask   // that have yet to be read
	paths []string // of the other files that were read with it
}

// State gives a vehicle's states by name. It needs the position. Any other
// entry left out is 0, except that a trailer's heading defaults to that of the
// body in front, and that the goal's steer and the headings of Trailers are free.
type State map[string]float64

// Tolerance widens a goal or a via point to a region. Yaw covers every heading.
type Tolerance struct {
	Position, Yaw float64
	// Along and Across, in place of Position, are half the sides of a rectangle in the frame of the pose.
	Along, Across float64
	// AnyYaw is the file's yaw: any. It frees the heading, and the towed ones that are left out.
	AnyYaw bool
}

// Vehicle is a model with its dimensions, bodies and limits.
type Vehicle struct {
	Model       string               // car, trailer, diffdrive, omni, tricycle, articulated, quadcopter or custom
	Parameters  map[string][]float64 // such as wheelbase; most hold one number
	Shape       Shape                // in the body frame, x forwards
	Attachments map[string]Shape     // further bodies, such as trailer_shape
	Limits      map[string]Range
	Trailers    []Trailer // behind a car, a diffdrive or a tricycle, from the first to the last
	// Constraints hold besides the limits. Their expressions have the names of the model's states, inputs and parameters.
	Constraints []Constraint
	// GearChangeTime is for how many seconds it stands at each change of gear.
	GearChangeTime float64

	// Equations is the whole vehicle if Model is "custom".
	Equations *Equations

	// Custom replaces Model, Parameters and Limits, and cannot be written to a
	// file. Its bodies are Shape, then the Attachments in the order of their keys.
	Custom *vehicle.Model
}

// Trailer hangs on a hitch that lies HitchOffset behind the axle in front. Its own axle, the origin
// of its Shape, lies Length behind the hitch. The nth adds the state trailern_yaw, from 1.
type Trailer struct {
	Length, HitchOffset float64
	Shape               Shape
	HitchAngle          *Range // the heading in front less its own; nil: ±π/2
}

// Range is a closed interval.
type Range struct{ Min, Max float64 }

// Bounds is a box that holds the vehicle's reference point at all times.
type Bounds struct{ Min, Max []float64 }

// Cost weighs the objective, Time × duration + ∫ Σ Effort × (input ÷ half its range)² dt.
type Cost struct {
	Time   *float64  // nil: DefaultTimeWeight
	Effort []float64 // one for all inputs or one for each; none: DefaultEffortWeight
	// Distance is added for each metre that the reference point travels, Reverse again for each in
	// reverse, and GearChange for each change between forwards and reverse.
	Distance, Reverse, GearChange float64
	// Map is added for each metre on a cell with the Highest of a [Grid]'s Values, and in proportion on others.
	Map float64
}

// Obstacle is a shape to keep clear of.
type Obstacle struct {
	Name   string
	Shape  Shape
	Motion []Waypoint // by increasing time; none: the obstacle stands still
	Margin *float64   // nil: the scenario's
	Height *Range     // as for a Prism; nil: every height
}

// Waypoint places a moving obstacle at time T: its shape is turned by Yaw about
// the origin and then moved. Each entry is interpolated linearly, and held
// before the first waypoint and after the last.
type Waypoint struct{ T, X, Y, Z, Yaw float64 }

// Map is an occupancy grid for a planar vehicle, or an OctoMap for one in space. A blocked cell is a
// solid square or cube. Everything outside a grid is blocked, and outside an OctoMap it is unknown.
type Map struct {
	File        string // the ROS map YAML that Load reads the Grid from, or the .bt or .ot file for the OctoMap
	UnknownFree bool   // whether unknown cells are free: a grid's as Load reads it, an OctoMap's always
	Grid        *Grid  // filled by Load, or given inline in the document
	OctoMap     string // the bytes of a .bt file
}

// unread tells a map whose file has yet to be read.
func (m *Map) unread() bool { return m != nil && m.File != "" && m.Grid == nil && m.OctoMap == "" }

// Grid holds a map's cells. It is shared between clones: do not modify it.
type Grid struct {
	Width, Height int
	Resolution    float64    // metres per cell
	Origin        [3]float64 // x, y and yaw of the grid's lower left corner
	Blocked       []bool     // row by row, from the bottom
	// Unknown is nil, or marks the blocked cells that were never seen. It serves only messages and the editor.
	Unknown []bool
	// Values is nil, or has a value from 0 to Highest for each cell, which [Cost.Map] prices. It is 0 for a blocked one.
	Values  []uint8
	Highest uint8
	// Warning is what its reader had to say of the cells. [Scenario.Warnings] repeats it.
	Warning string
}
