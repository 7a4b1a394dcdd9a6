package ocp

import (
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/traj"
)

// speedRounding is the share of the mean speed over which the cost of distance is rounded at rest.
const speedRounding = 0.05

// travel is the Term, and the Function, for the costs of a metre and of a metre in reverse.
type travel struct{}

// Load implements Term.
func (t travel) Load(b *Builder) Reviser {
	w := b.World()
	if w.DistanceWeight == 0 && w.ReverseWeight == 0 {
		return nil
	}
	var parameters Lookup = Fixed{w.DistanceWeight, w.ReverseWeight, speedRounding * max(b.program.speed, traj.StandingSpeed)}
	for k := range b.Intervals() {
		b.Charge(k, 0, t, parameters)
	}
	return nil
}

// Parameters implements Function.
func (travel) Parameters() int { return 3 }

// Express implements Function.
func (travel) Express(in Interval, parameters []sym.Expr) []sym.Expr {
	perMetre, perReverse, rounding := parameters[0], parameters[1], parameters[2]
	return []sym.Expr{in.Integral(func(x []sym.Expr) sym.Expr {
		pose, squared, ahead := in.Model(dynamics.Poses, x), rounding.Mul(rounding), sym.Expr{}
		for i, v := range in.Model(dynamics.PoseRates, x)[:3] {
			squared, ahead = squared.Add(v.Mul(v)), ahead.Add(v.Mul(pose[3+i]))
		}
		speed := squared.Apply(sym.OpSqrt)
		rate := speed.Sub(rounding).Mul(perMetre)
		if in.World().Traits.Find(motion.Speed) >= 0 {
			rate = rate.Add(speed.Sub(ahead).Mul(perReverse).Scale(0.5))
		}
		return rate
	})}
}
