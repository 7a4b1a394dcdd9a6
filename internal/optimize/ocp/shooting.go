package ocp

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/world"
)

// shooting is the usual method: multiple shooting, in which each interval has a length of its own,
// and every rule holds on the cubic between its knots.
type shooting struct{}

func (shooting) sharesStep() bool { return false }

func (shooting) controlPoses() int { return 4 }

func (shooting) reach(near float64) float64 { return near }

func (shooting) prepare(p *Program) {
	p.markWaits()
	// A term may narrow what those before it have bounded, and one that fixes a variable overrules them.
	p.terms = append(append(p.terms, &p.steps, quickSteering{}, passingOrder{}), p.task.Terms...)
	p.terms = append(p.terms, goal{}, start{}, waits{}, recovery{},
		modelLimits{}, &p.room, p.clearance.from(0), sceneBounds{}, jointRanges{}, selfCollision{})
}

func (shooting) meet(p *Program, k int, t world.Target) { p.reachTarget(k, t) }

// integral is the trapezoidal rule.
func (shooting) integral(in *interval, perSecond func(x []sym.Expr) sym.Expr) sym.Expr {
	return perSecond(in.x).Add(perSecond(in.xEnd)).Scale(0.5).Mul(in.h)
}

// innerPoints returns the inner Bézier points of the cubic that matches the states and their
// rates at both knots. A convex set that holds them and the knots holds the whole cubic.
func (shooting) innerPoints(in *interval) [][]sym.Expr {
	return in.bezier(in.x, in.xEnd, in.moving)
}

// The steps' springs have this stiffness, in units of one interval's cost. A step may shrink and grow to these shares of its guess.
const (
	stepStiffness             = 0.25
	shortestStep, longestStep = 0.2, 2
)

// steps is the Term that gives each interval a length of its own, and a spring that holds it near its guess.
type steps struct {
	revisions int
	// anchored keeps the springs where they are.
	anchored bool
}

// Load implements Term.
func (s *steps) Load(b *Builder) Reviser {
	p := b.program
	*s = steps{}
	for k := range p.spans {
		stage, span, step := &p.Stages[k], &p.spans[k], p.guess.T[k+1]-p.guess.T[k]
		p.setStep(k, step)
		if span.waits {
			stage.Lower[p.t.step] = shortestWait * step
		} else {
			stage.Lower[p.t.step], stage.Upper[p.t.step] = shortestStep*step, longestStep*step
			span.parameters[stepStiffnessParameter] = stepStiffness * p.costRate() / step
		}
		narrow(stage, p.t.step, 0, max(span.longestStep, 1.01*step))
	}
	return s
}

// Revise moves the springs to where the steps are, if they have come to hold a noticeable share of the cost.
func (s *steps) Revise(b *Builder) bool {
	const every, noticeable = 6, 0.002
	s.revisions++
	if s.anchored || s.revisions%every != 0 {
		return false
	}
	p, held := b.program, 0.0
	for k := range p.spans {
		parameters := &p.spans[k].parameters
		stretch := b.Seconds(k) - parameters[nominalStepParameter]
		held += parameters[stepStiffnessParameter] * stretch * stretch
	}
	if held < noticeable*p.Cost() {
		return false
	}
	for k := range p.spans {
		p.spans[k].parameters[nominalStepParameter] = b.Seconds(k)
	}
	return true
}

// steerPerStep, in radians, keeps quick steering within what one step of the
// integrator can follow. The solver would otherwise turn by its error.
const steerPerStep = 0.8

// quickSteering is the Term that holds every steering rate to that.
type quickSteering struct{}

// Load implements Term.
func (quickSteering) Load(b *Builder) Reviser {
	w := b.World()
	for input, role := range w.Traits.Roles[len(w.Start):] {
		for k := 0; role == motion.SteerRate && k < b.Intervals(); k++ {
			fastest := max(steerPerStep/b.Seconds(k), math.Abs(b.Input(k)[input]))
			b.Narrow(k, len(w.Start)+input, -fastest, fastest)
		}
	}
	return nil
}
