package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/simd"
)

// Memory is the multipliers and planes of a solution, from which a similar
// program can start. The zero Memory is ready for Remember.
type Memory struct {
	costScale float64
	stages    []stageMemory
	blocks    []blockMemory
	arena     simd.Arena
}

type stageMemory struct {
	costate, lower, upper []float64
	extra, longestStep    float64
	firstBlock, endBlock  int
}

type blockMemory struct {
	key
	obstacle    geom.Convex // nil unless it kept two shapes apart
	normal      geom.Vec
	multipliers []float64
}

// Remember saves the current iterate's multipliers and planes.
func (p *Program) Remember(m *Memory) {
	m.arena.Reset()
	m.costScale, m.stages, m.blocks = p.costScale, m.stages[:0], m.blocks[:0]
	for k := range p.Stages {
		stage := &p.Stages[k]
		saved := stageMemory{
			costate: m.keep(stage.Costate), lower: m.keep(stage.LowerMultiplier), upper: m.keep(stage.UpperMultiplier),
			firstBlock: len(m.blocks),
		}
		if k < len(p.spans) {
			saved.extra, saved.longestStep = p.spans[k].extra, p.spans[k].longestStep
			p.eachBlock(k, m.keepBlock)
		}
		saved.endBlock = len(m.blocks)
		m.stages = append(m.stages, saved)
	}
}

func (m *Memory) keep(values []float64) []float64 {
	kept := m.arena.Vector(len(values))
	copy(kept, values)
	return kept
}

func (m *Memory) keepBlock(b *block) {
	saved := blockMemory{key: b.key, obstacle: b.obstacle, multipliers: m.keep(b.Multipliers)}
	if b.separator != nil {
		saved.normal = b.separator.Direction(b.Locals)
	}
	m.blocks = append(m.blocks, saved)
}

// Widen adds to the margin of an interval, for the programs that continue it.
func (m *Memory) Widen(interval int, extra float64) { m.stages[interval].extra += extra }

func (p *Program) recallStage(k, source int) {
	p.spans[k].source, p.spans[k].extra = source, p.warm.stages[source].extra
	p.spans[k].longestStep = p.warm.stages[source].longestStep
	p.recallBounds(k, source)
	if k == len(p.spans)-1 {
		p.recallBounds(k+1, len(p.warm.stages)-1)
	}
}

func (p *Program) recallBounds(k, source int) {
	stage, saved := &p.Stages[k], &p.warm.stages[source]
	copy(stage.Costate, saved.costate)
	copy(stage.LowerMultiplier, saved.lower)
	copy(stage.UpperMultiplier, saved.upper)
	if (k == 0) != (source == 0) { // a fixed state's multiplier is not that of a limit
		clear(stage.LowerMultiplier[:p.States])
		clear(stage.UpperMultiplier[:p.States])
	}
}

func (p *Program) recall(v *view, k key) *blockMemory {
	if p.warm == nil {
		return nil
	}
	saved := &p.warm.stages[p.spans[v.Stage].source]
	for i := saved.firstBlock; i < saved.endBlock; i++ {
		if p.warm.blocks[i].key == k {
			return &p.warm.blocks[i]
		}
	}
	return nil
}

// recallPlane returns the remembered block that a pair continues, if there is one, and takes its
// normal unless that is clearly worse than the pair's own.
//
// A still part is known by where it is, not by its place in a list: the block is the one whose
// plane also touches the new obstacle. So it outlives a change of the map, a new scan and a
// regrouping of points. A moving part is known by its place.
func (p *Program) recallPlane(v *view, k key, pair *avoid.Pair, gap float64) (best *blockMemory) {
	if p.warm == nil {
		return nil
	}
	fits := func(saved *blockMemory) bool { return pair.Gap(v.Features, saved.normal) > gap-p.near/4 }
	if best = p.recall(v, k); best == nil || best.obstacle == nil || v.batch == nil && !sameShape(best.obstacle, pair.Obstacle) {
		best = nil
		stage, least := &p.warm.stages[p.spans[v.Stage].source], p.near
		for i := stage.firstBlock; i < stage.endBlock && v.batch == nil; i++ {
			if saved := &p.warm.blocks[i]; saved.obstacle != nil && saved.body == k.body && saved.bodyPart == k.bodyPart && saved.term == k.term {
				n := saved.normal
				unlike := 4*math.Abs(n.Dot(pair.Obstacle.Support(n).Sub(saved.obstacle.Support(n)))) + p.near*n.Sub(pair.Normal).Norm()
				if unlike < least && fits(saved) {
					best, least = saved, unlike
				}
			}
		}
	}
	if best != nil && fits(best) {
		pair.Normal = best.normal
	}
	return best
}

// sameShape is nearly sure of its answer, which only decides how well a solve starts.
func sameShape(a, b geom.Convex) bool {
	askew := geom.Vec{X: 0.8, Y: 0.5, Z: 0.33}
	return a == b || a.Support(askew) == b.Support(askew) && a.Support(askew.Scale(-1)) == b.Support(askew.Scale(-1))
}

// inherit gives a block a remembered one's multipliers. If the obstacle has other vertices now,
// each old vertex's goes to the nearest, so that the force on the body stays as it was.
func (p *Program) inherit(b *block, saved *blockMemory) {
	was, _ := saved.obstacle.(*geom.Polytope)
	now, _ := b.obstacle.(*geom.Polytope)
	if was == nil || now == nil || p.task.Formulation != avoid.Planes {
		if len(saved.multipliers) == len(b.Multipliers) {
			copy(b.Multipliers, saved.multipliers)
		}
		return
	}
	// The rows are the slack's, the obstacle's and the body's.
	from, to := was.Vertices(), now.Vertices()
	if len(saved.multipliers)-len(from) != len(b.Multipliers)-len(to) {
		return
	}
	if was == now || slices.Equal(from, to) {
		copy(b.Multipliers, saved.multipliers)
		return
	}
	b.Multipliers[0] = saved.multipliers[0]
	copy(b.Multipliers[1+len(to):], saved.multipliers[1+len(from):])
	for i, vertex := range from {
		nearest, least := 0, math.Inf(1)
		for j := range to {
			if d := to[j].Sub(vertex); d.Dot(d) < least {
				nearest, least = j, d.Dot(d)
			}
		}
		b.Multipliers[1+nearest] += saved.multipliers[1+i]
	}
}

func (p *Program) recallMultipliers(v *view, b *block) {
	if saved := p.recall(v, b.key); saved != nil && len(saved.multipliers) == len(b.Multipliers) {
		copy(b.Multipliers, saved.multipliers)
	}
}

// Widened reports whether an interval's margin has been added to.
func (m *Memory) Widened(interval int) bool { return m.stages[interval].extra > 0 }

// Cap limits the length of an interval, for the programs that continue it.
func (m *Memory) Cap(interval int, longest float64) {
	m.stages[interval].longestStep = min(m.stages[interval].longestStep, longest)
}
