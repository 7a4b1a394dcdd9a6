package kkt

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

// System is the layout of a problem's rows and locals in flat vectors, and the
// memory to factorise it. The zero System is ready for Attach.
type System struct {
	// Bounds are the first rows, in order. The blocks' rows follow.
	Bounds []Bound
	Blocks []Block
	// Rows and Locals are the lengths of the flat vectors. Stride is the room
	// for one stage in a flat vector over z.
	Rows, Locals, Stride int

	problem           *nlp.Problem
	arena, blockArena simd.Arena
	frames            []frame
	stages            []stage
	// scratch
	hessian                                      nlp.Hessian
	featureHessian, featureProduct, stageProduct []float64
	features, ahead, reduced                     []float64
	// These are flat vectors over z: the bounds' stiffness, and the stages' slopes.
	diagonal, slopes []float64
}

// Bound is the row Sign·(z[Stage][Index] − Value).
type Bound struct {
	Stage, Index int32
	At           int32 // the variable's place in a flat vector
	Fixed        bool  // the row is an equality
	Sign, Value  float64
}

// Block places a block in the flat vectors.
type Block struct {
	*nlp.Block
	Frame                *nlp.Frame
	Count                nlp.Size
	FirstRow, FirstLocal int

	factor   []float64   // L
	coupling simd.Matrix // W: some rows of its frame's coupling
}

// RowsOf returns the block's part of a vector over rows.
func (b *Block) RowsOf(v []float64) []float64 { return v[b.FirstRow : b.FirstRow+b.Count.Rows()] }

// LocalsOf returns the block's part of a vector over locals.
func (b *Block) LocalsOf(v []float64) []float64 { return v[b.FirstLocal : b.FirstLocal+b.Count.Locals] }

type frame struct {
	*nlp.Frame
	blocks     []Block
	firstLocal int
	coupling   simd.Matrix
}

type stage struct {
	condensed simd.Matrix // the Hessian over z once the blocks are gone
	value     simd.Matrix // its first rows and columns are the cost-to-go's Hessian P
	gain      simd.Matrix // K = L⁻¹·Qux, in value's rows for the inputs
	factor    []float64   // L, with Quu = L·Lᵀ
	slope     []float64   // the cost-to-go's gradient p, then L⁻¹·qu
}

// Attach lays the problem out. Call it again when stages or bounds change.
func (s *System) Attach(p *nlp.Problem) {
	s.problem, s.Stride = p, simd.Pad(p.States+p.Inputs)
	s.arena.Reset()
	s.listBounds()
	s.AttachBlocks()
	s.stages = slices.Grow(s.stages[:0], len(p.Stages))
	s.diagonal, s.slopes = s.arena.Vector(len(p.Stages)*s.Stride), s.arena.Vector(len(p.Stages)*s.Stride)
	for k := range p.Stages {
		st := stage{
			condensed: s.arena.Matrix(s.Stride, s.Stride), value: s.arena.Matrix(s.Stride, s.Stride),
			factor: s.arena.Vector(p.Inputs * p.Inputs), slope: s.StageOf(s.slopes, k),
		}
		st.value.Rows = p.Variables(k)
		st.gain = simd.Matrix{Data: st.value.Data[p.States*s.Stride:], Rows: p.Inputs, Stride: s.Stride}
		s.stages = append(s.stages, st)
	}
	s.stageProduct, s.ahead = s.arena.Vector(s.Stride*s.Stride), s.arena.Vector(s.Stride)
	s.reduced = s.arena.Vector(p.States * p.States)
}

func (s *System) listBounds() {
	bounds := slices.Grow(s.Bounds[:0], 2*len(s.problem.Stages)*s.problem.Variables(0))
	for k := range s.problem.Stages {
		st := &s.problem.Stages[k]
		for i, low := range st.Lower[:s.problem.Variables(k)] {
			high := st.Upper[i]
			add := func(sign, value float64) {
				bounds = bounds[:len(bounds)+1]
				b := &bounds[len(bounds)-1]
				b.Stage, b.Index, b.At, b.Fixed, b.Sign, b.Value = int32(k), int32(i), int32(k*s.Stride+i), low == high, sign, value
			}
			if !math.IsInf(low, 0) {
				add(1, low)
			}
			if !math.IsInf(high, 0) && low != high {
				add(-1, high)
			}
		}
	}
	s.Bounds = bounds
}

// AttachBlocks is enough for a problem whose frames and blocks are all that has changed.
func (s *System) AttachBlocks() {
	count := 0
	for _, f := range s.problem.Frames {
		count += len(f.Blocks)
	}
	if count > cap(s.Blocks) { // more will come
		s.Blocks, s.frames = make([]Block, 0, 2*count), make([]frame, 0, 2*len(s.problem.Frames))
	}
	s.blockArena.Reset()
	s.Blocks, s.frames, s.Rows, s.Locals = s.Blocks[:0], s.frames[:0], len(s.Bounds), 0
	for _, f := range s.problem.Frames {
		for _, b := range f.Blocks {
			size := b.Size()
			s.Blocks = append(s.Blocks, Block{Block: b, Frame: f, Count: size, FirstRow: s.Rows, FirstLocal: s.Locals})
			s.Rows, s.Locals = s.Rows+size.Rows(), s.Locals+size.Locals
		}
	}
	widest, rest := 0, s.Blocks
	for _, f := range s.problem.Frames {
		if n := len(f.Blocks); n > 0 {
			s.frames = append(s.frames, s.newFrame(f, rest[:n]))
			widest, rest = max(widest, len(f.Features)), rest[n:]
		}
	}
	s.featureHessian, s.featureProduct = s.blockArena.Vector(widest*widest), s.blockArena.Vector(widest*s.Stride)
	s.features = s.blockArena.Vector(widest)
}

func (s *System) newFrame(f *nlp.Frame, blocks []Block) frame {
	first, last, width := blocks[0].FirstLocal, &blocks[len(blocks)-1], len(f.Features)
	locals := last.FirstLocal + last.Count.Locals - first
	coupling := simd.Matrix{Data: s.blockArena.Vector(locals * width), Rows: locals, Stride: width}
	for i := range blocks {
		b := &blocks[i]
		n := b.Count.Locals
		b.factor = s.blockArena.Vector(n * n)
		b.coupling = simd.Matrix{Data: coupling.Data[(b.FirstLocal-first)*width:][:n*width], Rows: n, Stride: width}
	}
	return frame{Frame: f, blocks: blocks, firstLocal: first, coupling: coupling}
}

// Reserve takes the memory of a small problem beforehand.
func (s *System) Reserve() {
	s.arena.Reserve(1)
	s.blockArena.Reserve(1)
}
