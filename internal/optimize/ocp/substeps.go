package ocp

import (
	"math"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

const (
	// A model is stiff if a mode is faster than this, in 1/s. One step then cannot span a usual interval.
	stiff = 2.5
	// stableStep is the longest sub-step, in time constants of the fastest mode. The classical method is stable up to 2.78.
	// At 2, each sub-step leaves a third of a lag's transient, so that the fewest leave under 10⁻⁴ of it.
	stableStep = 2.0
	// The numbers of sub-steps are multiples of 3. They suffice for an interval of usualSeconds, if they can.
	fewestSubsteps, mostSubsteps, usualSeconds = 9, 36, 0.7
)

// substepping is shooting for a stiff model, such as one with a short lag. An interval takes so many equal
// Runge-Kutta steps. Each change of input sets off a transient, so the rates at a knot say little about the
// interval, and its curves are taken from the states in between.
type substepping struct {
	shooting
	substeps int
}

// shootingFor returns the method that suits a model.
func shootingFor(w *world.World) method {
	rate := w.Traits.Stiffness
	if rate <= stiff {
		return shooting{}
	}
	thirds := math.Ceil(rate * usualSeconds / stableStep / 3)
	return substepping{substeps: int(min(max(3*thirds, fewestSubsteps), mostSubsteps))}
}

func (s substepping) prepare(p *Program) {
	s.shooting.prepare(p)
	p.terms = append(p.terms, s)
}

// Load implements Term. It keeps each interval short enough for its sub-steps to be stable.
func (s substepping) Load(b *Builder) Reviser {
	p, e := b.program, b.World().System.Evaluator()
	for k := range p.spans {
		if !p.spans[k].waits {
			narrow(&p.Stages[k], p.t.step, 0, max(s.longestStable(e, p.guess, k), 1.01*b.Seconds(k)))
		}
	}
	return nil
}

func (s substepping) longestStable(e *dynamics.Evaluator, t traj.Trajectory, k int) float64 {
	return float64(s.substeps) * stableStep / max(e.Stiffness(t.X[k], t.U[k]), e.Stiffness(t.X[k+1], t.U[k]))
}

// keptStable shortens the steps that are wanted along a guess to where a stiff model's have room to grow.
func keptStable(w *world.World, e *dynamics.Evaluator, guess traj.Trajectory, steps []float64) []float64 {
	const share = 0.7
	if s, isStiff := shootingFor(w).(substepping); isStiff {
		for k := range steps {
			steps[k] = min(steps[k], share*s.longestStable(e, guess, k))
		}
	}
	return steps
}

func (s substepping) advance(in *interval) []sym.Expr {
	h := in.moving.Scale(1 / float64(s.substeps))
	in.path = [][]sym.Expr{in.x}
	for i := range s.substeps {
		in.path = append(in.path, in.rungeKutta(classical, in.path[i], h))
	}
	return in.path[s.substeps]
}

// innerPoints returns those of a chain of cubics. These double in length as the transient dies out.
func (s substepping) innerPoints(in *interval) (points [][]sym.Expr) {
	for from, to := 0, 1; from < s.substeps; from, to = to, 2*to {
		if 3*to > 2*s.substeps {
			to = s.substeps
		}
		points = append(points, in.bezier(in.path[from], in.path[to], in.moving.Scale(float64(to-from)/float64(s.substeps)))...)
	}
	return points
}

// tangents returns those of the cubic through a body's poses at the ends and the thirds of the interval.
func (s substepping) tangents(in *interval, body int) [2]tangent {
	var poses [4][]sym.Expr
	for i := range poses {
		poses[i] = in.ofBody(dynamics.Poses, in.path[i*s.substeps/3], body)
	}
	return [2]tangent{{poses[0], blend([]float64{-5.5, 9, -4.5, 1}, poses[:])}, {poses[3], blend([]float64{-1, 4.5, -9, 5.5}, poses[:])}}
}
