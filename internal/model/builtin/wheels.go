package builtin

import (
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// The optional limits on what the wheels do.
var (
	trackParameter  = Parameter{Key: "track", Size: 1, Optional: true, Doc: "Between the two driven wheels, m; for the limit wheel_speed"}
	wheelSpeedLimit = Limit{Key: "wheel_speed", Optional: true, Centred: true, Needs: trackParameter.Key, Doc: "Each wheel's speed ± yaw_rate × track/2, m/s"}
	// SteerPerMetreLimit forbids steering at rest.
	SteerPerMetreLimit = Limit{Key: "steer_per_metre", Optional: true, Size: true, Doc: "The size of steer_rate is at most this times that of speed, rad/m"}
)

func wheelConstraints(p Values, forward, turn expr.Expr) []vehicle.Constraint {
	key, swing := wheelSpeedLimit.Key, turn.Scale(p.number(trackParameter.Key)/2)
	if !p.has(key) {
		return nil
	}
	return slices.Concat(held(key+" on the left", forward.Sub(swing), p.span(key)), held(key+" on the right", forward.Add(swing), p.span(key)))
}

// wheelSeconds is the least that a move takes the two wheels of a differential drive.
func wheelSeconds(wheel motion.Range, track float64, m motion.Move) float64 {
	return max(wheel.Seconds(m.Length-m.Turn*track/2), wheel.Seconds(m.Length+m.Turn*track/2))
}

// topsOfWheels returns the speeds straight on, and the rates of turn on the spot, that a differential drive's limits allow.
func topsOfWheels(p Values) (speed, rate motion.Range) {
	speed, rate = p.span("speed"), p.span("yaw_rate")
	wheel := p.span(wheelSpeedLimit.Key)
	spin := 2 * min(-wheel.Min, wheel.Max) / p.number(trackParameter.Key)
	return motion.Range{Min: wheel.Clamp(speed.Min), Max: wheel.Clamp(speed.Max)}, motion.Range{Min: max(rate.Min, -spin), Max: min(rate.Max, spin)}
}

// limitSteeringPerMetre adds that limit to a steered vehicle.
func limitSteeringPerMetre(p Values, v *Vehicle) {
	const moment = 0.5 // s
	most := p.span(SteerPerMetreLimit.Key).Max
	v.Traits.SteerPerMetre = most
	v.Kinked = append(v.Kinked, dynamics.Kinked{
		Name:  SteerPerMetreLimit.Key,
		Value: func(x, u []expr.Expr) expr.Expr { return lengthOf(u[1]).Sub(lengthOf(x[atSpeed].Scale(most))) },
		Size:  max(p.span("steer_rate").Half(), most*p.span("accel").Half()*moment),
	})
}

// lengthOf is that of a vector, to within 1e-5. Without that rounding it would have no derivative at 0.
func lengthOf(entries ...expr.Expr) expr.Expr {
	squared := expr.Const(1e-10)
	for _, entry := range entries {
		squared = squared.Add(entry.Square())
	}
	return squared.Sqrt()
}
