package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/world"
)

// A start may lie a little beyond a limit. The first intervals then last at most the recovery time, and in
// them that limit gives way by the overrun × (1 − s²), at the share s of their time. A parabola can be
// followed also where the input acts through another state. And since the allowance shrinks from the
// start, a vehicle that replans again and again does come back.

// recovery is the Term that lets the first intervals recover from the task's overruns.
type recovery struct{}

// Load implements Term.
func (recovery) Load(b *Builder) Reviser {
	p, guess := b.program, b.program.guess
	if len(p.task.Overruns) == 0 {
		return nil
	}
	// The knot at which the limits hold again: the last in time, unless that leaves too little of it.
	end := max(guess.Interval(dynamics.RecoveryTime*(1+1e-9)), 1)
	if end < len(p.spans) && guess.T[end] < dynamics.RecoveryTime/longestStep {
		end++
	}
	left := func(k int) float64 {
		share := guess.T[k] / guess.T[end]
		return 1 - share*share
	}
	for k := range end {
		b.Shorten(k, (guess.T[k+1]-guess.T[k])/guess.T[end]*dynamics.RecoveryTime)
		p.spans[k].allowances = p.arena.Vector(p.t.constraints + p.t.innerConstraints + p.t.bulges)
		for _, o := range p.task.Overruns {
			p.allow(k, o, left(k), left(k+1))
		}
	}
	return nil
}

// allow gives way to one overrun in interval k, by shares of it at the interval's two knots.
func (p *Program) allow(k int, o dynamics.Overrun, first, last float64) {
	limits, allowances := p.t.system.Limits(), p.spans[k].allowances
	limit, stage := limits[o.Limit], &p.Stages[k]
	if limit.Size > 0 { // it is kinked, and its rule's rows are soft
		return
	}
	if limit.State < 0 {
		i := o.Limit - slices.IndexFunc(limits, func(l dynamics.Limit) bool { return l.State < 0 })
		inner := allowances[p.t.constraints:][:p.t.innerConstraints]
		allowances[i] = last * o.Excess
		for row := i; row < len(inner); row += len(p.t.system.ConstraintNames()) {
			inner[row] = first * o.Excess
		}
		return
	}
	excess := math.Copysign(first*o.Excess, o.Value-limit.High)
	if i := limit.State; stage.Lower[i] < stage.Upper[i] {
		stage.Lower[i], stage.Upper[i] = stage.Lower[i]+min(excess, 0), stage.Upper[i]+max(excess, 0)
	}
	for row, state := range p.t.bulging {
		if state == limit.State {
			allowances[p.t.constraints+p.t.innerConstraints+row] = excess / world.HalfRange(p.task.World.Model.States[state])
		}
	}
}

// deductAllowances moves the features of the model's constraints by what they may exceed their limits by.
func (s *span) deductAllowances(bodies int) {
	for left, views := s.allowances, s.views[bodies:]; len(left) > 0; views = views[1:] {
		features := featuresOf(&views[0].Frame)
		for i := range features {
			features[i] -= left[i]
		}
		left = left[len(features):]
	}
}
