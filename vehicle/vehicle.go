package vehicle

import "github.com/obca/obca/expr"

// Model is a vehicle's equations. Its functions must be smooth. They receive
// the states x and the inputs u in the order of States and Inputs. A Model must
// not change once it has been planned with.
type Model struct {
	Name string
	// Dim is 2 for a vehicle in the plane and 3 for one in space.
	Dim            int
	States, Inputs []Variable
	// Dynamics returns the time derivative of each state.
	Dynamics func(x, u []expr.Expr) []expr.Expr
	// Poses returns the pose of each rigid body. The origin of the first is
	// the reference point, to which a scenario's bounds apply.
	Poses func(x []expr.Expr) []Pose
	// Constraints, if set, returns what must hold. It is verified at every
	// instant.
	Constraints func(x, u []expr.Expr) []Constraint
	// Cost, if set, returns a cost per second that adds to the scenario's.
	Cost func(x, u []expr.Expr) expr.Expr
}

// Variable is a state or an input.
type Variable struct {
	Name string
	// Min and Max limit the variable. Use an infinity for an open side.
	// If both are 0 there is no limit.
	Min, Max float64
	// Heading marks an angle whose values a whole turn apart are the same.
	Heading bool
	// Rest is the value of an input that costs no effort.
	Rest float64
}

// Constraint requires Value ≤ 0. Name appears in messages.
type Constraint struct {
	Name  string
	Value expr.Expr
}

// Pose places a rigid body: a point p of its shape lies at Rotation·p + Position.
type Pose struct {
	Position [3]expr.Expr
	// Rotation is indexed by row, then column, and must be a rotation matrix.
	Rotation [3][3]expr.Expr
}

// PlanarPose returns the pose at (x, y), turned anticlockwise by yaw.
func PlanarPose(x, y, yaw expr.Expr) Pose {
	cos, sin := yaw.Cos(), yaw.Sin()
	return Pose{
		Position: [3]expr.Expr{x, y},
		Rotation: [3][3]expr.Expr{{cos, sin.Neg()}, {sin, cos}, {2: expr.Const(1)}},
	}
}
