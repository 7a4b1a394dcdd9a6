package builtin

import (
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/vehicle"
)

// A differential drive: a unicycle that can turn on the spot.
var _ = register(Spec{
	Name:   "diffdrive",
	Dim:    2,
	States: []string{"x", "y", "yaw", "speed", "yaw_rate"},
	Inputs: []string{"accel", "yaw_accel"},
	Limits: []Limit{
		{Key: "speed", Doc: "Speed, negative in reverse, m/s"},
		{Key: "accel", Doc: "Acceleration, m/s²"},
		{Key: "yaw_rate", Doc: "Turning rate, rad/s"},
		{Key: "yaw_accel", Doc: "Turning acceleration, rad/s²"},
	},
	Bodies: []string{"shape"},
	Build:  buildDiffdrive,
})

func buildDiffdrive(p Values) Vehicle {
	return Vehicle{
		Drive: Drive{Kind: Differential},
		Model: vehicle.Model{
			Name:     "diffdrive",
			Dim:      2,
			States:   slices.Concat(free("x", "y"), heading("yaw"), p.own("speed", "yaw_rate")),
			Inputs:   p.own("accel", "yaw_accel"),
			Dynamics: func(x, u []expr.Expr) []expr.Expr { return rolling(x, u, x[4]) },
			Poses:    groundPose,
		},
	}
}
