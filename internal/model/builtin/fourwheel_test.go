package builtin

import (
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/vehicle"
)

// A car that steers all four wheels, with its reference point midway between its axles.
// This file is all that a new vehicle takes. It is registered for the tests only.
var _ = register(Spec{
	Name:       "fourwheel",
	Dim:        2,
	States:     []string{"x", "y", "yaw", "speed", "front", "rear"},
	Inputs:     []string{"accel", "front_rate", "rear_rate"},
	Parameters: []Parameter{{Key: "wheelbase", Size: 1, Doc: "From axle to axle, m"}},
	Limits: slices.Concat(drivingLimits, []Limit{
		{Key: "steer", Below: 1.5, Doc: "Each axle's steering angle, rad"},
		{Key: "steer_rate", Doc: "Each axle's steering rate, rad/s"},
	}),
	Bodies:     []string{"shape"},
	FreeAtGoal: []string{"front", "rear"},
	Build: func(p Values) Vehicle {
		return Vehicle{Model: vehicle.Model{
			Name:   "fourwheel",
			Dim:    2,
			States: slices.Concat(free("x", "y"), heading("yaw"), p.own("speed"), p.limited("steer", "front", "rear")),
			Inputs: slices.Concat(p.own("accel"), p.limited("steer_rate", "front_rate", "rear_rate")),
			Dynamics: func(x, u []expr.Expr) []expr.Expr {
				yaw, speed, front, rear := x[2], x[3], x[4].Tan(), x[5].Tan()
				slip := front.Add(rear).Scale(0.5).Atan()
				turn := speed.Mul(slip.Cos()).Mul(front.Sub(rear)).Scale(1 / p.number("wheelbase"))
				return append([]expr.Expr{speed.Mul(yaw.Add(slip).Cos()), speed.Mul(yaw.Add(slip).Sin()), turn}, u...)
			},
			Poses: func(x []expr.Expr) []vehicle.Pose { return []vehicle.Pose{vehicle.PlanarPose(x[0], x[1], x[2])} },
		}}
	},
})
