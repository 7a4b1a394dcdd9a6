package builtin

import (
	"math"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// car is the kinematic bicycle, with its reference point on the rear axle.
var car = register(Spec{
	Name:       "car",
	Dim:        2,
	States:     steeredStates,
	Inputs:     steeredInputs,
	Parameters: []Parameter{{Key: "wheelbase", Size: 1, Doc: "From the rear axle to the front axle, m"}},
	Limits:     steeredLimits(Limit{Doc: "Steering angle, rad"}),
	Bodies:     []string{"shape"},
	FreeAtGoal: []string{"steer"},
	Tows:       true,
	Steer:      func(p Values, radius float64) float64 { return math.Atan2(math.Abs(p.number("wheelbase")), radius) },
	Build:      func(p Values) Vehicle { return carBase(p).build(p) },
})

func carBase(p Values) base {
	wheelbase := p.number("wheelbase")
	return base{
		name: "car", steering: "steer", drivenBy: "steer_rate",
		twist: func(speed, steer, _ expr.Expr) (forward, turn expr.Expr) {
			return speed, speed.Mul(steer.Tan().Scale(1 / wheelbase))
		},
		kinematics: carKinematics(p),
		axles:      []motion.Axle{{Ahead: wheelbase, Steer: atSteer}},
	}
}

func carKinematics(p Values) motion.Kinematics {
	wheelbase, steer, steerRate := p.number("wheelbase"), p.span("steer"), p.span("steer_rate").Half()
	drive := steering(motion.Range{Min: math.Tan(steer.Min) / wheelbase, Max: math.Tan(steer.Max) / wheelbase})
	k := onWheels(p, drive)
	gears := k.Gears
	k.Pace = func(_ float64, m motion.Move) motion.Pace {
		bend := m.Turn / m.Length
		if tooSharp(&drive, bend) {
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
