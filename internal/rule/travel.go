package rule

import (
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// speedRounding is the share of the mean speed over which the cost of distance is rounded at rest.
const speedRounding = 0.05

// travel is the costs of a metre and of a metre in reverse.
type travel struct{}

func newTravel(w *world.World) Rule {
	if w.DistanceWeight == 0 && w.ReverseWeight == 0 {
		return nil
	}
	return travel{}
}

func (travel) Guide(p *search.Problem) {
	w := p.World
	p.Prices.PerMetre[motion.Forward] = w.DistanceWeight / w.SecondWeight()
	p.Prices.PerMetre[motion.Reverse] = (w.DistanceWeight + w.ReverseWeight) / w.SecondWeight()
}

func (t travel) Load(b *ocp.Builder) ocp.Reviser {
	w := b.World()
	var parameters ocp.Lookup = ocp.Fixed{w.DistanceWeight, w.ReverseWeight, speedRounding * max(b.MeanSpeed(), traj.StandingSpeed)}
	for k := range b.Intervals() {
		b.Charge(k, 0, t, parameters)
	}
	return nil
}

// Parameters implements ocp.Function.
func (travel) Parameters() int { return 3 }

// Express implements ocp.Function.
func (travel) Express(in ocp.Interval, parameters []sym.Expr) []sym.Expr {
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
