package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
)

func (p *probe) traits() motion.Traits {
	t := motion.Traits{Roles: make([]motion.Role, len(p.rest)), Order: 5}
	resting, still := slices.Clone(p.derivative(p.rest)), p.twistOf(p.rest)
	for i := range p.rest {
		if p.posed(i) || owns(p.joints, i) {
			continue
		}
		z := p.nudged(p.rest, i)
		switch {
		case t.Find(motion.Speed) < 0 && p.drivesAhead(i):
			t.Roles[i] = motion.Speed
		case i < p.states && differ(p.derivative(z), resting), differ(twistSlice(p.twistOf(z)), still[:]):
			t.Roles[i] = motion.Rate
		}
	}
	if speed := t.Find(motion.Speed); speed >= 0 {
		p.findSteering(t.Roles, p.nudged(p.rest, speed))
	}
	for i, agile := range p.agile {
		if half := p.limits[i].Half(); !p.posed(i) && agile.Half() > unchanged && !math.IsInf(half, 0) {
			t.RiseTime = max(t.RiseTime, half/agile.Half())
		}
	}
	return t
}

func twistSlice(t twist) []float64 { return t[:] }

func differ(a, b []float64) bool {
	return !slices.EqualFunc(a, b, func(a, b float64) bool { return !(math.Abs(a-b) > unchanged) })
}

// nudged returns a copy of z with one variable a little larger.
func (p *probe) nudged(z []float64, variable int) []float64 {
	z = slices.Clone(z)
	z[variable] += smallStep * positiveOr(p.limits[variable].Half(), 1)
	return z
}

// drivesAhead reports whether the variable moves the vehicle straight ahead whichever way it
// faces, and nothing moves it sideways.
func (p *probe) drivesAhead(variable int) bool {
	if p.yaw == nil {
		return false
	}
	turned := slices.Clone(p.rest)
	p.turn(turned, largeStep, nil)
	still := p.twistOf(turned)
	for i := range turned {
		t := p.twistOf(p.nudged(turned, i))
		forwards, sideways, turns := t[ahead]-still[ahead] > unchanged, math.Abs(t[aside]-still[aside]) > unchanged, math.Abs(t[turning]-still[turning]) > unchanged
		if i == variable && (!forwards || turns) || !p.posed(i) && sideways && !turns {
			return false
		}
	}
	return true
}

// findSteering marks the states that turn the vehicle when it rolls but not when it stands, and their inputs.
func (p *probe) findSteering(roles []motion.Role, rolling []float64) {
	turns := func(z []float64, i int) bool {
		return math.Abs(p.twistOf(p.nudged(z, i))[turning]-p.twistOf(z)[turning]) > unchanged
	}
	for i := range p.states {
		if p.posed(i) || roles[i] == motion.Speed || !turns(rolling, i) || turns(p.rest, i) {
			continue
		}
		roles[i] = motion.Steer
		for input := p.states; input < len(roles); input++ {
			resting := p.derivative(p.rest)[i]
			if roles[input] != motion.Speed && math.Abs(p.derivative(p.nudged(p.rest, input))[i]-resting) > unchanged {
				roles[input] = motion.SteerRate
			}
		}
	}
}
