package builtin

import (
	"math"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// A forklift or a pallet truck: one wheel both drives and steers, and the reference point is on the fixed axle.
var _ = register(Spec{
	Name:       "tricycle",
	Dim:        2,
	States:     steeredStates,
	Inputs:     steeredInputs,
	Parameters: []Parameter{{Key: "wheelbase", Size: 1, Signed: true, Doc: "From the fixed axle to the steered wheel, m; negative if that is behind"}},
	Limits:     steeredLimits(Limit{Reaches: true, Doc: "Steering angle, up to a right angle, rad"}),
	Bodies:     []string{"shape"},
	FreeAtGoal: []string{"steer"},
	Tows:       true,
	Steer:      car.Steer,
	Build: func(p Values) Vehicle {
		wheelbase := p.number("wheelbase")
		return base{
			name: "tricycle", steering: "steer", drivenBy: "steer_rate",
			twist: func(speed, steer, _ expr.Expr) (forward, turn expr.Expr) {
				return speed.Mul(steer.Cos()), speed.Mul(steer.Sin()).Scale(1 / wheelbase)
			},
			kinematics: tricycleKinematics(p),
			axles:      []motion.Axle{{Ahead: wheelbase, Wheels: motion.Single, Steer: atSteer}},
		}.build(p)
	},
})

func tricycleKinematics(p Values) motion.Kinematics {
	const nearlySquare = math.Pi/2 - 0.01 // rad: from here on, the solver easily mends a turn on the spot
	wheelbase, speed, steer, steerRate := p.number("wheelbase"), p.span("speed"), p.span("steer"), p.span("steer_rate").Half()
	drive := spinning(math.Abs(wheelbase))
	if min(-steer.Min, steer.Max) < nearlySquare {
		right, left := math.Tan(max(steer.Min, -nearlySquare))/wheelbase, math.Tan(min(steer.Max, nearlySquare))/wheelbase
		drive = steering(motion.Range{Min: min(right, left), Max: max(right, left)})
	}
	k := onWheels(p, drive)
	spinGear, spinSign := motion.Forward, 1.0 // a spin takes the quicker of the wheel's two ways
	if -speed.Min > speed.Max {
		spinGear, spinSign = motion.Reverse, -1
	}
	if drive.Spins {
		spin := k.Gears[spinGear]
		spin.Top /= math.Abs(wheelbase)
		k.Gears[motion.SpinLeft], k.Gears[motion.SpinRight] = spin, spin
	}
	// wheel returns how far the steered wheel rolls, and the tangent of its angle.
	wheel := func(m motion.Move) (rolled, tan float64) {
		sign, across := spinSign, m.Turn*wheelbase
		if m.Length != 0 {
			sign = math.Copysign(1, m.Length)
		}
		return sign * math.Sqrt(m.Length*m.Length+across*across), sign * across / math.Abs(m.Length)
	}
	k.Pace = func(_ float64, m motion.Move) motion.Pace {
		if !drive.Spins && tooSharp(&drive, m.Turn/m.Length) {
			return motion.Pace{Seconds: math.Inf(1)}
		}
		rolled, tan := wheel(m)
		return motion.Pace{Seconds: speed.Seconds(rolled), Steering: geom.Vec{X: motion.SteerAngle(tan) / steerRate}}
	}
	k.Project = func(x []float64) motion.Projection {
		seen := motion.Projection{Config: groundConfig(x), Steering: geom.Vec{X: x[atSteer] / steerRate}}
		switch sin, cos := math.Sincos(x[atSteer]); {
		case x[atSpeed] == 0:
		case math.IsNaN(sin): // whichever way it steers, it is in this gear
			seen.Velocity = motion.Move{Length: x[atSpeed], Turn: sin}
		default:
			seen.Velocity = motion.Move{Length: x[atSpeed] * cos, Turn: x[atSpeed] * sin / wheelbase}
		}
		return seen
	}
	k.Lift = func(s motion.Sample, z []float64) {
		liftRolling(s, z)
		rolled, tan := wheel(s.Direction)
		z[atSpeed], z[atSteer] = rolled*s.Rate, steer.Clamp(math.Atan(tan))
	}
	return k
}
