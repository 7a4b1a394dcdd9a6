package kkt_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/internal/dev/oracle"
	"github.com/obca/obca/internal/optimize/flat"
	"github.com/obca/obca/internal/optimize/kkt"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

// fixed is functions whose derivatives are already in place.
type fixed struct {
	problem  *nlp.Problem
	hessians [][]float64
}

func (fixed) Evaluate() {}

func (f fixed) Differentiate(float64) {
	for k, h := range f.hessians {
		copy(f.problem.Stages[k].Hessian.Data, h)
	}
}

type randomRows struct {
	nlp.Sparse
	size     nlp.Size
	gradient []float64
}

func (r *randomRows) Size() nlp.Size                     { return r.size }
func (*randomRows) Evaluate(_, _, _ []float64) float64   { return 0 }
func (r *randomRows) Linearize(_, _, gradient []float64) { copy(gradient, r.gradient) }

func normals(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	return v
}

func newRandomRows(random *rand.Rand, features int) *randomRows {
	r := &randomRows{size: nlp.Size{Locals: random.IntN(5), Inequalities: 1 + random.IntN(6)}}
	r.gradient = normals(random, r.size.Locals)
	for i := range r.size.Locals {
		r.CurveCost(nlp.Local(i), 3)
	}
	for range r.size.Rows() {
		for column := -r.size.Locals; column < features; column++ {
			if random.IntN(2) == 0 {
				r.Slope(column, random.NormFloat64())
				r.Curve(column, random.IntN(features), 0.2*random.NormFloat64())
			}
		}
		r.EndRow()
	}
	return r
}

func randomProblem(random *rand.Rand) *nlp.Problem {
	arena := new(simd.Arena)
	p := &nlp.Problem{States: 1 + random.IntN(9), Inputs: 1 + random.IntN(4)}
	size, intervals, functions := p.States+p.Inputs, 1+random.IntN(5), fixed{problem: p}
	p.Scale = slices.Repeat([]float64{2}, size)
	for k := range intervals + 1 {
		stage := nlp.NewStage(arena, p.States, p.Inputs)
		for i := range size {
			stage.Lower[i], stage.Upper[i] = []float64{math.Inf(-1), -1, 1}[random.IntN(3)], 1
		}
		if p.Stages = append(p.Stages, stage); k == intervals {
			break
		}
		copy(stage.Gradient, normals(random, size))
		for i := range size {
			for j, v := range normals(random, i+1) {
				stage.Hessian.Row(i)[j], stage.Hessian.Row(j)[i] = v, v
			}
		}
		for i := range p.States {
			copy(stage.Jacobian.Row(i), normals(random, size))
		}
		functions.hessians = append(functions.hessians, slices.Clone(stage.Hessian.Data))
		for range random.IntN(3) {
			frame := nlp.NewFrame(arena, k, 1+random.IntN(10), size)
			for i := range frame.Jacobian.Rows {
				copy(frame.Jacobian.Row(i), normals(random, size))
			}
			for range random.IntN(3) {
				frame.Blocks = append(frame.Blocks, new(nlp.NewBlock(arena, newRandomRows(random, frame.Jacobian.Rows))))
			}
			p.Frames = append(p.Frames, &frame)
		}
	}
	p.Functions = functions
	return p
}

// dense is the same Newton system as one matrix over variables and costates.
type dense struct {
	program *flat.Program
	matrix  oracle.Matrix
	right   []float64
	rows    oracle.Matrix // the Jacobian of the system's rows
}

func newDense(p *nlp.Problem, s *kkt.System, f *kkt.Forcing, multipliers, stiffness []float64, shift float64) dense {
	program := flat.New(p)
	variables, dynamics := program.Variables, (len(p.Stages)-1)*p.States
	x, _, _ := program.Iterate()
	program.Evaluate(x, make([]float64, program.Constraints))
	d := dense{program, oracle.Zeros(variables+dynamics, variables+dynamics), make([]float64, variables+dynamics), oracle.Zeros(s.Rows, variables)}
	add := func(i, j int, v float64) {
		d.matrix[i][j] += v
		d.matrix[j][i] = d.matrix[i][j]
	}

	gradient := make([]float64, variables)
	program.FirstDerivatives(gradient, func(row, column int, v float64) {
		if row < dynamics {
			add(variables+row, column, v)
		} else {
			d.rows[len(s.Bounds)+row-dynamics][column] = v
		}
	})
	for row, b := range s.Bounds {
		d.rows[row][program.FirstOfStage(int(b.Stage))+int(b.Index)] = b.Sign
	}
	signed := make([]float64, dynamics)
	for _, z := range multipliers[len(s.Bounds):] {
		signed = append(signed, -z)
	}
	program.Hessian(1, signed, add)
	for i := range variables {
		for row := range s.Rows {
			gradient[i] -= f.Pull[row] * d.rows[row][i]
			for j := range i + 1 {
				add(i, j, stiffness[row]*d.rows[row][i]*d.rows[row][j])
			}
		}
		if d.right[i] = -gradient[i]; i < variables-s.Locals {
			add(i, i, shift/4)
		}
	}
	for row := range dynamics {
		d.right[variables+row] = -s.StageOf(f.Defects, row/p.States)[row%p.States]
	}
	return d
}

func (d dense) hasInertiaOfAMinimum() bool {
	negative := slices.IndexFunc(d.matrix.Eigenvalues(), func(v float64) bool { return v > 0 })
	return negative == len(d.matrix)-d.program.Variables
}

func TestStepsAndInertiaMatchADenseSolve(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var s kkt.System // reused, as a solver does
	solved, refused := 0, 0
	for trial := range 150 {
		p := randomProblem(random)
		s.Attach(p)
		multipliers, stiffness, shift := normals(random, s.Rows), normals(random, s.Rows), 8*random.Float64()*float64(trial%2)
		for i, v := range stiffness {
			stiffness[i] = math.Exp(3 * v)
		}
		f := kkt.Forcing{Pull: normals(random, s.Rows), Defects: normals(random, len(p.Stages)*s.Stride)}
		for _, b := range s.Blocks {
			f.LocalGradient = append(f.LocalGradient, b.Rows.(*randomRows).gradient...)
		}
		s.Condense(multipliers, stiffness, 0)
		factored := s.Factor(shift)
		step := s.NewStep(new(simd.Arena))
		if factored {
			s.Solve(&f, &step)
		}
		d := newDense(p, &s, &f, multipliers, stiffness, shift)
		if factored != d.hasInertiaOfAMinimum() {
			t.Fatalf("trial %d: Factor says %v, the eigenvalues do not", trial, factored)
		}
		if !factored {
			refused++
			continue
		}
		solved++
		compare(t, p, &s, &step, d)
	}
	if solved < 30 || refused < 30 {
		t.Errorf("%d systems were solved and %d refused: both should be common", solved, refused)
	}
}

func compare(t *testing.T, p *nlp.Problem, s *kkt.System, step *kkt.Step, d dense) {
	t.Helper()
	want := d.matrix.Solve(d.right)
	var got, costates []float64
	for k := range p.Stages {
		got, costates = append(got, s.StageOf(step.Z, k)[:p.Variables(k)]...), append(costates, s.StageOf(step.Costates, k)[:p.States]...)
	}
	got = slices.Concat(got, step.Locals[:s.Locals], costates[:len(costates)-p.States], step.Rows)
	for i, v := range slices.Concat(want, d.rows.Times(want)) {
		if !(math.Abs(got[i]-v) <= 1e-6*(1+max(slices.Max(want), -slices.Min(want)))) {
			t.Fatalf("entry %d of the step is %v, want %v", i, got[i], v)
		}
	}
}
