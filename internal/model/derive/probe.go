package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// facts is what has been found out about a model. Its variables are the states, then the inputs.
type facts struct {
	system      *dynamics.System
	dim, states int
	variables   []vehicle.Variable
	limits      []motion.Range
	chart
	rest   []float64      // the variables when it stands, or goes as slowly as it can
	slack  []float64      // the size of each constraint at rest, which gives it a scale
	agile  []motion.Range // the fastest that each state can fall and rise from rest
	pivot  float64        // how far the point that does not slip lies ahead of the first body's origin
	swings []motion.Range // each joint's limits
	local  []int          // the constraints that read the position
}

// probe tries a model out. It serves one goroutine.
type probe struct {
	*facts
	evaluator *dynamics.Evaluator
	poses     []geom.Pose
	rates     []float64
	mildest   []float64 // of each constraint
	solver    leastSquares
}

func (f *facts) probe() *probe {
	return &probe{facts: f, evaluator: f.system.Evaluator(), poses: make([]geom.Pose, f.system.Bodies()), rates: make([]float64, f.states)}
}

func examine(m *vehicle.Model, system *dynamics.System) *probe {
	f := &facts{system: system, dim: m.Dim, states: len(m.States), variables: slices.Concat(m.States, m.Inputs)}
	for _, v := range f.variables {
		low, high := v.Limits()
		limit := motion.Range{Min: low, Max: high}
		f.limits, f.rest = append(f.limits, limit), append(f.rest, limit.Clamp(v.Rest))
	}
	p := f.probe()
	p.findUpright()
	f.chart, f.agile = p.findChart(), make([]motion.Range, f.states)
	f.turn(f.rest, 0, nil)
	f.local = p.findLocal()
	for _, h := range p.constraints(f.rest) {
		f.slack = append(f.slack, positiveOr(math.Abs(h), 1))
	}
	if f.position != nil {
		p.findHover()
	}
	p.findAgility()
	return p
}

// positiveOr returns the value if it can serve as a scale.
func positiveOr(value, fallback float64) float64 {
	if value > unchanged && !math.IsInf(value, 0) {
		return value
	}
	return fallback
}

// findUpright moves the rest off zero if there is no pose there, as with a quaternion.
func (p *probe) findUpright() {
	if r := p.posesWith(p.rest, 0, 0)[0].R; sameRotation(r, r) {
		return
	}
	for i := range p.states {
		if sameRotation(p.posesWith(p.rest, i, 1)[0].R, geom.Identity().R) {
			p.rest[i]++
			return
		}
	}
}

// findHover finds the inputs that hold up a vehicle which would otherwise fall.
func (p *probe) findHover() {
	if !slices.ContainsFunc(p.derivative(p.rest), func(rate float64) bool { return math.Abs(rate) > unchanged }) {
		return
	}
	z := slices.Clone(p.rest)
	for i := p.states; i < len(z); i++ {
		if half := p.limits[i].Half(); z[i] == p.limits[i].Min && !math.IsInf(half, 0) {
			z[i] += half // a rotor that stands has no slope to follow
		}
	}
	if p.trim(z, wish{weight: twist{soft, soft, soft, soft}}) {
		p.rest = z
	}
}

// derivative is valid until the next call.
func (p *probe) derivative(z []float64) []float64 {
	p.evaluator.Derivative(z[:p.states], z[p.states:], p.rates)
	return p.rates
}

// allowed reports whether z is within the limits and the constraints.
func (p *probe) allowed(z []float64) bool {
	for i, value := range z {
		if p.limits[i].Clamp(value) != value {
			return false
		}
	}
	return !slices.ContainsFunc(p.constraints(z), func(h float64) bool { return !(h <= unchanged) })
}

// farthest returns the value nearest to far, on the way there from near, that is still good.
func farthest(near, far float64, good func(float64) bool) float64 {
	const halvings = 20
	if good(far) {
		return far
	}
	return bisect(near, far, halvings, good)
}

// bisect is farthest for a far that is not good.
func bisect(near, far float64, halvings int, good func(float64) bool) float64 {
	for range halvings {
		if middle := (near + far) / 2; good(middle) {
			near = middle
		} else {
			far = middle
		}
	}
	return near
}

// with returns the rest, with one variable changed.
func (p *probe) with(variable int, value float64) []float64 {
	z := slices.Clone(p.rest)
	z[variable] = value
	return z
}

// findAgility pushes each variable to its limits in turn, and adds up what that does to each other state.
func (p *probe) findAgility() {
	resting := slices.Clone(p.derivative(p.rest))
	for i, limit := range p.limits {
		if p.posed(i) || owns(p.joints, i) {
			continue
		}
		effects := make([]motion.Range, p.states)
		for _, far := range [2]float64{limit.Min, limit.Max} {
			if math.IsInf(far, 0) {
				far = p.rest[i] + math.Copysign(1, far) // as the cost of effort assumes
			}
			far = farthest(p.rest[i], far, func(value float64) bool { return p.allowed(p.with(i, value)) })
			for j, rate := range p.derivative(p.with(i, far)) {
				if change := rate - resting[j]; j != i && !math.IsNaN(change-change) {
					effects[j] = motion.Range{Min: min(effects[j].Min, change), Max: max(effects[j].Max, change)}
				}
			}
		}
		for j, effect := range effects {
			p.agile[j] = motion.Range{Min: p.agile[j].Min + effect.Min, Max: p.agile[j].Max + effect.Max}
		}
	}
}

// gearing returns the gear whose top speed is held by the trim z.
func (p *probe) gearing(top float64, z []float64, roles []motion.Role) motion.Gearing {
	const moment = 0.1 // s: the ramp of a speed that is an input
	if top <= 0 {
		return motion.Gearing{}
	}
	g := motion.Gearing{Top: top, Rise: moment, Fall: moment}
	for i, agile := range p.agile {
		if change := z[i] - p.rest[i]; (roles[i] == motion.Speed || roles[i] == motion.Rate) && agile.Half() > unchanged {
			ramp, falling := motion.Gearings(motion.Range{Min: change, Max: change}, agile)
			if change < 0 {
				ramp = falling
			}
			g.Rise, g.Fall = max(g.Rise, ramp.Rise), max(g.Fall, ramp.Fall)
		}
	}
	return g
}
