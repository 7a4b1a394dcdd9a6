package builtin

import (
	"math"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
)

// ViewAngleLimit makes a drone look where it flies.
var ViewAngleLimit = Limit{
	Key: "view_angle", Optional: true, Size: true, Below: math.Pi,
	Doc: "Above 0.2 m/s over the ground, the way that it flies is within this angle of its yaw, rad",
}

// limitView adds that limit to a quadcopter. Its value is the lesser of two excesses: over the creeping speed, and over the angle.
func limitView(p Values, v *Vehicle) {
	const (
		tolerance = 1e-3                     // a limit's, of which the speed gets none: past it, the angle may be far out
		softening = motion.CreepingSpeed / 2 // m/s: keeps the angle tame at rest
	)
	angle := p.span(ViewAngleLimit.Key).Max
	sin, cos := math.Sincos(angle)
	v.Traits.ViewAngle = angle
	v.Kinked = append(v.Kinked, dynamics.Kinked{Name: ViewAngleLimit.Key, Size: angle, Value: func(x, _ []expr.Expr) expr.Expr {
		yaw, vx, vy := x[5], x[6], x[7]
		speed, ahead := lengthOf(vx, vy), vx.Mul(yaw.Cos()).Add(vy.Mul(yaw.Sin()))
		// Just outside the view, (cos angle − cos bearing)/slope is no less than the excess in radians.
		slope := min(sin, math.Sin(min(angle+tolerance, (angle+math.Pi)/2)))
		bearing := speed.Scale(cos).Sub(ahead).Div(lengthOf(vx, vy, expr.Const(softening))).Scale(math.Hypot(1, softening/motion.CreepingSpeed) / slope)
		fast := speed.Sub(expr.Const(motion.CreepingSpeed - 1.01*tolerance))
		return fast.Add(bearing).Sub(lengthOf(fast.Sub(bearing))).Scale(0.5)
	}})
}
