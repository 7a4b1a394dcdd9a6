package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
)

// A state lags if it follows a setpoint: another state or an input, which must move with it for it to stay.

// setpoints returns the variables that must leave their rest for a state to stay off its own. An integrator has none.
func (p *probe) setpoints(state int) (variables []int) {
	const share = 0.01 // of a nudge: any less is the solver's rounding
	z, chain, s := p.nudged(p.rest, state), p.driving(state), &p.solver
	s.unknowns = s.unknowns[:0]
	for _, i := range chain[1:] {
		s.unknowns = append(s.unknowns, unknown{i, p.limits[i], positiveOr(p.limits[i].Half(), 1)})
	}
	s.minimize(z, func(z, into []float64) []float64 {
		rates := p.derivative(z)
		for _, i := range chain {
			if i < p.states {
				into = append(into, rates[i]/positiveOr(p.agile[i].Half(), 1))
			}
		}
		return into
	})
	for _, u := range s.unknowns {
		if math.Abs(z[u.place]-p.rest[u.place]) > share*smallStep*u.scale {
			variables = append(variables, u.place)
		}
	}
	return variables
}

// driving lists a state, and then the variables outside the configuration that its rate depends on, however indirectly.
func (p *probe) driving(state int) []int {
	chain := []int{state}
	for next := 0; next < len(chain); next++ {
		if chain[next] >= p.states {
			continue
		}
		for i, read := range p.system.Reads(dynamics.Rates, chain[next]) {
			if read && !p.posed(i) && !owns(p.joints, i) && !slices.Contains(chain, i) {
				chain = append(chain, i)
			}
		}
	}
	return chain
}

// markSetpoints gives each setpoint the role of the state that follows it: that of a speed is 0 at rest too, and that
// of the steering need not be. An input cannot be the Steer, so there it has no role.
func (p *probe) markSetpoints(roles []motion.Role) {
	for _, role := range [...]motion.Role{motion.Rate, motion.Speed, motion.Steer} {
		for state, own := range slices.Clone(roles[:p.states]) {
			if own != role {
				continue
			}
			for _, i := range p.setpoints(state) {
				switch {
				case roles[i] == motion.Speed || roles[i] == motion.Steer || role != motion.Steer && i < p.states:
				case role == motion.Steer && i < p.states:
					roles[i] = motion.Steer
				case role == motion.Steer:
					roles[i] = motion.Other
				case p.rest[i] == 0:
					roles[i] = motion.Rate
				}
			}
		}
	}
}

// heldInputs marks the inputs that a steady motion may need off their rest: those that act on a state which acts on itself.
func (p *probe) heldInputs(held []bool) {
	for state := range p.states {
		if reads := p.system.Reads(dynamics.Rates, state); reads[state] && !p.posed(state) && !owns(p.joints, state) {
			for i := p.states; i < len(reads); i++ {
				held[i] = held[i] || reads[i]
			}
		}
	}
}
