package kkt

import "github.com/obca/obca/internal/simd"

// Forcing is the right-hand side of a Newton system.
type Forcing struct {
	LocalGradient []float64 // the stages hold their own
	Pull          []float64 // for each row
	Defects       []float64 // Stride entries for each stage
}

// Step is the solution of a Newton system. Z and Costates have Stride entries
// for each stage, and the others are padded.
type Step struct {
	Z, Locals []float64
	Costates  []float64 // the new values, not their change
	Rows      []float64 // J·Δ
}

// NewStep returns a step of the attached problem's size.
func (s *System) NewStep(arena *simd.Arena) Step {
	size := len(s.stages) * s.Stride
	return Step{Z: arena.Vector(size), Locals: arena.Vector(simd.Pad(s.Locals)), Costates: arena.Vector(size), Rows: arena.Vector(simd.Pad(s.Rows))}
}

// StageOf returns stage k's part of a vector with Stride entries for each stage.
func (s *System) StageOf(v []float64, k int) []float64 { return v[k*s.Stride : (k+1)*s.Stride] }

// Solve uses the last successful Factor.
func (s *System) Solve(f *Forcing, step *Step) {
	s.condenseGradient(f, step.Locals)
	s.sweepBackward(f.Defects)
	s.sweepForward(f.Defects, step)
	s.expand(step)
}

// condenseGradient leaves each stage's gradient in its slope, and L⁻¹·gw in locals.
func (s *System) condenseGradient(f *Forcing, locals []float64) {
	for k := range s.stages {
		copy(s.stages[k].slope, s.problem.Stages[k].Gradient)
	}
	bounds, slopes, pull := s.Bounds, s.slopes, f.Pull[:len(s.Bounds)]
	for row := range bounds {
		slopes[bounds[row].At] -= bounds[row].Sign * pull[row]
	}
	copy(locals, f.LocalGradient)
	for i := range s.frames {
		frame := &s.frames[i]
		gradient := s.features[:len(frame.Features)]
		clear(gradient)
		for j := range frame.blocks {
			b := &frame.blocks[j]
			own := b.LocalsOf(locals)
			b.SubtractTransposed(b.RowsOf(f.Pull), gradient, own)
			forward(b.factor, own)
		}
		simd.AddTMulVec(gradient, -1, &frame.coupling, locals[frame.firstLocal:])
		simd.AddTMulVec(s.stages[frame.Stage].slope, 1, &frame.Jacobian, gradient)
	}
}

// valueSlope writes P·x + p of stage k to out.
func (s *System) valueSlope(k int, x, out []float64) {
	st := &s.stages[k]
	copy(out, st.slope)
	simd.AddTMulVec(out, 1, &simd.Matrix{Data: st.value.Data, Rows: s.problem.States, Stride: s.Stride}, x)
}

func (s *System) sweepBackward(defects []float64) {
	states, inputs := s.problem.States, s.problem.Inputs
	for k := len(s.stages) - 2; k >= 0; k-- {
		st := &s.stages[k]
		s.valueSlope(k+1, s.StageOf(defects, k), s.ahead)
		simd.AddTMulVec(st.slope, 1, &s.problem.Stages[k].Jacobian, s.ahead)
		feed := st.slope[states : states+inputs]
		forward(st.factor, feed)
		simd.AddTMulVec(st.slope, -1, &st.gain, feed) // the gain is 0 in the inputs' columns
	}
}

func (s *System) sweepForward(defects []float64, step *Step) {
	states, inputs := s.problem.States, s.problem.Inputs
	clear(step.Z)
	first := step.Z[:states]
	copy(first, s.stages[0].slope)
	forward(s.reduced, first)
	backward(s.reduced, first)
	for k := range len(s.stages) - 1 {
		st := &s.stages[k]
		z, next := s.StageOf(step.Z, k), s.StageOf(step.Z, k+1)
		feed := st.slope[states : states+inputs]
		simd.AddMulVec(feed, &st.gain, z)
		backward(st.factor, feed)
		copy(z[states:], feed)
		copy(next[:states], s.StageOf(defects, k))
		simd.AddMulVec(next, &s.problem.Stages[k].Jacobian, z)
		s.valueSlope(k+1, next, s.StageOf(step.Costates, k))
	}
}

func (s *System) expand(step *Step) {
	bounds, z, rows := s.Bounds, step.Z, step.Rows[:len(s.Bounds)]
	for row := range bounds {
		rows[row] = bounds[row].Sign * z[bounds[row].At]
	}
	for i := range s.frames {
		frame := &s.frames[i]
		change := s.features[:len(frame.Features)]
		clear(change)
		simd.AddMulVec(change, &frame.Jacobian, s.StageOf(step.Z, frame.Stage))
		simd.AddMulVec(step.Locals[frame.firstLocal:], &frame.coupling, change)
		for j := range frame.blocks {
			b := &frame.blocks[j]
			own := b.LocalsOf(step.Locals)
			backward(b.factor, own)
			b.Apply(change, own, b.RowsOf(step.Rows))
		}
	}
}
