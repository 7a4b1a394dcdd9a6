package kkt_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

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
	matrix  *mat.SymDense
	right   *mat.VecDense
	rows    *mat.Dense // the Jacobian of the system's rows
}

func newDense(p *nlp.Problem, s *kkt.System, f *kkt.Forcing, multipliers, stiffness []float64, shift float64) dense {
	program := flat.New(p)
	variables, dynamics := program.Variables, (len(p.Stages)-1)*p.States
	x, _, _ := program.Iterate()
	program.Evaluate(x, make([]float64, program.Constraints))
	d := dense{program, mat.NewSymDense(variables+dynamics, nil), mat.NewVecDense(variables+dynamics, nil), mat.NewDense(s.Rows+1, variables, nil)}
	add := func(i, j int, v float64) { d.matrix.SetSym(i, j, d.matrix.At(i, j)+v) }

	gradient := make([]float64, variables)
	program.FirstDerivatives(gradient, func(row, column int, v float64) {
		if row < dynamics {
			add(variables+row, column, v)
		} else {
			d.rows.Set(len(s.Bounds)+row-dynamics, column, v)
		}
	})
	for row, b := range s.Bounds {
		d.rows.Set(row, program.FirstOfStage(b.Stage)+b.Index, b.Sign)
	}
	signed := make([]float64, dynamics)
	for _, z := range multipliers[len(s.Bounds):] {
		signed = append(signed, -z)
	}
	program.Hessian(1, signed, add)
	for i := range variables {
		for row := range s.Rows {
			gradient[i] -= f.Pull[row] * d.rows.At(row, i)
			for j := range i + 1 {
				add(i, j, stiffness[row]*d.rows.At(row, i)*d.rows.At(row, j))
			}
		}
		if d.right.SetVec(i, -gradient[i]); i < variables-s.Locals {
			add(i, i, shift/4)
		}
	}
	for row := range dynamics {
		d.right.SetVec(variables+row, -s.StageOf(f.Defects, row/p.States)[row%p.States])
	}
	return d
}

func (d dense) hasInertiaOfAMinimum() bool {
	var eigen mat.EigenSym
	eigen.Factorize(d.matrix, false)
	negative := slices.IndexFunc(eigen.Values(nil), func(v float64) bool { return v > 0 })
	return negative == d.matrix.SymmetricDim()-d.program.Variables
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
	var want, rows mat.VecDense
	if err := want.SolveVec(d.matrix, d.right); err != nil {
		t.Fatal(err)
	}
	rows.MulVec(d.rows, want.SliceVec(0, d.program.Variables))
	var got, costates []float64
	for k := range p.Stages {
		got, costates = append(got, s.StageOf(step.Z, k)[:p.Variables(k)]...), append(costates, s.StageOf(step.Costates, k)[:p.States]...)
	}
	got = slices.Concat(got, step.Locals, costates[:len(costates)-p.States], step.Rows)
	for i, v := range slices.Concat(want.RawVector().Data, rows.RawVector().Data[:s.Rows]) {
		if !(math.Abs(got[i]-v) <= 1e-6*(1+mat.Norm(&want, math.Inf(1)))) {
			t.Fatalf("entry %d of the step is %v, want %v", i, got[i], v)
		}
	}
}
