package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
)

// findLocal lists the constraints that read the position.
func (p *probe) findLocal() (local []int) {
	for c := range p.system.ConstraintNames() {
		reads := p.system.Reads(dynamics.Constraints, c)
		if slices.ContainsFunc(p.position, func(axis coordinate) bool { return reads[axis.own] }) {
			local = append(local, c)
		}
	}
	return local
}

// constraints returns h as it is on open ground, which is valid until the next call. One that reads the position
// counts where it is mildest, here or far off, so that a slow zone round the origin does not slow the whole scene.
func (p *probe) constraints(z []float64) []float64 {
	const far = 1e4 // m
	p.mildest = append(p.mildest[:0], p.evaluator.Constraints(z[:p.states], z[p.states:])...)
	for axis := 0; len(p.local) > 0 && axis < len(p.position); axis++ {
		own := p.position[axis].own
		here := z[own]
		for _, sign := range signs {
			z[own] = sign * far / p.position[axis].gain
			there := p.evaluator.Constraints(z[:p.states], z[p.states:])
			for _, c := range p.local {
				if there[c] < p.mildest[c] || math.IsNaN(p.mildest[c]) {
					p.mildest[c] = there[c]
				}
			}
		}
		z[own] = here
	}
	return p.mildest
}

// SpeedLimit gives the highest steady speed, straight on, that the constraints which read the position allow at
// a pose of the search. It is +Inf where they allow the gear's top speed, and 0 where they allow none.
type SpeedLimit func(at motion.Pose, reverse bool) float64

// SpeedLimit returns a new instance, for one goroutine. It is nil if no constraint reads the position, or if
// there are no Kinematics. A call evaluates the constraints once where they do not matter, and else nine times.
func (v *Vehicle) SpeedLimit() SpeedLimit {
	if len(v.facts.local) == 0 || v.Kinematics() == nil {
		return nil
	}
	const halvings = 7
	p := v.facts.probe()
	z := make([]float64, len(p.rest))
	var tops [2]float64
	for gear, straight := range v.straights {
		t := p.twistOf(straight)
		tops[gear] = math.Sqrt(dot(t[:turning], t[:turning]))
	}
	return func(at motion.Pose, reverse bool) float64 {
		gear := 0
		if reverse {
			gear = 1
		}
		allowed := func(share float64) bool {
			for i, rest := range p.rest {
				z[i] = rest + share*(v.straights[gear][i]-rest)
			}
			p.put(z, motion.Config{Pose: at})
			h := p.evaluator.Constraints(z[:p.states], z[p.states:])
			return !slices.ContainsFunc(p.local, func(c int) bool { return !(h[c] <= give*p.slack[c]) })
		}
		switch {
		case allowed(1):
			return math.Inf(1)
		case !allowed(0):
			return 0
		}
		return tops[gear] * bisect(0, 1, halvings, allowed)
	}
}

// give is the share of its size by which a trim may exceed a constraint, since a wish pulls against that.
const give = 0.01
