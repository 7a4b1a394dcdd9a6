package ocp

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/flat"
	"github.com/obca/obca/internal/optimize/ipm"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/simd"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// TermsOf is set by the tests outside the package, which may import the rules.
var TermsOf func(*world.World) []Term

func prepare(s *scenario.Scenario, scheme Scheme, form avoid.Formulation) (Task, traj.Trajectory) {
	w := must(world.New(s))
	w = w.Choosing(max(len(w.Goals)-1, 0))
	searcher := must(new(search.Pool).Start(context.Background(), search.Problem{World: w, Margin: w.Margin, Via: w.Via, Approach: w.Goal.Approach, Hold: w.Hold}))
	var guesses []search.Guess
	for len(guesses) == 0 {
		guesses, _ = searcher.Run(context.Background(), math.Inf(1), math.Inf(1))
	}
	guess := guesses[0].Trajectory
	task := Task{World: w, Transcription: Transcribe(w, scheme), Scheme: scheme, Formulation: form, Margin: w.Margin, Terms: TermsOf(w)}
	return task, Mesh(w, w.System.Evaluator(), guess, 1)
}

// withMover adds a turning obstacle that keeps beside the start, and has a corner in its motion.
func withMover(s *scenario.Scenario) *scenario.Scenario {
	x, y := s.Start["x"], s.Start["y"]
	s.Obstacles = append(s.Obstacles, scenario.Obstacle{
		Shape:  scenario.Box{Size: []float64{0.2, 0.1}},
		Motion: []scenario.Waypoint{{X: x, Y: y + 1.3}, {T: 1, X: x - 0.3, Y: y + 1.4, Yaw: 1}, {T: 9, X: x - 3, Y: y + 1.3, Yaw: 2}},
	})
	s.Tolerance = scenario.Tolerance{Position: 0.1, Yaw: 0.05}
	return s
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	scenes := []*scenario.Scenario{withMover(must(scenario.Example("reverse-parking")))}
	for _, name := range scenario.ExampleNames() {
		if s := must(scenario.Example(name)); len(s.Fleet) == 0 {
			scenes = append(scenes, s)
		}
	}
	for i, s := range scenes {
		for _, scheme := range []Scheme{{}, {AsPublished: true}, {Duration: 20}} {
			t.Run(fmt.Sprintf("%s %+v", s.Name, scheme), func(t *testing.T) {
				var p Program
				task, knots := prepare(s, scheme, avoid.Formulation(i%3))
				p.Load(task, knots, nil, nil)
				RequireDerivatives(t, &p)
			})
		}
	}
}

// RequireDerivatives serves the tests outside the package too.
func RequireDerivatives(t *testing.T, p *Program) {
	const h = 1e-7
	random, f := rand.New(rand.NewPCG(1, 1)), flat.New(&p.Problem)
	x, _, _ := f.Iterate()
	direction, multipliers := make([]float64, f.Variables), make([]float64, f.Constraints)
	for i := range x {
		x[i], direction[i] = x[i]+0.01*random.NormFloat64(), random.NormFloat64()
	}
	for i := range multipliers {
		multipliers[i] = random.NormFloat64()
	}
	// at returns the constraints, the cost and the Lagrangian's gradient; and the first two's derivatives.
	at := func(distance float64) (values, slopes []float64) {
		moved, constraints, gradient := slices.Clone(x), make([]float64, f.Constraints), make([]float64, f.Variables)
		for i := range moved {
			moved[i] += distance * direction[i]
		}
		cost, pulled := f.Evaluate(moved, constraints), make([]float64, f.Variables)
		slopes = make([]float64, f.Constraints+1)
		f.FirstDerivatives(gradient, func(row, column int, v float64) {
			slopes[row] += v * direction[column]
			pulled[column] += v * multipliers[row]
		})
		for i, v := range gradient {
			slopes[f.Constraints] += v * direction[i]
			pulled[i] += v
		}
		return slices.Concat(constraints, []float64{cost}, pulled), slopes
	}
	ahead, _ := at(h)
	behind, _ := at(-h)
	_, got := at(0)
	curved := make([]float64, f.Variables)
	f.Hessian(1, multipliers, func(row, column int, v float64) {
		if curved[row] += v * direction[column]; row != column {
			curved[column] += v * direction[row]
		}
	})
	for i, v := range append(got, curved...) {
		if want := (ahead[i] - behind[i]) / (2 * h); !(math.Abs(v-want) <= 1e-4*(1+math.Abs(want))) {
			t.Fatalf("derivative %d of %d+1+%d is %v, want %v", i, f.Constraints, f.Variables, v, want)
		}
	}
}

// The control poses' curve must follow the true motion, as still and moving obstacles see it.
func TestControlPosesFollowTheTrueMotion(t *testing.T) {
	var p Program
	task, knots := prepare(withMover(must(scenario.Example("reverse-parking"))), Scheme{}, avoid.Planes)
	p.Load(task, EvenMesh(knots, 100), nil, nil)
	knots = p.Trajectory()
	e, layout, corner := task.World.System.Evaluator(), p.t.layouts[0], geom.Vec{X: 3.7, Y: 1}
	x, poses, moving := make([]float64, len(knots.X[0])), make([]geom.Pose, 1), 0
	for k, s := range p.spans {
		middle := (knots.T[k] + knots.T[k+1]) / 2
		e.Advance(knots.X[k], knots.U[k], middle-knots.T[k], 10, x)
		e.Poses(x, poses)
		for _, v := range append(s.added, s.views[0]) {
			want := poses[0].Apply(corner)
			if series, moves := v.lookup.(moverSeries); moves {
				if middle < 0.2 || math.Abs(middle-1) < 0.2 || math.Abs(middle-9) < 0.2 {
					continue // the corners of the motion are rounded
				}
				want, moving = series.motion.Pose(middle).Inverse().Apply(want), moving+1
			}
			if miss := middleOf(layout, v, corner).Sub(want).Norm(); miss > 1e-4 {
				t.Fatalf("interval %d misses by %v", k, miss)
			}
		}
	}
	if moving == 0 {
		t.Error("no interval saw the moving obstacle")
	}
}

func solve(s *ipm.Solver, p *Program) nlp.Summary {
	settings := nlp.Settings{Barrier: 0.03, FinalBarrier: 1e-4, Feasibility: 1e-5, Optimality: 1e-5, MaxIterations: 300, Monitor: p}
	return s.Solve(context.Background(), &p.Problem, settings)
}

// The oracle for keeping only near pairs is to look at all of them.
func TestNoPairWithoutABlockIsInsideTheMargin(t *testing.T) {
	for _, name := range []string{"parallel-parking", "trailer-dock", "quadcopter-window"} {
		var p Program
		task, knots := prepare(must(scenario.Example(name)), Scheme{}, avoid.Planes)
		p.Load(task, knots, nil, nil)
		if summary := solve(new(ipm.Solver), &p); summary.Outcome != nlp.Converged {
			t.Fatalf("%s: %+v", name, summary)
		}
		w, poses := task.World, make([]geom.Pose, len(task.World.Bodies))
		for k, x := range p.Trajectory().X {
			w.System.Evaluator().Poses(x, poses)
			if nearest, ok := w.Obstacles.Nearest(w.Bodies, poses, 0, w.Margin-1e-4); ok {
				t.Errorf("%s: knot %d has a clearance of %v", name, k, nearest.Distance)
			}
		}
		if all := len(p.spans) * len(w.Bodies) * len(w.Obstacles.All); len(p.Planes()) > all*3/4 {
			t.Errorf("%s: %d of %d pairs have a block", name, len(p.Planes()), all)
		}
	}
}

// The oracle lists the whole Jacobian, entry by entry.
func TestTheDualResidualMatchesTheFlatProgram(t *testing.T) {
	for i, name := range []string{"reverse-parking", "trailer-dock", "quadcopter-window", "busy-street", "curved-shapes"} {
		var p Program
		task, knots := prepare(must(scenario.Example(name)), Scheme{}, avoid.Formulation(i%3))
		p.Load(task, knots, nil, nil)
		solve(new(ipm.Solver), &p)
		if got, want := p.DualResidual(new(simd.Arena), math.Inf(1)), flat.DualResidual(&p.Problem); !(want > 0 && math.Abs(got-want) <= 1e-8*(1+want)) {
			t.Errorf("%s: %v, want %v", name, got, want)
		}
	}
}

func TestALoadAndSolveAllocateNothingOnReuse(t *testing.T) {
	for _, name := range []string{"reverse-parking", "quadcopter-window"} {
		var p Program
		var solver ipm.Solver
		task, knots := prepare(must(scenario.Example(name)), Scheme{}, avoid.Planes)
		run := func() {
			p.Load(task, knots, nil, nil)
			solve(&solver, &p)
		}
		run()
		if allocations := testing.AllocsPerRun(2, run); allocations != 0 {
			t.Errorf("%s: %v allocations", name, allocations)
		}
	}
}

// Two pairs of wheels steer, and the guess's steps are so long that the limit on either's rate must be drawn in.
func TestEverySteeringRateIsBounded(t *testing.T) {
	var p Program
	task, knots := prepare(scenegen.Solvable("custom", 1, false), Scheme{}, avoid.Planes)
	knots = EvenMesh(knots, 3)
	for k, u := range knots.U {
		knots.T[k+1] = 10 * float64(k+1)
		clear(u)
	}
	p.Load(task, knots, nil, nil)
	for _, input := range []int{1, 2} {
		if most := p.Stages[0].Upper[p.t.step+1+input]; most != steerPerStep/10 {
			t.Errorf("input %d may reach %v", input, most)
		}
	}
}

func TestABodySeenByAnotherFollowsTheTrueMotion(t *testing.T) {
	var p Program
	task, knots := prepare(must(scenario.Example("tugger-train")), Scheme{}, avoid.Planes)
	p.Load(task, EvenMesh(knots, 200), nil, nil)
	knots = p.Trajectory()
	e, corner := task.World.System.Evaluator(), geom.Vec{X: 0.8, Y: 0.4}
	x, poses := make([]float64, len(knots.X[0])), make([]geom.Pose, len(task.World.Bodies))
	for k := range p.spans {
		v := p.addPoseView(k, 2, seenByBody{0, 2}, nil)
		e.Advance(knots.X[k], knots.U[k], (knots.T[k+1]-knots.T[k])/2, 10, x)
		e.Poses(x, poses)
		if miss := middleOf(p.t.layouts[2], v, corner).Sub(poses[0].Inverse().Mul(poses[2]).Apply(corner)).Norm(); miss > 1e-4 {
			t.Fatalf("interval %d misses by %v", k, miss)
		}
	}
}

// middleOf is where a view's cubic has a point halfway through its interval.
func middleOf(layout avoid.Layout, v *view, point geom.Vec) (at geom.Vec) {
	for j, weight := range []float64{1, 3, 3, 1} {
		at = at.Add(layout.Pose(v.Features, j).Apply(point).Scale(weight / 8))
	}
	return at
}
