package ipm

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/internal/dev/oracle"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

type number = oracle.Number

func constant(v float64) number { return number{Value: v} }

func sum(terms ...number) (total number) {
	for _, term := range terms {
		total = total.Add(term)
	}
	return total
}

func times(k float64, factors ...number) number {
	product := constant(k)
	for _, factor := range factors {
		product = product.Mul(factor)
	}
	return product
}

// textbook is a problem given by one function of a stage's z, which returns the
// next states, the cost and then the rows.
type textbook struct {
	nlp.Problem
	function func(z []number) []number
}

// featureRows makes each feature a row.
type featureRows struct {
	nlp.Sparse
	size nlp.Size
}

func (r *featureRows) Size() nlp.Size            { return r.size }
func (*featureRows) Linearize(_, _, _ []float64) {}

func (*featureRows) Evaluate(y, _, rows []float64) float64 {
	copy(rows, y)
	return 0
}

func newTextbook(intervals, states int, guess []float64, rows nlp.Size, function func(z []number) []number) *textbook {
	arena := new(simd.Arena)
	p := &textbook{function: function}
	p.Problem = nlp.Problem{States: states, Inputs: len(guess) - states, Functions: p, Scale: slices.Repeat([]float64{1}, len(guess)), RowScale: 1}
	for k := range intervals + 1 {
		stage := nlp.NewStage(arena, p.States, p.Inputs)
		for i := range guess {
			stage.Z[i], stage.Lower[i], stage.Upper[i] = guess[i], math.Inf(-1), math.Inf(1)
		}
		if p.Stages = append(p.Stages, stage); k < intervals && rows.Rows() > 0 {
			frame, block := nlp.NewFrame(arena, k, rows.Rows(), len(guess)), &featureRows{size: rows}
			for i := range rows.Rows() {
				block.Slope(i, 1)
				block.EndRow()
			}
			frame.Blocks = []*nlp.Block{new(nlp.NewBlock(arena, block))}
			p.Frames = append(p.Frames, &frame)
		}
	}
	return p
}

// newStatic is a problem with no dynamics: its variables are the inputs of one
// interval, after a state that stays 0.
func newStatic(guess []float64, rows nlp.Size, function func(x []number) []number) *textbook {
	p := newTextbook(1, 1, append([]float64{0}, guess...), rows, func(z []number) []number { return append(z[:1:1], function(z[1:])...) })
	p.limit(0, 0, 0, 0)
	return p
}

func (p *textbook) limit(k, i int, low, high float64) {
	p.Stages[k].Lower[i], p.Stages[k].Upper[i] = low, high
}

func (p *textbook) at(k, i, j int) []number {
	z := make([]number, p.Variables(k))
	for n := range z {
		z[n].Value = p.Stages[k].Z[n]
	}
	z[i].First, z[j].Second = 1, 1
	return p.function(z)
}

func (p *textbook) Evaluate() {
	for k := range len(p.Stages) - 1 {
		for n, v := range p.at(k, 0, 0) {
			switch stage := &p.Stages[k]; {
			case n < p.States:
				stage.Next[n] = v.Value
			case n == p.States:
				stage.Cost = v.Value
			default:
				p.Frames[k].Features[n-p.States-1] = v.Value
			}
		}
	}
}

func (p *textbook) Differentiate(costWeight float64) {
	for k := range len(p.Stages) - 1 {
		stage := &p.Stages[k]
		clear(stage.Hessian.Data)
		for entry := range p.Variables(k) * p.Variables(k) {
			i, j := entry/p.Variables(k), entry%p.Variables(k)
			for n, v := range p.at(k, i, j) {
				weight, slopes := costWeight, stage.Gradient
				if row := n - p.States - 1; n < p.States {
					weight, slopes = stage.Costate[n], stage.Jacobian.Row(n)
				} else if row >= 0 {
					weight, slopes = p.Frames[k].Weights[row], p.Frames[k].Jacobian.Row(row)
				}
				slopes[i] = v.First
				stage.Hessian.Row(i)[j] += weight * v.Mixed
			}
		}
	}
}

var precise = nlp.Settings{Barrier: 0.1, FinalBarrier: 1e-8, Feasibility: 1e-8, Optimality: 1e-12, MaxIterations: 200}

func requireOptimum(t *testing.T, p *textbook, cost float64, at ...float64) {
	t.Helper()
	var text strings.Builder
	settings := precise
	settings.Log = &text
	got := new(Solver).Solve(context.Background(), &p.Problem, settings)
	if got.Outcome != nlp.Converged || math.Abs(got.Cost-cost) > 1e-5 {
		t.Fatalf("%+v, want cost %v\n%s", got, cost, &text)
	}
	for i, want := range at {
		if got := p.Stages[0].Z[1+i]; math.Abs(got-want) > 1e-4 {
			t.Errorf("variable %d is %v, want %v", i, got, want)
		}
	}
}

func TestRosenbrocksValley(t *testing.T) {
	requireOptimum(t, newStatic([]float64{-1.2, 1}, nlp.Size{}, func(x []number) []number {
		across, along := sum(x[1], times(-1, x[0], x[0])), sum(x[0], constant(-1))
		return []number{sum(times(100, across, across), times(1, along, along))}
	}), 0, 1, 1)
}

func TestHockSchittkowski71(t *testing.T) {
	p := newStatic([]float64{1, 5, 5, 1}, nlp.Size{Inequalities: 1, Equalities: 1}, func(x []number) []number {
		return []number{
			sum(times(1, x[0], x[3], sum(x[0], x[1], x[2])), x[2]),
			sum(times(1, x...), constant(-25)),
			sum(times(1, x[0], x[0]), times(1, x[1], x[1]), times(1, x[2], x[2]), times(1, x[3], x[3]), constant(-40)),
		}
	})
	for i := range 4 {
		p.limit(0, 1+i, 1, 5)
	}
	requireOptimum(t, p, 17.0140173, 1, 4.7429996, 3.8211500, 1.3794083)
}

// Plain Newton steps lead to the maximum at 0; only inertia correction leaves it.
func TestAConcaveCostEndsAtItsBound(t *testing.T) {
	p := newStatic([]float64{0.1}, nlp.Size{}, func(x []number) []number { return []number{times(-1, x[0], x[0])} })
	p.limit(0, 1, -2, 2)
	requireOptimum(t, p, -4, 2)
}

// Near its solution, every full step raises both the cost and the violation.
func TestTheMaratosExample(t *testing.T) {
	requireOptimum(t, newStatic([]float64{math.Cos(0.8), math.Sin(0.8)}, nlp.Size{Equalities: 1}, func(x []number) []number {
		circle := sum(times(1, x[0], x[0]), times(1, x[1], x[1]), constant(-1))
		return []number{sum(times(2, circle), times(-1, x[0])), circle}
	}), -1, 1, 0)
}

// Wächter and Biegler (2000) show that from such a start, no method that keeps
// to the linearised equalities and its bounds can become feasible.
func TestRestorationEscapesWhereNewtonStepsJam(t *testing.T) {
	p := newStatic([]float64{-2, 1, 1}, nlp.Size{Equalities: 2}, func(x []number) []number {
		return []number{x[0], sum(times(1, x[0], x[0]), times(-1, x[1]), constant(-1)), sum(x[0], times(-1, x[2]), constant(-0.5))}
	})
	p.limit(0, 2, 0, math.Inf(1))
	p.limit(0, 3, 0, math.Inf(1))
	requireOptimum(t, p, 1, 1, 0, 0.5)
}

// doubleIntegrator goes from rest to rest in least time, with |accel| ≤ 1. Its z
// is position, speed, the step that all intervals share, and acceleration.
func doubleIntegrator(intervals int, distance float64) *textbook {
	p := newTextbook(intervals, 3, []float64{0, 0.1, 0.3, 0}, nlp.Size{}, func(z []number) []number {
		return []number{sum(z[0], times(1, z[1], z[2]), times(0.5, z[3], z[2], z[2])), sum(z[1], times(1, z[3], z[2])), z[2], z[2]}
	})
	for k := range intervals {
		p.limit(k, 3, -1, 1)
	}
	p.limit(0, 0, 0, 0)
	p.limit(0, 1, 0, 0)
	p.limit(0, 2, 0.01, 1)
	p.limit(intervals, 0, distance, distance)
	p.limit(intervals, 1, 0, 0)
	return p
}

func TestLeastTimeIsBangBang(t *testing.T) {
	p := doubleIntegrator(20, 9)
	requireOptimum(t, p, 2*math.Sqrt(9))
	for k, stage := range p.Stages[:20] {
		if want := math.Copysign(1, 9.5-float64(k)); math.Abs(stage.Z[3]-want) > 1e-4 {
			t.Errorf("input %d is %v, want %v", k, stage.Z[3], want)
		}
	}
}

func TestAnImpossibleProblemDoesNotConverge(t *testing.T) {
	// Four steps of at most 1 s reach 4 m.
	got := new(Solver).Solve(context.Background(), &doubleIntegrator(4, 9).Problem, precise)
	if got.Outcome == nlp.Converged || got.Violation < 0.1 {
		t.Errorf("%+v", got)
	}
}

func TestAnEndedContextStopsTheSolve(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if got := new(Solver).Solve(ctx, &doubleIntegrator(20, 9).Problem, precise); got.Outcome != nlp.Interrupted || got.Iterations != 0 {
		t.Errorf("%+v", got)
	}
}
