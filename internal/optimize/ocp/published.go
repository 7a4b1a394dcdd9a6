package ocp

import (
	"math"

	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/world"
)

// published is the paper's method: forward Euler with one step length, its cost, and every obstacle
// at every knot but nowhere between.
type published struct{}

func (published) sharesStep() bool { return true }

func (published) controlPoses() int { return 1 }

func (published) reach(float64) float64 { return math.Inf(1) }

func (published) prepare(p *Program) {
	const afterStart = 1 // the one pose of the first interval is given
	p.terms = append(append(p.terms, sharedStep{}, boundsAtKnots{}), p.task.Terms...)
	p.terms = append(p.terms, goal{}, start{}, modelLimits{}, p.clearance.from(afterStart), jointRanges{}, selfCollision{})
}

func (published) advance(in *interval) []sym.Expr { return addScaled(in.x, in.h, in.rates(in.x)) }

// cost is the paper's (18): the effort does not scale with the step.
func (m published) cost(in *interval) sym.Expr {
	effort := m.integral(in, func(x []sym.Expr) sym.Expr {
		return in.world.RunningCost(in.u, in.ownCost(x), in.ownCost(x)).Sub(sym.Const(in.timeWeight))
	})
	return in.h.Scale(in.timeWeight).Add(effort).Mul(in.parameters[costScaleParameter])
}

func (published) integral(in *interval, perSecond func(x []sym.Expr) sym.Expr) sym.Expr {
	return perSecond(in.x).Mul(in.parameters[nominalStepParameter])
}

func (published) innerPoints(*interval) [][]sym.Expr { return nil }

// sharedStep is the Term by which one step serves all intervals, within half of its guess either way.
type sharedStep struct{}

// Load implements Term.
func (sharedStep) Load(b *Builder) Reviser {
	p := b.program
	step := p.guess.Duration() / float64(len(p.spans))
	for k := range p.spans {
		p.setStep(k, step)
	}
	p.Stages[len(p.spans)].Z[p.t.step] = step
	narrow(&p.Stages[0], p.t.step, step/2, step*3/2)
	return nil
}

// boundsAtKnots is the Term that applies the scene's bounds there only.
type boundsAtKnots struct{}

// Load implements Term.
func (boundsAtKnots) Load(b *Builder) Reviser {
	w := b.World()
	low, high := [3]float64{w.Min.X, w.Min.Y, w.Min.Z}, [3]float64{w.Max.X, w.Max.Y, w.Max.Z}
	for k := 0; w.Bounded && k <= b.Intervals(); k++ {
		for axis, i := range w.Position {
			b.Narrow(k, i, low[axis], high[axis])
		}
	}
	return nil
}

// meet has a box stand in for a region, since no frame sees the last knot.
func (published) meet(p *Program, k int, t world.Target) {
	w, stage := p.task.World, &p.Stages[k]
	radius := t.Tolerance.Position + min(t.Tolerance.Along, t.Tolerance.Across)
	half := max(radius-regionInset, 0) / math.Sqrt(float64(w.Dim))
	for i := 0; i < len(t.State); i++ {
		if p.boundState(stage, t, i) {
			narrow(stage, i, t.State[i]-half, t.State[i]+half)
		}
	}
}
