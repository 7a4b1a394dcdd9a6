package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
)

func (p *probe) traits() motion.Traits {
	t := motion.Traits{Roles: make([]motion.Role, len(p.rest)), Order: 5, Stiffness: p.system.Stiffness()}
	resting, still := slices.Clone(p.derivative(p.rest)), p.twistOf(p.rest)
	for i := range p.rest {
		if p.posed(i) || owns(p.joints, i) {
			continue
		}
		z := p.nudged(p.rest, i)
		switch {
		case t.Find(motion.Speed) < 0 && p.drivesAhead(i):
			t.Roles[i] = motion.Speed
		case i < p.states && p.rest[i] == 0 && differ(p.derivative(z), resting), differ(twistSlice(p.twistOf(z)), still[:]):
			t.Roles[i] = motion.Rate
		}
	}
	if speed := t.Find(motion.Speed); speed >= 0 {
		p.findSteering(t.Roles, p.nudged(p.rest, speed))
	}
	p.markSetpoints(t.Roles)
	p.findSteeringRates(t.Roles)
	for i := range p.states {
		if !p.posed(i) && !owns(p.joints, i) && !t.Moves(i) && differ(p.derivative(p.nudged(p.rest, i)), resting) {
			t.Balanced = append(t.Balanced, i)
		}
	}
	for i, agile := range p.agile {
		if half := p.reach(i, t.Moves(i)).Half(); !p.posed(i) && agile.Half() > unchanged && !math.IsInf(half, 0) {
			t.RiseTime = max(t.RiseTime, half/agile.Half())
		}
	}
	return t
}

// reach returns a state's limits. Those of a speed that has none may follow from the constraints.
func (p *probe) reach(state int, moves bool) motion.Range {
	limit, far := p.limits[state], boundless[ahead]
	allowed := func(value float64) bool { return p.allowed(p.with(state, value)) }
	if !moves || !math.IsInf(limit.Half(), 0) || allowed(far) || allowed(-far) {
		return limit
	}
	return motion.Range{Min: farthest(p.rest[state], -far, allowed), Max: farthest(p.rest[state], far, allowed)}
}

// appearance plots the states that are not part of the pose, speeds apart from the rest. Where
// there are none of a kind, it plots the inputs.
func (p *probe) appearance(t *motion.Traits) (a motion.Appearance) {
	const most = 4 // curves in a plot
	plots := []motion.Plot{{Title: "Speeds"}, {Title: "States"}, {Title: "Inputs"}}
	for i, v := range p.variables {
		trace, plot := motion.Trace{Name: v.Name, Variable: i, Less: motion.None, Limit: p.limits[i]}, &plots[1]
		if t.Moves(i) {
			plot = &plots[0]
		} else if i >= p.states {
			plot = &plots[2]
		}
		if !p.posed(i) && len(plot.Traces) < most {
			plot.Traces = append(plot.Traces, trace)
		}
	}
	for _, plot := range plots {
		if len(plot.Traces) == 1 {
			plot.Title = plot.Traces[0].Name
		}
		if len(plot.Traces) > 0 && len(a.Plots) < 2 {
			a.Plots = append(a.Plots, plot)
		}
	}
	return a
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

// findSteering marks the states that turn the vehicle when it rolls but not when it stands.
func (p *probe) findSteering(roles []motion.Role, rolling []float64) {
	turns := func(z []float64, i int) bool {
		return math.Abs(p.twistOf(p.nudged(z, i))[turning]-p.twistOf(z)[turning]) > unchanged
	}
	for i := range p.states {
		if !p.posed(i) && roles[i] != motion.Speed && turns(rolling, i) && !turns(p.rest, i) {
			roles[i] = motion.Steer
		}
	}
}

// findSteeringRates marks the inputs that turn the steering on and on, which a setpoint does not.
func (p *probe) findSteeringRates(roles []motion.Role) {
	for i, role := range roles[:p.states] {
		if role != motion.Steer {
			continue
		}
		resting, setpoints := p.derivative(p.rest)[i], p.setpoints(i)
		for input := p.states; input < len(roles); input++ {
			if roles[input] != motion.Speed && !slices.Contains(setpoints, input) && math.Abs(p.derivative(p.nudged(p.rest, input))[i]-resting) > unchanged {
				roles[input] = motion.SteerRate
			}
		}
	}
}
