package ocp_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/rule"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func init() { ocp.TermsOf = rule.Terms }

// These rules are written as another package would write them, with nothing but what ocp exports.

const x, y, speed = 0, 1, 3 // a car's states

// slowBeyond limits the speed in the half-plane x ≥ edge. Before it, the limit is the speed from which
// the car could brake to that, so the rows are smooth wherever the knots fall.
type slowBeyond struct{ edge, limit, braking float64 }

func (s slowBeyond) Load(*ocp.Builder) ocp.Reviser { return s }

func (s slowBeyond) Revise(b *ocp.Builder) bool {
	const before, inside = 0, 1
	for k := range b.Intervals() {
		if hull := b.Hull(k); hull.Hi.X < s.edge {
			b.Drop(k, inside)
			b.Require(k, before, belowRamp{}, ocp.Fixed{s.edge, s.limit, s.braking})
		} else {
			b.Drop(k, before)
			b.Require(k, inside, belowRamp{}, ocp.Fixed{s.edge, s.limit, 0})
		}
	}
	return false
}

// belowRamp is limit² + 2·braking·(edge − x) − speed².
type belowRamp struct{}

func (belowRamp) Parameters() int { return 3 }

func (belowRamp) Express(in ocp.Interval, p []sym.Expr) (rows []sym.Expr) {
	edge, limit, braking := p[0], p[1], p[2]
	for _, state := range in.States() {
		rows = append(rows, limit.Mul(limit).Add(braking.Mul(edge.Sub(state[x])).Scale(2)).Sub(state[speed].Mul(state[speed])))
	}
	return rows
}

// follow charges each second for the square of the distance from the curve y = f(x), which symbols cannot say.
type follow func(x float64) float64

func (f follow) Load(b *ocp.Builder) ocp.Reviser {
	for k := range b.Intervals() {
		b.Charge(k, 0, offTangent{}, f)
	}
	return nil
}

func (f follow) Parameters(b *ocp.Builder, k int, into []float64) {
	const h = 1e-4
	at := b.State(k)[x]
	copy(into, []float64{at, f(at), (f(at+h) - f(at-h)) / (2 * h)})
}

type offTangent struct{}

func (offTangent) Parameters() int { return 3 }

func (offTangent) Express(in ocp.Interval, p []sym.Expr) []sym.Expr {
	first := in.States()[0]
	off := first[y].Sub(p[1].Add(p[2].Mul(first[x].Sub(p[0]))))
	return []sym.Expr{off.Mul(off).Mul(in.Seconds()).Scale(20)}
}

// energy limits the integral of the squared speed.
type energy float64

func (e energy) Most() float64 { return float64(e) }

func (e energy) Load(b *ocp.Builder) ocp.Reviser {
	for k := range b.Intervals() {
		b.Spend(k, 0, squaredSpeed{}, nil)
	}
	return nil
}

type squaredSpeed struct{}

func (squaredSpeed) Parameters() int { return 0 }

func (squaredSpeed) Express(in ocp.Interval, _ []sym.Expr) []sym.Expr {
	return []sym.Expr{in.Integral(func(state []sym.Expr) sym.Expr {
		v := in.Model(dynamics.PoseRates, state)
		return v[0].Mul(v[0]).Add(v[1].Mul(v[1]))
	})}
}

// gentle halves the limit of the acceleration.
type gentle struct{}

func (gentle) Load(b *ocp.Builder) ocp.Reviser {
	for k := range b.Intervals() {
		b.Narrow(k, len(b.World().Start), -0.5, 0.5)
	}
	return nil
}

// road is a task of 30 m straight ahead, and a guess that takes 24 s.
func road(t *testing.T, scheme ocp.Scheme, terms ...ocp.Term) (ocp.Task, traj.Trajectory) {
	t.Helper()
	s, err := scenario.Example("reverse-parking")
	if err != nil {
		t.Fatal(err)
	}
	s.Start, s.Goal, s.Obstacles, s.Bounds = scenario.State{"x": 0, "y": 0}, scenario.State{"x": 30, "y": 0}, nil, nil
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	const intervals, seconds = 48, 24.0
	guess := traj.New(intervals, len(w.Start), len(w.Model.Inputs))
	for k := range guess.T {
		share := float64(k) / intervals
		guess.T[k], guess.X[k][x], guess.X[k][speed] = seconds*share, 30*share*share*(3-2*share), 180*share*(1-share)/seconds
	}
	return ocp.Task{World: w, Transcription: ocp.Transcribe(w, scheme), Scheme: scheme, Margin: w.Margin, Terms: terms}, guess
}

// solved returns the states of the optimum at many instants, and the seconds before each.
func solved(t *testing.T, terms ...ocp.Term) (states [][]float64, seconds []float64) {
	t.Helper()
	var p ocp.Program
	task, guess := road(t, ocp.Scheme{}, terms...)
	p.Load(task, guess, nil, nil)
	settings := nlp.Settings{Barrier: 1e-2, FinalBarrier: 1e-4, Feasibility: 1e-5, Optimality: 1e-5, MaxIterations: 150, Monitor: &p}
	if summary := new(ipm.Solver).Solve(context.Background(), &p.Problem, settings); summary.Outcome != nlp.Converged {
		t.Fatalf("%+v", summary)
	}
	const samples = 20
	path, e := p.Trajectory(), task.World.System.Evaluator()
	for k, u := range path.U {
		state, step := path.X[k], (path.T[k+1]-path.T[k])/samples
		for range samples {
			state = slices.Clone(state)
			e.Advance(state, u, step, 1, state)
			states, seconds = append(states, state), append(seconds, step)
		}
	}
	return states, seconds
}

func TestATermFromOutsideLimitsTheSpeedInAHalfPlane(t *testing.T) {
	states, _ := solved(t, slowBeyond{edge: 18, limit: 1, braking: 1})
	before, beyond := 0.0, 0.0
	for _, state := range states {
		if state[x] < 18 {
			before = max(before, state[speed])
		} else {
			beyond = max(beyond, state[speed])
		}
	}
	if math.Abs(before-2) > 0.01 || beyond > 1.001 || beyond < 0.99 {
		t.Errorf("the top speed is %v before the edge and %v beyond it, want 2 and 1", before, beyond)
	}
}

func TestATermFromOutsideChargesByALookup(t *testing.T) {
	hump := func(x float64) float64 { return 1 - math.Cos(2*math.Pi*x/30) }
	states, _ := solved(t, follow(hump))
	for _, state := range states {
		if off := state[y] - hump(state[x]); math.Abs(off) > 0.05 {
			t.Fatalf("at x = %v it is %v off the line", state[x], off)
		}
	}
}

// At an even speed v over 30 m the integral is 30·v, so a budget of 36 is spent whole.
func TestATermFromOutsideLimitsASum(t *testing.T) {
	states, seconds := solved(t, gentle{}, energy(36))
	spent := 0.0
	for i, state := range states {
		spent += state[speed] * state[speed] * seconds[i]
		if i > 0 && math.Abs(state[speed]-states[i-1][speed]) > 0.5001*seconds[i] {
			t.Fatalf("at x = %v it accelerates too hard", state[x])
		}
	}
	if math.Abs(spent-36) > 0.2 {
		t.Errorf("it spends %v of 36", spent)
	}
}

func TestTheDerivativesOfTermsMatchFiniteDifferences(t *testing.T) {
	for _, scheme := range []ocp.Scheme{{}, {AsPublished: true}, {Duration: 20}} {
		var p ocp.Program
		straight := follow(func(x float64) float64 { return x / 8 }) // its own tangent
		task, guess := road(t, scheme, energy(36), slowBeyond{18, 1, 1}, straight, energy(50))
		p.Load(task, guess, nil, nil)
		ocp.RequireDerivatives(t, &p)
	}
}
