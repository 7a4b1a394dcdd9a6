package nlp

import "github.com/obca/obca/internal/simd"

// Problem is the program and its current iterate.
type Problem struct {
	States, Inputs int
	// Stages has one entry for each knot. The last has no inputs, dynamics,
	// cost or frames.
	Stages    []Stage
	Frames    []*Frame
	Functions Functions
	// Scale is the typical size of each entry of z, and RowScale of a block's rows.
	Scale    []float64
	RowScale float64
}

// Functions evaluates all stages and frames at their current Z.
type Functions interface {
	// Evaluate sets each stage's Next and Cost, and each frame's Features.
	Evaluate()
	// Differentiate sets each stage's Jacobian, Gradient and Hessian, and each
	// frame's Jacobian. The Hessian is that of
	// costWeight·ℓ + Costate·F + Σ Weights·y.
	Differentiate(costWeight float64)
}

// Stage is one knot and the interval after it. Its vectors are padded.
type Stage struct {
	Z []float64
	// Equal bounds fix an entry. Infinite ones are absent.
	Lower, Upper []float64
	// The multipliers of the dynamics and the bounds; that of a fixed entry is
	// in LowerMultiplier. A bound's multiplier of 0 is yet to be chosen.
	Costate, LowerMultiplier, UpperMultiplier []float64

	Next     []float64
	Cost     float64
	Gradient []float64
	Jacobian simd.Matrix
	Hessian  simd.Matrix
}

// NewStage returns an unconnected stage of zeros.
func NewStage(arena *simd.Arena, states, inputs int) Stage {
	size := simd.Pad(states + inputs)
	return Stage{
		Z: arena.Vector(size), Lower: arena.Vector(size), Upper: arena.Vector(size),
		Costate: arena.Vector(states), LowerMultiplier: arena.Vector(size), UpperMultiplier: arena.Vector(size),
		Next: arena.Vector(states), Gradient: arena.Vector(size),
		Jacobian: arena.Matrix(states, size), Hessian: arena.Matrix(size, size),
	}
}

// Variables is the number of entries of z in stage k.
func (p *Problem) Variables(k int) int {
	if k == len(p.Stages)-1 {
		return p.States
	}
	return p.States + p.Inputs
}

// Frame is a set of features of one stage, and the blocks that constrain them.
type Frame struct {
	Stage    int
	Features []float64
	Jacobian simd.Matrix
	// Weights is the derivative of the Lagrangian by the features.
	Weights []float64
	Blocks  []*Block
}

// NewFrame returns a frame with no blocks.
func NewFrame(arena *simd.Arena, stage, features, variables int) Frame {
	return Frame{
		Stage: stage, Features: arena.Vector(simd.Pad(features)), Weights: arena.Vector(simd.Pad(features)),
		Jacobian: arena.Matrix(features, variables),
	}
}

// Block is a group of rows, with the iterate's share that belongs to it.
type Block struct {
	Rows
	Locals []float64
	// Slacks and Multipliers have one entry for each row. They mean nothing
	// until a solver has set Started.
	Slacks, Multipliers []float64
	Started             bool
}

// NewBlock returns a block whose locals are zero.
func NewBlock(arena *simd.Arena, rows Rows) Block {
	size := rows.Size()
	return Block{
		Rows: rows, Locals: arena.Vector(size.Locals),
		Slacks: arena.Vector(size.Rows()), Multipliers: arena.Vector(size.Rows()),
	}
}

// Size counts a block's variables and rows. The inequalities come first.
type Size struct{ Locals, Inequalities, Equalities int }

// Rows is the number of rows of both kinds.
func (s Size) Rows() int { return s.Inequalities + s.Equalities }

// Rows is a block's functions of features y and locals w. Its derivatives are
// given as operators, so that it can use its own structure. They apply at the
// point of the last Linearize.
type Rows interface {
	Size() Size
	// Evaluate writes the rows and returns the cost.
	Evaluate(y, w, rows []float64) float64
	// Linearize follows an Evaluate at the same point, and writes the cost's
	// gradient by w.
	Linearize(y, w, gradient []float64)
	// Apply writes J·(dy, dw) to out, where J is the rows' Jacobian.
	Apply(dy, dw, out []float64)
	// SubtractTransposed subtracts Jᵀ·t from (gy, gw).
	SubtractTransposed(t, gy, gw []float64)
	// AddHessian adds to h the Hessian of costWeight·cost − multipliers·rows,
	// and Jᵀ·diag(stiffness)·J.
	AddHessian(costWeight float64, multipliers, stiffness []float64, h *Hessian)
}

// Hessian is a symmetric matrix over features and locals. YY is stored whole.
// WW is stored by rows without padding, and only its lower triangle counts.
type Hessian struct {
	YY, WY simd.Matrix
	WW     []float64
}
