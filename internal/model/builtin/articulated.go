package builtin

import (
	"math"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// A wheel loader or a dumper, which steers by bending at a hinge. Its reference point is on the front axle.
var _ = register(Spec{
	Name:   "articulated",
	Dim:    2,
	States: steeredStates,
	Inputs: steeredInputs,
	Parameters: []Parameter{
		{Key: "front_length", Size: 1, Doc: "From the front axle to the hinge, m"},
		{Key: "rear_length", Size: 1, Doc: "From the hinge to the rear axle, m"},
	},
	Limits:     steeredLimits(Limit{Doc: "The front's heading less the rear's, rad"}),
	Bodies:     []string{"shape", "rear_shape"},
	FreeAtGoal: []string{"steer"},
	Steer:      func(p Values, radius float64) float64 { return hingeOf(p).steadyAngle(1 / radius) },
	Build: func(p Values) Vehicle {
		h := hingeOf(p)
		return base{
			name: "articulated", steering: "steer", drivenBy: "steer_rate",
			twist: func(speed, steer, rate expr.Expr) (forward, turn expr.Expr) { // neither axle slips
				return speed, speed.Mul(steer.Sin()).Add(rate.Scale(h.rear)).Div(steer.Cos().Scale(h.front).Add(expr.Const(h.rear)))
			},
			rear:       &motion.Trailer{Offset: h.front, Length: h.rear, Hitch: p.span("steer")},
			kinematics: h.kinematics(p),
		}.build(p)
	},
})

type hinge struct{ front, rear float64 }

func hingeOf(p Values) hinge { return hinge{p.number("front_length"), p.number("rear_length")} }

// curvature is that of the front axle's path while the hinge is held at an angle.
func (h hinge) curvature(angle float64) float64 {
	return math.Sin(angle) / (h.front*math.Cos(angle) + h.rear)
}

// steadyAngle undoes curvature. It is NaN if no angle is enough.
func (h hinge) steadyAngle(curvature float64) float64 {
	return math.Atan(curvature*h.front) + math.Asin(curvature*h.rear/math.Hypot(1, curvature*h.front))
}

// kinematics is the front half's. The hinge can swing it any way, as if it towed the rear half.
func (h hinge) kinematics(p Values) motion.Kinematics {
	speed, steer, steerRate := p.span("speed"), p.span("steer"), p.span("steer_rate").Half()
	held := motion.Range{Min: h.curvature(steer.Min), Max: h.curvature(steer.Max)}
	swing := steerRate * h.rear / (h.front + h.rear) // the front's rate of turn while it stands
	k := onWheels(p, spinning(steering(held).Usual))
	const moment = 0.1 // s: the hinge's rate is an input, so it needs next to no ramp
	spin := motion.Gearing{Top: swing, Rise: moment, Fall: moment}
	k.Gears[motion.SpinLeft], k.Gears[motion.SpinRight] = spin, spin
	k.Pace = func(_ float64, m motion.Move) motion.Pace {
		if m.Length == 0 {
			return motion.Pace{Seconds: math.Abs(m.Turn) / swing}
		}
		// The hinge's angle is not known here. It is taken to be the steady one, and to swing for any sharper turn.
		bend := held.Clamp(m.Turn / m.Length)
		seconds := max(speed.Seconds(m.Length), math.Abs(m.Turn-bend*m.Length)/swing)
		return motion.Pace{Seconds: seconds, Steering: geom.Vec{X: bend * (h.front + h.rear) / steerRate}}
	}
	k.Project = func(x []float64) motion.Projection {
		bend := h.curvature(x[atSteer])
		velocity := motion.Move{Length: x[atSpeed], Turn: x[atSpeed] * bend}
		return motion.Projection{Config: groundConfig(x), Velocity: velocity, Steering: geom.Vec{X: bend * (h.front + h.rear) / steerRate}}
	}
	k.Lift = liftRolling
	return k
}
