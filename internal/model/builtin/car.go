package builtin

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/vehicle"
)

// car is the kinematic bicycle, with its reference point on the rear axle.
var car = register(Spec{
	Name:       "car",
	Dim:        2,
	States:     []string{"x", "y", "yaw", "speed", "steer"},
	Inputs:     []string{"accel", "steer_rate"},
	Parameters: []Parameter{{Key: "wheelbase", Size: 1, Doc: "From the rear axle to the front axle, m"}},
	Limits: []Limit{
		{Key: "speed", Doc: "Speed, negative in reverse, m/s"},
		{Key: "accel", Doc: "Acceleration, m/s²"},
		{Key: "steer", Below: math.Pi / 2, Doc: "Steering angle, rad"},
		{Key: "steer_rate", Doc: "Steering rate, rad/s"},
	},
	Bodies:     []string{"shape"},
	FreeAtGoal: []string{"steer"},
	Build:      buildCar,
})

func buildCar(p Values) Vehicle {
	wheelbase := p.number("wheelbase")
	return Vehicle{
		Drive: Drive{Kind: Steered, Wheelbase: wheelbase},
		Model: vehicle.Model{
			Name:   "car",
			Dim:    2,
			States: slices.Concat(free("x", "y"), heading("yaw"), p.own("speed", "steer")),
			Inputs: p.own("accel", "steer_rate"),
			Dynamics: func(x, u []expr.Expr) []expr.Expr {
				speed, steer := x[3], x[4]
				return rolling(x, u, speed.Mul(steer.Tan().Scale(1/wheelbase)))
			},
			Poses: groundPose,
		},
	}
}

// rolling is the motion of wheels that do not slip: the states are x, y, yaw,
// speed and a steering state, and the inputs drive the last two.
func rolling(x, u []expr.Expr, yawRate expr.Expr) []expr.Expr {
	yaw, speed := x[2], x[3]
	return []expr.Expr{speed.Mul(yaw.Cos()), speed.Mul(yaw.Sin()), yawRate, u[0], u[1]}
}

func groundPose(x []expr.Expr) []vehicle.Pose {
	return []vehicle.Pose{vehicle.PlanarPose(x[0], x[1], x[2])}
}
