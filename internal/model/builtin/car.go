package builtin

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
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
		Traits: motion.Traits{
			Roles:    []motion.Role{atSpeed: motion.Speed, motion.Steer, motion.Other, motion.SteerRate},
			RiseTime: max(p.riseTime("speed", "accel"), p.riseTime("steer", "steer_rate")), Order: 4,
		},
		Kinematics: carKinematics(p),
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

func carKinematics(p Values) motion.Kinematics {
	wheelbase, steer, steerRate := p.number("wheelbase"), p.span("steer"), p.span("steer_rate").Half()
	curvature := motion.Range{Min: math.Tan(steer.Min) / wheelbase, Max: math.Tan(steer.Max) / wheelbase}
	held := min(-curvature.Min, curvature.Max)
	if held == 0 { // it turns one way only
		held = 2 * curvature.Half()
	}
	k := onWheels(p, motion.Rolling{Curvature: curvature, Usual: 1 / held})
	gears := k.Gears
	k.Pace = func(_ float64, m motion.Move) motion.Pace {
		bend := m.Turn / m.Length
		if !(math.Abs(bend-curvature.Clamp(bend)) < 1e-6*held) {
			return motion.Pace{Seconds: math.Inf(1)}
		}
		return motion.Pace{Seconds: math.Abs(m.Length) / gears[m.Gear()].Top, Steering: geom.Vec{X: motion.SteerAngle(bend*wheelbase) / steerRate}}
	}
	k.Project = func(x []float64) motion.Projection {
		velocity := motion.Move{Length: x[atSpeed], Turn: x[atSpeed] * math.Tan(x[atSteer]) / wheelbase}
		return motion.Projection{Config: groundConfig(x), Velocity: velocity, Steering: geom.Vec{X: x[atSteer] / steerRate}}
	}
	k.Lift = func(s motion.Sample, z []float64) {
		liftRolling(s, z)
		z[atSteer] = math.Atan(wheelbase * s.Direction.Turn / s.Direction.Length)
	}
	return k
}

// The places of a wheeled vehicle's states.
const (
	atYaw = iota + 2
	atSpeed
	atSteer // or the turning rate
)

// onWheels returns the drive, with the gears that the limits speed and accel allow.
func onWheels(p Values, drive motion.Rolling) motion.Kinematics {
	k := motion.Kinematics{Drive: &drive}
	k.Gears[motion.Forward], k.Gears[motion.Reverse] = motion.Gearings(p.span("speed"), p.span("accel"))
	drive.Forward, drive.Reverse = k.Gears[motion.Forward].Top > 0, k.Gears[motion.Reverse].Top > 0
	return k
}

func groundConfig(x []float64) motion.Config {
	return motion.Config{Pose: motion.Pose{Vec: geom.Vec{X: x[0], Y: x[1]}, Yaw: x[atYaw]}}
}

func liftRolling(s motion.Sample, z []float64) {
	z[0], z[1], z[atYaw], z[atSpeed] = s.X, s.Y, s.Yaw, s.Velocity().Length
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
