package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// A region is entered by this much, so that rounding cannot leave it; one
// that is smaller still is a point.
const regionInset = 2e-4

// start is the Term that fixes the first knot, and the duration if that is given.
type start struct{}

// Load implements Term.
func (start) Load(b *Builder) Reviser {
	p := b.program
	for i, value := range b.World().Start {
		fix(&p.Stages[0], i, value)
	}
	if p.t.hasClock {
		fix(&p.Stages[0], p.t.clock(), 0)
	}
	if duration := p.task.Scheme.Duration; duration > 0 {
		fix(&p.Stages[len(p.spans)], p.t.clock(), duration)
	}
	return nil
}

// goal is the Term that holds the last knot in the goal's region.
type goal struct{}

// Load implements Term.
func (goal) Load(b *Builder) Reviser {
	b.Meet(b.Intervals(), b.program.goal)
	return nil
}

// Meet holds knot k, which is not the first, to a target. It is for Load only.
func (b *Builder) Meet(k int, t world.Target) { b.program.t.method.meet(b.program, k, t) }

// reachTarget holds knot k to a target. A region of positions holds it as the end of the interval before.
func (p *Program) reachTarget(k int, t world.Target) {
	w, stage := p.task.World, &p.Stages[k]
	for i := range t.State {
		if p.boundState(stage, t, i) && t.IsRectangle() && slices.Index(w.Position, i) == 2 {
			fix(stage, i, t.State[i]) // a rectangle is level
		}
	}
	if len(w.Position) > 0 && hasRegion(t) {
		p.addRegion(p.spans[k-1].views[0], t)
	}
}

// boundState holds one state to a target, or reports that it is left to the region of positions.
func (p *Program) boundState(stage *nlp.Stage, t world.Target, i int) (inRegion bool) {
	w := p.task.World
	state, want := &w.Model.States[i], t.State[i]
	if state.Heading {
		want += 2 * math.Pi * math.Round((stage.Z[i]-want)/(2*math.Pi))
	}
	leeway := t.Tolerance.Yaw - regionInset
	switch {
	case t.Free[i] || stage.Lower[i] == stage.Upper[i] && state.Min < state.Max && p.hasLeeway(t, i):
	case hasRegion(t) && slices.Contains(w.Position, i):
		return true
	case state.Heading && leeway > regionInset:
		if leeway < math.Pi {
			narrow(stage, i, want-leeway, want+leeway)
		}
	default:
		fix(stage, i, want)
	}
	return false
}

func hasRegion(t world.Target) bool { return t.Leeway() > 2*regionInset }

// hasLeeway reports whether a target leaves a state any choice.
func (p *Program) hasLeeway(t world.Target, i int) bool {
	w := p.task.World
	return t.Free[i] || hasRegion(t) && slices.Contains(w.Position, i) || w.Model.States[i].Heading && t.Tolerance.Yaw > 2*regionInset
}

// SettleGoal gives up the goal's choice of where the first so many bodies stand, for the place that the
// guess ends at, and returns the goal that is left. It is for Load only.
func (b *Builder) SettleGoal(bodies int) world.Target {
	p := b.program
	w, end, outputs := p.task.World, p.guess.X[len(p.spans)], make([]int, bodies*dynamics.PoseSize)
	for i := range outputs {
		outputs[i] = i
	}
	state := slices.Clone(p.goal.State)
	for i, places := range w.System.Reads(dynamics.Poses, outputs...)[:len(end)] {
		if places && p.hasLeeway(p.goal, i) {
			state[i] = end[i]
			fix(&p.Stages[len(p.spans)], i, end[i])
		}
	}
	p.goal.State, p.goal.Tolerance = state, scenario.Tolerance{Yaw: p.goal.Tolerance.Yaw}
	return p.goal
}

// addRegion holds the last control pose of the first body in a target's region of positions.
func (p *Program) addRegion(v *view, t world.Target) {
	layout := p.t.layouts[0]
	centre, ahead, left := p.task.World.FrameOf(t)
	last := (layout.Controls - 1) * layout.Width()
	if t.IsRectangle() {
		p.addSlab(v, last, 1, ahead, ahead.Dot(centre), max(t.Tolerance.Along-regionInset, 0))
		p.addSlab(v, last, 1, left, left.Dot(centre), max(t.Tolerance.Across-regionInset, 0))
		return
	}
	region := p.regions.Next()
	region.Layout, region.Center, region.Radius, region.Free = layout, centre, t.Tolerance.Position-regionInset, [3]bool{}
	for axis, i := range p.task.World.Position {
		region.Free[axis] = t.Free[i]
	}
	p.recallMultipliers(v, p.addBlock(v, p.keyOf(len(v.blocks)), region))
}

// Vector is one of the first body's pose.
type Vector int

// The vectors.
const (
	Origin Vector = iota
	XAxis
	YAxis
	FirstOrigin // at an interval's first knot only
)

// Between holds a vector between two planes throughout interval k: its product with the normal is within
// half of middle. It is for Load only.
func (b *Builder) Between(k int, v Vector, normal geom.Vec, middle, half float64) {
	p := b.program
	first, count := int(v)*p.t.layouts[0].Dim, p.t.layouts[0].Controls
	if v == FirstOrigin {
		first, count = 0, 1
	}
	p.addSlab(p.spans[k].views[0], first, count, normal, middle, half)
}

// addSlab holds a vector, in each of so many of the first body's control poses, between two planes.
func (p *Program) addSlab(v *view, first, count int, normal geom.Vec, middle, half float64) {
	s, layout := p.slabs.Next(), p.t.layouts[0]
	s.First, s.Stride, s.Count, s.Dim = first, layout.Width(), count, layout.Dim
	s.Normal, s.Middle, s.Half, s.Price = normal, middle, half, slackPrice/p.RowScale
	b := p.addBlock(v, p.keyOf(len(v.blocks)), s)
	s.Start(b.Multipliers)
	p.recallMultipliers(v, b)
}
