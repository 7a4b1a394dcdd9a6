package builtin

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// The optional limits of a wheeled vehicle.
var (
	lateralLimit = Limit{Key: "lateral_accel", Optional: true, Centred: true, Doc: "The reference point's speed × the rate of turn, m/s²"}
	yawRateLimit = Limit{Key: "yaw_rate", Optional: true, Centred: true, Doc: "Turning rate, rad/s"}
	// JerkLimit makes jerk the first input, and accel the last state.
	JerkLimit = Limit{Key: "jerk", Optional: true, Centred: true, Doc: "The rate of accel, m/s³; it becomes the input, and accel the last state"}
)

// Fitted returns the spec of the vehicle with so many trailers, and with or without a limit on its jerk.
func (s Spec) Fitted(trailers int, limitsJerk bool) Spec {
	if s.Tows {
		s = s.towing(trailers)
	}
	if limitsJerk && slices.Contains(s.Limits, JerkLimit) {
		s.States, s.Inputs = slices.Concat(s.States, s.Inputs[:1]), slices.Concat([]string{JerkLimit.Key}, s.Inputs[1:])
	}
	return s
}

func (p Values) has(key string) bool {
	_, given := p.Limits[key]
	return given
}

// held returns the two sides of the range that holds a value.
func held(name string, value expr.Expr, r motion.Range) []vehicle.Constraint {
	return []vehicle.Constraint{{Name: name, Value: expr.Const(r.Min).Sub(value)}, {Name: name, Value: value.Sub(expr.Const(r.Max))}}
}

// limitsTurns reports whether turningConstraints has any.
func (b base) limitsTurns(p Values) bool {
	return p.has(lateralLimit.Key) || b.steered() && p.has(yawRateLimit.Key) || p.has(wheelSpeedLimit.Key)
}

func (b base) turningConstraints(p Values, x, u []expr.Expr) (constraints []vehicle.Constraint) {
	forward, turn := b.twist(x[atSpeed], x[atSteer], u[1])
	if key := lateralLimit.Key; p.has(key) {
		constraints = held(key, forward.Mul(turn), p.span(key))
	}
	if key := yawRateLimit.Key; b.steered() && p.has(key) {
		constraints = append(constraints, held(key, turn, p.span(key))...)
	}
	return append(constraints, wheelConstraints(p, forward, turn)...)
}

// slowedInTurns returns kinematics that take each turn within the limits on turning.
func slowedInTurns(p Values, k motion.Kinematics) motion.Kinematics {
	pace, lateral, rate := k.Pace, p.span(lateralLimit.Key), p.span(yawRateLimit.Key)
	k.Pace = func(yaw float64, m motion.Move) motion.Pace {
		own := pace(yaw, m)
		own.Seconds = max(own.Seconds, rate.Seconds(m.Turn), math.Sqrt(lateral.Seconds(m.Length*m.Turn)))
		return own
	}
	return k
}

// limitJerk puts one more integrator before the speed.
func limitJerk(p Values, v *Vehicle) {
	m, accel, rates := &v.Model, len(v.Model.States), v.Model.Dynamics
	m.States, m.Inputs = append(m.States, m.Inputs[0]), append(p.own(JerkLimit.Key), m.Inputs[1:]...)
	m.Dynamics = func(x, u []expr.Expr) []expr.Expr {
		return append(rates(x, append([]expr.Expr{x[accel]}, u[1:]...)), u[0])
	}
	// A change of speed takes longer by the time to build up the acceleration, or to as much of it as there is time for.
	lag := func(ramp float64) float64 {
		rise := p.riseTime("accel", JerkLimit.Key)
		if rise > ramp {
			return 2*math.Sqrt(rise*ramp) - ramp
		}
		return rise
	}
	for _, g := range [2]motion.Gear{motion.Forward, motion.Reverse} {
		gear := &v.Kinematics.Gears[g]
		gear.Rise, gear.Fall = gear.Rise+lag(gear.Rise), gear.Fall+lag(gear.Fall)
	}
	v.Traits.Roles = slices.Insert(v.Traits.Roles, accel, motion.Rate)
	v.Appearance.Plots = append(v.Appearance.Plots, motion.Plot{Title: "Acceleration", Unit: "m/s²", Traces: traces(m, accel)})
}
