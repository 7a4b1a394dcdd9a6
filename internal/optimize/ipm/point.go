package ipm

import (
	"math"

	"github.com/obca/obca/internal/optimize/kkt"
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
	return point{z: a.Vector(size), locals: a.Vector(sys.Locals), slacks: a.Vector(sys.Rows), rows: a.Vector(sys.Rows), defects: a.Vector(size)}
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
	sys, stages := &s.system, s.problem.Stages
	s.place(p)
	s.problem.Functions.Evaluate()
	p.cost = 0
	for k := range len(stages) - 1 {
		p.cost += stages[k].Cost
		defects, next := sys.StageOf(p.defects, k), stages[k+1].Z
		for i, reached := range stages[k].Next {
			defects[i] = reached - next[i]
		}
	}
	for row, b := range sys.Bounds {
		p.rows[row] = b.Sign * (p.z[b.Stage*sys.Stride+b.Index] - b.Value)
	}
	for i := range sys.Blocks {
		b := &sys.Blocks[i]
		p.cost += b.Evaluate(b.Frame.Features, b.Locals, b.RowsOf(p.rows))
	}
}

// measure computes what the line search judges a point by. A slack takes its
// row's value unless that would halve it, so that the curvature of rows that
// are far from active does not count as a violation.
func (s *Solver) measure(p *point) {
	sum, worst, logs, product := 0.0, 0.0, 0.0, 1.0
	rows, equality := p.rows[:len(p.slacks)], s.equality[:len(p.slacks)]
	for i, slack := range p.slacks {
		if !equality[i] {
			if rows[i] > slack/2 {
				slack = rows[i]
				p.slacks[i] = slack
			}
			// One logarithm serves many slacks.
			if product *= slack; product < 1e-150 || product > 1e150 {
				logs, product = logs+math.Log(product), 1
			}
		}
		if miss := math.Abs(rows[i] - slack); miss != 0 {
			sum, worst = sum+miss, max(worst, miss)
		}
	}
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
	p.logSlacks, p.violation, p.worst = logs+math.Log(product), sum, worst
}

// load takes the problem's layout and iterate.
func (s *Solver) load() {
	sys, a := &s.system, &s.arena
	sys.Attach(s.problem)
	a.Reset()
	s.point, s.trial = s.newPoint(), s.newPoint()
	s.step, s.corrected = s.newStep(), s.newStep()
	s.multipliers, s.stiffness, s.residual = a.Vector(sys.Rows), a.Vector(sys.Rows), a.Vector(sys.Rows)
	s.compliances = a.Vector(sys.Rows)
	s.forcing = kkt.Forcing{LocalGradient: a.Vector(sys.Locals), Pull: a.Vector(sys.Rows), Defects: a.Vector(len(s.point.z))}

	s.equality = s.equality[:0]
	for k := range s.problem.Stages {
		copy(sys.StageOf(s.point.z, k), s.problem.Stages[k].Z)
	}
	for row, b := range sys.Bounds {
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
	s.evaluate(&s.point)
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
func (s *Solver) enterBound(b kkt.Bound, started bool) {
	z := &s.point.z[b.Stage*s.system.Stride+b.Index]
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
	for row, b := range s.system.Bounds {
		if !b.Fixed {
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
	for row, b := range s.system.Bounds {
		*s.boundMultiplier(b) = s.multipliers[row]
	}
	for i := range s.system.Blocks {
		b := &s.system.Blocks[i]
		copy(b.Slacks, b.RowsOf(s.point.slacks))
		copy(b.Multipliers, b.RowsOf(s.multipliers))
		b.Started = true
	}
}

func (s *Solver) boundMultiplier(b kkt.Bound) *float64 {
	if b.Sign > 0 {
		return &s.problem.Stages[b.Stage].LowerMultiplier[b.Index]
	}
	return &s.problem.Stages[b.Stage].UpperMultiplier[b.Index]
}
