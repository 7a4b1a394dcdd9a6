package main

import (
	"github.com/obca/obca/expr"
	"github.com/obca/obca/vehicle"
)

// From the pivot to each axle, m.
const frontLength, rearLength = 1.5, 1.7

// The places of the states.
const (
	x = iota
	y
	yaw
	speed
	bend
)

// loader is a wheel loader that steers by bending at a pivot between its two
// halves. x, y and yaw are those of the front axle; bend is yaw less the rear half's.
var loader = &vehicle.Model{
	Name: "wheel loader",
	Dim:  2,
	States: []vehicle.Variable{
		{Name: "x"}, {Name: "y"}, {Name: "yaw", Heading: true},
		{Name: "speed", Min: -2, Max: 3}, {Name: "bend", Min: -0.7, Max: 0.7},
	},
	Inputs: []vehicle.Variable{{Name: "accel", Min: -1, Max: 1}, {Name: "bend_rate", Min: -0.4, Max: 0.4}},

	Dynamics: func(s, u []expr.Expr) []expr.Expr {
		return []expr.Expr{s[speed].Mul(s[yaw].Cos()), s[speed].Mul(s[yaw].Sin()), yawRate(s, u), u[0], u[1]}
	},

	// Each half has its origin on its axle.
	Poses: func(s []expr.Expr) []vehicle.Pose {
		rearYaw := s[yaw].Sub(s[bend])
		rearX := s[x].Sub(s[yaw].Cos().Scale(frontLength)).Sub(rearYaw.Cos().Scale(rearLength))
		rearY := s[y].Sub(s[yaw].Sin().Scale(frontLength)).Sub(rearYaw.Sin().Scale(rearLength))
		return []vehicle.Pose{vehicle.PlanarPose(s[x], s[y], s[yaw]), vehicle.PlanarPose(rearX, rearY, rearYaw)}
	},

	// A full bucket spills above 1 m/s² sideways.
	Constraints: func(s, u []expr.Expr) []vehicle.Constraint {
		sideways := s[speed].Mul(yawRate(s, u))
		return []vehicle.Constraint{{Name: "sideways acceleration", Value: sideways.Square().Sub(expr.Const(1))}}
	},

	// Driving bent wears the tyres.
	Cost: func(s, _ []expr.Expr) expr.Expr { return s[bend].Square().Scale(0.2) },
}

// yawRate follows from neither axle slipping sideways.
func yawRate(s, u []expr.Expr) expr.Expr {
	return s[speed].Mul(s[bend].Sin()).Add(u[1].Scale(rearLength)).
		Div(s[bend].Cos().Scale(frontLength).Add(expr.Const(rearLength)))
}
