package builtin

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// A car that tows one trailer, hitched on or off its rear axle.
var _ = register(Spec{
	Name:   "trailer",
	Dim:    2,
	States: slices.Concat(car.States, []string{"trailer_yaw"}),
	Inputs: car.Inputs,
	Parameters: slices.Concat(car.Parameters, []Parameter{
		{Key: "trailer_length", Size: 1, Doc: "From the hitch to the trailer's axle, m"},
		{Key: "hitch_offset", Size: 1, Optional: true, Signed: true, Doc: "How far the hitch lies behind the rear axle, m"},
	}),
	Limits: slices.Concat(car.Limits, []Limit{
		{Key: "hitch_angle", Optional: true, Below: math.Pi, Doc: "yaw − trailer_yaw, rad; ±π/2 if left out"},
	}),
	Bodies:     []string{"shape", "trailer_shape"},
	Defaults:   map[string]string{"trailer_yaw": "yaw"},
	FreeAtGoal: car.FreeAtGoal,
	Build:      buildTrailer,
})

func buildTrailer(p Values) Vehicle {
	length, offset := p.number("trailer_length"), p.number("hitch_offset")
	hitch := p.limitOr("hitch_angle", math.Pi/2)

	v := buildCar(p)
	v.Drive.TrailerLength, v.Drive.HitchOffset, v.Drive.Hitch = length, offset, hitch
	v.Traits.Roles = slices.Insert(v.Traits.Roles, len(v.Model.States), motion.Other)
	alone := v.Kinematics
	v.Kinematics = motion.Tow(alone, []motion.Trailer{{Length: length, Offset: offset, Hitch: motion.Range{Min: hitch[0], Max: hitch[1]}}})
	v.Kinematics.Project = func(x []float64) motion.Projection {
		seen := alone.Project(x)
		seen.Joints = []float64{motion.Wrap(x[atYaw] - x[5])}
		return seen
	}
	v.Kinematics.Lift = func(s motion.Sample, z []float64) {
		alone.Lift(s, z)
		z[5] = s.Yaw - s.Joints[0]
	}
	tractor := v.Model
	v.Model.Name = "trailer"
	v.Model.States = slices.Concat(tractor.States, heading("trailer_yaw"))
	v.Model.Dynamics = func(x, u []expr.Expr) []expr.Expr {
		rates := tractor.Dynamics(x, u)
		speed, yawRate, bend := x[3], rates[2], x[2].Sub(x[5])
		sideways := speed.Mul(bend.Sin()).Sub(yawRate.Mul(bend.Cos()).Scale(offset))
		return append(rates, sideways.Scale(1/length))
	}
	v.Model.Poses = func(x []expr.Expr) []vehicle.Pose {
		yaw, towed := x[2], x[5]
		axleX := x[0].Sub(yaw.Cos().Scale(offset)).Sub(towed.Cos().Scale(length))
		axleY := x[1].Sub(yaw.Sin().Scale(offset)).Sub(towed.Sin().Scale(length))
		return append(tractor.Poses(x), vehicle.PlanarPose(axleX, axleY, towed))
	}
	v.Model.Constraints = func(x, _ []expr.Expr) []vehicle.Constraint {
		bend := x[2].Sub(x[5])
		return []vehicle.Constraint{
			{Name: "hitch_angle", Value: expr.Const(hitch[0]).Sub(bend)},
			{Name: "hitch_angle", Value: bend.Sub(expr.Const(hitch[1]))},
		}
	}
	return v
}
