package rule

import (
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// reverse is the most metres in reverse. The gearbox tells the search, and says which intervals they are.
type reverse float64

func newReverse(w *world.World) Rule {
	if !w.LimitsGears() || !w.Gearbox.Reverse.Limited {
		return nil
	}
	return reverse(w.MostReverse())
}

func (reverse) Guide(*search.Problem) {}

// Most implements ocp.Budget. It leaves a little for the error of the sum, but is never 0.
func (r reverse) Most() float64 {
	const share, least = 0.9995, 5e-4 // m
	return max(share*float64(r), least)
}

func (reverse) Load(b *ocp.Builder) ocp.Reviser {
	for k, p := range phasesOf(b) {
		if p.gear < 0 {
			b.Spend(k, 0, reversed{}, ocp.Fixed{})
		}
	}
	return nil
}

// reversed is the length of an interval in reverse.
type reversed struct{}

// Parameters implements ocp.Function.
func (reversed) Parameters() int { return 0 }

// Express implements ocp.Function. The mean of a curve's control points is its own.
func (reversed) Express(in ocp.Interval, _ []sym.Expr) []sym.Expr {
	const rounding = 0.01 // m/s
	points, sum := in.States(), sym.Expr{}
	for _, x := range points {
		pose, velocity := in.Model(dynamics.Poses, x), in.Model(dynamics.PoseRates, x)
		ahead, aside := alongAndAcross(pose, velocity)
		// This is the speed where nothing moves sideways, and smooth at rest too.
		rounded := ahead.Mul(ahead).Add(sym.Const(rounding * rounding))
		sum = sum.Sub(ahead).Add(rounded.Add(aside.Mul(aside)).Apply(sym.OpSqrt)).Sub(rounded.Apply(sym.OpSqrt))
	}
	return []sym.Expr{sum.Mul(in.Seconds()).Scale(1 / float64(len(points)))}
}

// alongAndAcross splits the velocity of a flattened pose in the plane.
func alongAndAcross(pose, velocity []sym.Expr) (ahead, left sym.Expr) {
	cos, sin := pose[3], pose[4]
	return velocity[0].Mul(cos).Add(velocity[1].Mul(sin)), velocity[1].Mul(cos).Sub(velocity[0].Mul(sin))
}
