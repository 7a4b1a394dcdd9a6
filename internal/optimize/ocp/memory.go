package ocp

import (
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
	saved := blockMemory{key: b.key, multipliers: m.keep(b.Multipliers)}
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
	narrow(&p.Stages[k], p.t.step, 0, max(p.spans[k].longestStep, 1.01*p.Stages[k].Z[p.t.step]))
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

// recallNormal takes the remembered plane unless it is clearly worse than the
// pair's own, as when the obstacle has changed.
func (p *Program) recallNormal(v *view, k key, pair *avoid.Pair, gap float64) {
	if saved := p.recall(v, k); saved != nil && pair.Gap(v.Features, saved.normal) > gap-p.near/4 {
		pair.Normal = saved.normal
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
