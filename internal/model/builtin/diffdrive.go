package builtin

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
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
		Traits: motion.Traits{
			Roles:    []motion.Role{atSpeed: motion.Speed, motion.Rate, motion.Other, motion.Other},
			RiseTime: max(p.riseTime("speed", "accel"), p.riseTime("yaw_rate", "yaw_accel")), Order: 4,
		},
		Kinematics: diffdriveKinematics(p),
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

func diffdriveKinematics(p Values) motion.Kinematics {
	speed, rate, yawAccel := p.span("speed"), p.span("yaw_rate"), p.span("yaw_accel").Half()
	k := onWheels(p, motion.Rolling{
		Curvature: motion.Range{Min: math.Inf(-1), Max: math.Inf(1)}, Spins: true,
		Usual: max(-speed.Min, speed.Max) / max(-rate.Min, rate.Max), // where both reach their limits
	})
	k.Gears[motion.SpinLeft], k.Gears[motion.SpinRight] = motion.Gearings(rate, p.span("yaw_accel"))
	k.Pace = func(_ float64, m motion.Move) motion.Pace {
		pace := motion.Pace{Seconds: max(secondsFor(m.Length, speed), secondsFor(m.Turn, rate))}
		if m.Length != 0 { // a spin's gear already counts its acceleration
			pace.Steering.X = m.Turn / pace.Seconds / yawAccel
		}
		return pace
	}
	k.Project = func(x []float64) motion.Projection {
		velocity := motion.Move{Length: x[atSpeed], Turn: x[atSteer]}
		return motion.Projection{Config: groundConfig(x), Velocity: velocity, Steering: geom.Vec{X: velocity.Turn / yawAccel}}
	}
	k.Lift = func(s motion.Sample, z []float64) {
		liftRolling(s, z)
		z[atSteer] = s.Velocity().Turn
	}
	return k
}

// secondsFor is how long a change takes at the most that its rate may be.
func secondsFor(change float64, rate motion.Range) float64 {
	switch {
	case change > 0:
		return change / math.Abs(rate.Max)
	case change < 0:
		return -change / math.Abs(rate.Min)
	}
	return 0
}
