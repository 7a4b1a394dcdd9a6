package ipm

import (
	"math"

	"github.com/obca/obca/internal/optimize/kkt"
	"github.com/obca/obca/internal/simd"
)

// point is the primal variables, and the functions' values there.
type point struct {
	z, locals []float64
	slacks    []float64 // 0 for an equality
	rows      []float64
	defects   []float64

	cost      float64
	logSlacks float64 // Σ ln s
	violation float64 // the scaled 1-norm of the defects and of rows − slacks
	worst     float64 // their scaled maximum
}

func (p *point) barrierCost(barrier float64) float64 { return p.cost - barrier*p.logSlacks }

func (s *Solver) newPoint() point {
	sys, a := &s.system, &s.arena
	size := len(s.problem.Stages) * sys.Stride
	return point{z: a.Vector(size), locals: a.Vector(simd.Pad(sys.Locals)), slacks: s.newRows(), rows: s.newRows(), defects: a.Vector(size)}
}

// place makes p the problem's iterate.
func (s *Solver) place(p *point) {
	for k := range s.problem.Stages {
		copy(s.problem.Stages[k].Z, s.system.StageOf(p.z, k))
	}
	for i := range s.system.Blocks {
		b := &s.system.Blocks[i]
		copy(b.Locals, b.LocalsOf(p.locals))
	}
}

// evaluate places p, and computes its cost, rows and defects.
func (s *Solver) evaluate(p *point) {
	s.place(p)
	s.problem.Functions.Evaluate()
	s.collect(p)
}

// collect is evaluate for the point at which the problem's functions have been evaluated.
func (s *Solver) collect(p *point) {
	sys, stages := &s.system, s.problem.Stages
	p.cost = 0
	for k := range len(stages) - 1 {
		p.cost += stages[k].Cost
		defects, next := sys.StageOf(p.defects, k), stages[k+1].Z
		for i, reached := range stages[k].Next {
			defects[i] = reached - next[i]
		}
	}
	bounds, z, rows := sys.Bounds, p.z, p.rows[:len(sys.Bounds)]
	for row := range bounds {
		b := &bounds[row]
		rows[row] = b.Sign * (z[b.At] - b.Value)
	}
	for i := range sys.Blocks {
		b := &sys.Blocks[i]
		p.cost += b.Evaluate(b.Frame.Features, b.Locals, b.RowsOf(p.rows))
	}
}

// measure settles the slacks, and computes what the line search judges a point by.
func (s *Solver) measure(p *point) {
	sum, worst, logs := kernels.settle(p.slacks, p.rows)
	sum, worst = sum/s.problem.RowScale, worst/s.problem.RowScale
	for i, scale := range s.problem.Scale[:s.problem.States] {
		weight := 1 / scale
		for at := i; at < len(p.defects); at += s.system.Stride {
			miss := weight * math.Abs(p.defects[at])
			if sum += miss; miss > worst {
				worst = miss
			}
		}
	}
	p.logSlacks, p.violation, p.worst = logs, sum, worst
}

// load takes the iterate of the problem that the system is attached to, and gets its values from evaluate.
func (s *Solver) load(evaluate func(*point)) {
	sys, a := &s.system, &s.arena
	a.Reset()
	s.point, s.trial = s.newPoint(), s.newPoint()
	s.step, s.corrected, s.compliances = s.newStep(), step{}, nil
	s.rowState = rowState{s.newRows(), s.newRows(), s.newRows(), s.newRows()}
	s.forcing = kkt.Forcing{LocalGradient: a.Vector(sys.Locals), Pull: s.pull, Defects: a.Vector(len(s.point.z))}

	s.equality = s.equality[:0]
	for k := range s.problem.Stages {
		copy(sys.StageOf(s.point.z, k), s.problem.Stages[k].Z)
	}
	for row := range sys.Bounds {
		b := &sys.Bounds[row]
		s.equality = append(s.equality, b.Fixed)
		s.multipliers[row] = *s.boundMultiplier(b)
		s.enterBound(b, s.multipliers[row] != 0)
	}
	for i := range sys.Blocks {
		b := &sys.Blocks[i]
		copy(b.LocalsOf(s.point.locals), b.Locals)
		for row := range b.Count.Rows() {
			s.equality = append(s.equality, row >= b.Count.Inequalities)
		}
	}
	evaluate(&s.point)
	s.loadSlacks()
	s.measure(&s.point)
	s.filter.reset(s.point.violation)
}

// How far inside its bound a new variable and a new slack start, as shares of their scales.
const (
	boundPush = 0.02
	slackPush = 0.01
)

// enterBound moves a variable strictly inside its bound, where it then stays.
func (s *Solver) enterBound(b *kkt.Bound, started bool) {
	z := &s.point.z[b.At]
	if b.Fixed || started && b.Sign*(*z-b.Value) > 0 {
		return
	}
	stage := &s.problem.Stages[b.Stage]
	room := boundPush * min(s.problem.Scale[b.Index], stage.Upper[b.Index]-stage.Lower[b.Index])
	if b.Sign*(*z-b.Value) < room {
		*z = b.Value + b.Sign*room
	}
}

// loadSlacks starts new rows on the central path, s·z = μ.
func (s *Solver) loadSlacks() {
	p := &s.point
	for row := range s.system.Bounds {
		if !s.equality[row] {
			p.slacks[row] = p.rows[row]
			if s.multipliers[row] <= 0 {
				s.multipliers[row] = s.Barrier / p.slacks[row]
			}
		}
	}
	for i := range s.system.Blocks {
		b := &s.system.Blocks[i]
		slacks, multipliers := b.RowsOf(p.slacks), b.RowsOf(s.multipliers)
		copy(slacks, b.Slacks)
		copy(multipliers, b.Multipliers)
		for row, value := range b.RowsOf(p.rows)[:b.Count.Inequalities] {
			switch {
			case b.Started:
			case multipliers[row] > 0: // the block knows its multiplier
				slacks[row] = max(value, min(s.Barrier/multipliers[row], slackPush*s.problem.RowScale))
				multipliers[row] = max(multipliers[row], s.Barrier/slacks[row])
			default:
				slacks[row] = max(math.Abs(value), slackPush*s.problem.RowScale)
				multipliers[row] = s.Barrier / slacks[row]
			}
		}
	}
}

// store writes the slacks and multipliers back to the problem.
func (s *Solver) store() {
	for row := range s.system.Bounds {
		*s.boundMultiplier(&s.system.Bounds[row]) = s.multipliers[row]
	}
	for i := range s.system.Blocks {
		b := &s.system.Blocks[i]
		copy(b.Slacks, b.RowsOf(s.point.slacks))
		copy(b.Multipliers, b.RowsOf(s.multipliers))
		b.Started = true
	}
}

func (s *Solver) boundMultiplier(b *kkt.Bound) *float64 {
	if b.Sign > 0 {
		return &s.problem.Stages[b.Stage].LowerMultiplier[b.Index]
	}
	return &s.problem.Stages[b.Stage].UpperMultiplier[b.Index]
}
