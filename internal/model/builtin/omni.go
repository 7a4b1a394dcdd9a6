package builtin

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// A mecanum or swerve base, which moves in any direction. Its velocities are in its own frame.
var _ = register(Spec{
	Name:   "omni",
	Dim:    2,
	States: []string{"x", "y", "yaw", "vx", "vy", "yaw_rate"},
	Inputs: []string{"ax", "ay", "yaw_accel"},
	Limits: slices.Concat([]Limit{
		{Key: "vx", Doc: "Velocity forwards, m/s"},
		{Key: "vy", Doc: "Velocity to the left, m/s"},
		{Key: "accel", Doc: "Acceleration along each of its axes, m/s²"},
	}, turningLimits),
	Bodies: []string{"shape"},
	Build:  buildOmni,
})

// The places of its velocities.
const (
	atVX = iota + atYaw + 1
	atVY
	atYawRate
)

func buildOmni(p Values) Vehicle {
	model := vehicle.Model{
		Name:   "omni",
		Dim:    2,
		States: slices.Concat(free("x", "y"), heading("yaw"), p.own("vx", "vy", "yaw_rate")),
		Inputs: slices.Concat(p.limited("accel", "ax", "ay"), p.own("yaw_accel")),
		Dynamics: func(x, u []expr.Expr) []expr.Expr {
			cos, sin, vx, vy := x[atYaw].Cos(), x[atYaw].Sin(), x[atVX], x[atVY]
			return append([]expr.Expr{vx.Mul(cos).Sub(vy.Mul(sin)), vx.Mul(sin).Add(vy.Mul(cos)), x[atYawRate]}, u...)
		},
		Poses: func(x []expr.Expr) []vehicle.Pose { return chainPoses(x, nil) },
	}
	roles := make([]motion.Role, len(model.States)+len(model.Inputs))
	roles[atVX], roles[atVY], roles[atYawRate] = motion.Rate, motion.Rate, motion.Rate
	return Vehicle{
		Model:      model,
		Traits:     motion.Traits{Roles: roles, RiseTime: max(p.riseTime("vx", "accel"), p.riseTime("vy", "accel"), p.riseTime("yaw_rate", "yaw_accel")), Order: 4},
		Kinematics: omniKinematics(p),
		Appearance: motion.Appearance{
			Axles: []motion.Axle{{Wheels: motion.Corner, Steer: motion.None}},
			Plots: []motion.Plot{
				{Title: "Velocity", Unit: "m/s", Traces: traces(&model, atVX, atVY)},
				{Title: "Turning rate", Unit: "rad/s", Traces: traces(&model, atYawRate)},
			},
		},
	}
}

func omniKinematics(p Values) motion.Kinematics {
	vx, vy, rate, accel := p.span("vx"), p.span("vy"), p.span("yaw_rate"), p.span("accel").Half()
	ahead, aside := max(-vx.Min, vx.Max), max(-vy.Min, vy.Max)
	k := motion.Kinematics{Drive: motion.Holonomic{Dim: 2, Turns: true}}
	ramp := max(ahead, aside) / accel
	k.Gears[motion.Forward] = motion.Gearing{Top: math.Hypot(ahead, aside), Rise: ramp, Fall: ramp}
	k.Gears[motion.SpinLeft], k.Gears[motion.SpinRight] = motion.Gearings(rate, p.span("yaw_accel"))
	k.Pace = func(yaw float64, m motion.Move) motion.Pace {
		shift := motion.Pose{Yaw: yaw + m.Turn/2}.See(m.Shift)
		seconds := max(vx.Seconds(shift.X), vy.Seconds(shift.Y), rate.Seconds(m.Turn))
		return motion.Pace{Seconds: seconds, Steering: m.Shift.Scale(1 / (seconds * accel))}
	}
	k.Project = func(x []float64) motion.Projection {
		v := geom.Vec{X: x[atVX], Y: x[atVY]}
		if v != (geom.Vec{}) { // at rest, the heading may be free
			v = motion.Pose{Yaw: x[atYaw]}.Place(v)
		}
		return motion.Projection{Config: groundConfig(x), Velocity: motion.Move{Shift: v, Turn: x[atYawRate]}, Steering: glideSteering(v, accel)}
	}
	k.Lift = func(s motion.Sample, z []float64) {
		v := s.Velocity()
		own := motion.Pose{Yaw: s.Yaw}.See(v.Shift)
		copy(z, []float64{s.X, s.Y, s.Yaw, own.X, own.Y, v.Turn})
	}
	return k
}
