package builtin

import (
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// A differential drive: a unicycle that can turn on the spot.
var _ = register(Spec{
	Name:       "diffdrive",
	Dim:        2,
	States:     []string{"x", "y", "yaw", "speed", "yaw_rate"},
	Inputs:     []string{"accel", "yaw_accel"},
	Parameters: []Parameter{trackParameter},
	Limits:     slices.Concat(drivingLimits, turningLimits, []Limit{lateralLimit, JerkLimit, wheelSpeedLimit}),
	Bodies:     []string{"shape"},
	Tows:       true,
	Build: func(p Values) Vehicle {
		return base{
			name: "diffdrive", steering: "yaw_rate", drivenBy: "yaw_accel",
			twist:      func(speed, yawRate, _ expr.Expr) (forward, turn expr.Expr) { return speed, yawRate },
			kinematics: diffdriveKinematics(p),
		}.build(p)
	},
})

func diffdriveKinematics(p Values) motion.Kinematics {
	rate, yawAccel, wheel, track := p.span("yaw_rate"), p.span("yaw_accel").Half(), p.span(wheelSpeedLimit.Key), p.number(trackParameter.Key)
	speed, spin := topsOfWheels(p)
	k := onWheels(p, spinning(max(-speed.Min, speed.Max)/max(-spin.Min, spin.Max))) // where both reach their limits
	k.Gears[motion.Forward], k.Gears[motion.Reverse] = motion.Gearings(speed, p.span("accel"))
	k.Gears[motion.SpinLeft], k.Gears[motion.SpinRight] = motion.Gearings(spin, p.span("yaw_accel"))
	k.Pace = func(_ float64, m motion.Move) motion.Pace {
		pace := motion.Pace{Seconds: max(speed.Seconds(m.Length), rate.Seconds(m.Turn))}
		if track > 0 {
			pace.Seconds = max(pace.Seconds, wheelSeconds(wheel, track, m))
		}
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
