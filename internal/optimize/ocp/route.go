package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// A region is entered by this much, so that rounding cannot leave it; one
// that is smaller still is a point.
const regionInset = 2e-4

// An approach keeps within these of its line and its heading: well inside what the verifier allows.
const approachWidth, approachAngle = 2e-3, 4e-3

// boundRoute sets the bounds that hold the start, the via points and the goal.
func (p *Program) boundRoute(guess traj.Trajectory) {
	w, last := p.task.World, len(p.spans)
	p.keepGears(guess)
	p.goal = w.Target()
	if w.Approach != 0 {
		p.settleGoal(guess.X[last], 1)
	}
	if w.Hold > 0 && p.t.hasMovers && !p.t.published {
		p.keepHold(guess)
	}
	for i, via := range w.Via {
		if k := guess.Marks[i]; k > 0 {
			p.boundTarget(&p.Stages[k], via)
		}
	}
	p.boundTarget(&p.Stages[last], p.goal)
	for i, value := range w.Start {
		fix(&p.Stages[0], i, value)
	}
	if p.t.hasClock {
		fix(&p.Stages[0], p.t.clock(), 0)
	}
	if duration := p.task.Scheme.Duration; duration > 0 {
		fix(&p.Stages[last], p.t.clock(), duration)
	}
}

func (p *Program) boundTarget(stage *nlp.Stage, t world.Target) {
	w := p.task.World
	for i, state := range w.Model.States {
		want := t.State[i]
		if state.Heading {
			want += 2 * math.Pi * math.Round((stage.Z[i]-want)/(2*math.Pi))
		}
		switch leeway := t.Tolerance.Yaw - regionInset; {
		case t.Free[i] || stage.Lower[i] == stage.Upper[i] && state.Min < state.Max && p.hasLeeway(t, i):
		case hasRegion(t) && slices.Contains(w.Position, i):
			if radius := t.Tolerance.Position + min(t.Tolerance.Along, t.Tolerance.Across); p.t.published {
				half := max(radius-regionInset, 0) / math.Sqrt(float64(w.Dim))
				narrow(stage, i, want-half, want+half) // no frame sees the last knot, so a box stands in for the region
			} else if t.IsRectangle() && slices.Index(w.Position, i) == 2 {
				fix(stage, i, want)
			}
		case state.Heading && leeway > regionInset:
			if leeway < math.Pi {
				narrow(stage, i, want-leeway, want+leeway)
			}
		default:
			fix(stage, i, want)
		}
	}
}

func hasRegion(t world.Target) bool { return t.Leeway() > 2*regionInset }

// hasLeeway reports whether a target leaves a state any choice.
func (p *Program) hasLeeway(t world.Target, i int) bool {
	w := p.task.World
	return t.Free[i] || hasRegion(t) && slices.Contains(w.Position, i) || w.Model.States[i].Heading && t.Tolerance.Yaw > 2*regionInset
}

// settleGoal gives up the goal's choice of where the first so many bodies stand, for the place that the guess ends at.
func (p *Program) settleGoal(end []float64, bodies int) {
	w, outputs := p.task.World, make([]int, bodies*dynamics.PoseSize)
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
}

// keepHold makes the vehicle arrive so early that nothing passes its place while it must stand there.
func (p *Program) keepHold(guess traj.Trajectory) {
	const spare = 0.01 // s
	w, last := p.task.World, len(p.spans)
	passing := func(margin float64) []collision.Interval {
		return slices.DeleteFunc(p.unsafeTimes(nil, w.System.Evaluator(), guess.X[last], margin), func(u collision.Interval) bool {
			return u.From < guess.T[last]
		})
	}
	// Those times are for one place, so the goal must not move if that could bring it into the way of anything.
	sway := p.task.Margin + 2*p.goal.Leeway()
	for _, body := range w.Bodies {
		sway += 2 * body.Reach
	}
	if near := p.unsafeTimes(nil, w.System.Evaluator(), guess.X[last], sway); len(near) > 0 && near[len(near)-1].To > guess.T[last] {
		p.settleGoal(guess.X[last], len(w.Bodies))
	}
	if next := passing(p.task.Margin); len(next) > 0 && next[0].From-w.Hold-spare > max(p.Stages[last].Lower[p.t.clock()], 0) {
		narrow(&p.Stages[last], p.t.clock(), 0, next[0].From-w.Hold-spare)
	}
}

// keepGears holds each knot in its guess's gear if a change of gear has a cost, which the solver cannot see. It
// may still drop a run, by standing still. The knots beside a change stay free, so that the change can move.
func (p *Program) keepGears(guess traj.Trajectory) {
	w := p.task.World
	speed := w.Traits.Find(motion.Speed)
	if speed >= p.t.modelStates {
		speed += p.t.step + 1 - p.t.modelStates
	}
	if speed < 0 || w.GearChangeWeight == 0 && w.Approach == 0 {
		return
	}
	gears, straightFrom := w.Gears(guess), len(guess.T)
	if w.Approach != 0 {
		straightFrom = guess.Marks[len(w.Via)]
	}
	for k, gear := range gears {
		if k >= straightFrom {
			gear = w.Approach
		} else if w.GearChangeWeight == 0 || gears[max(k-1, 0)] != gears[min(k+1, len(gears)-1)] {
			continue
		}
		if stage := &p.Stages[k]; gear > 0 && stage.Upper[speed] > 0 {
			narrow(stage, speed, 0, math.Inf(1))
		} else if gear < 0 && stage.Lower[speed] < 0 {
			narrow(stage, speed, math.Inf(-1), 0)
		}
	}
}

// addRouteBlocks adds the regions of the via points and the goal, and the approach.
func (p *Program) addRouteBlocks(marks []int) {
	w := p.task.World
	p.regions.Reset()
	p.slabs.Reset()
	if p.t.published || len(w.Position) == 0 {
		return
	}
	for i, via := range w.Via {
		p.addRegion(marks[i], via)
	}
	if p.addRegion(len(p.spans), p.goal); w.Approach != 0 {
		p.addApproach(marks[len(w.Via)])
	}
}

// frameOf returns a target's position, and the level unit vectors along its heading and to its left.
func (p *Program) frameOf(t world.Target) (centre, ahead, left geom.Vec) {
	var at [3]float64
	for axis, i := range p.task.World.Position {
		at[axis] = t.State[i]
	}
	if yaw := p.task.World.Yaw(); yaw >= 0 {
		ahead.Y, ahead.X = math.Sincos(t.State[yaw])
	}
	return geom.Vec{X: at[0], Y: at[1], Z: at[2]}, ahead, geom.Vec{X: -ahead.Y, Y: ahead.X}
}

// addRegion holds knot k, as the end of the interval before it, in a target's region of positions.
func (p *Program) addRegion(k int, t world.Target) {
	if k == 0 || !hasRegion(t) {
		return
	}
	v, layout := p.spans[k-1].views[0], p.t.layouts[0]
	centre, ahead, left := p.frameOf(t)
	if last := (layout.Controls - 1) * layout.Width(); t.IsRectangle() {
		p.addSlab(v, last, 1, ahead, ahead.Dot(centre), max(t.Tolerance.Along-regionInset, 0))
		p.addSlab(v, last, 1, left, left.Dot(centre), max(t.Tolerance.Across-regionInset, 0))
		return
	}
	region := p.regions.Next()
	region.Layout, region.Center, region.Radius, region.Free = layout, centre, t.Tolerance.Position-regionInset, [3]bool{}
	for axis, i := range p.task.World.Position {
		region.Free[axis] = t.Free[i]
	}
	p.recallMultipliers(v, p.addBlock(v, key{bodyPart: len(v.blocks), part: regionPart}, region))
}

// addApproach holds the control poses from knot first on to the goal's line, and that knot a little beyond the approach's length.
func (p *Program) addApproach(first int) {
	w, layout := p.task.World, p.t.layouts[0]
	end, ahead, left := p.frameOf(p.goal)
	for k := first; k < len(p.spans); k++ {
		v := p.spans[k].views[0]
		p.addSlab(v, 0, layout.Controls, left, left.Dot(end), approachWidth)
		p.addSlab(v, layout.Dim, layout.Controls, left, 0, approachAngle)
		if w.Dim == 3 {
			p.addSlab(v, 0, layout.Controls, geom.Vec{Z: 1}, end.Z, approachWidth)
			p.addSlab(v, 2*layout.Dim, layout.Controls, ahead, 0, approachAngle)
		}
		if k == first && k > 0 {
			p.addSlab(v, 0, 1, ahead, ahead.Dot(end)-2*w.Approach, math.Abs(w.Approach))
		}
	}
}

// addSlab holds a vector, in each of so many of the first body's control poses, between two planes.
func (p *Program) addSlab(v *view, first, count int, normal geom.Vec, middle, half float64) {
	s, layout := p.slabs.Next(), p.t.layouts[0]
	s.First, s.Stride, s.Count, s.Dim = first, layout.Width(), count, layout.Dim
	s.Normal, s.Middle, s.Half, s.Price = normal, middle, half, slackPrice/p.RowScale
	b := p.addBlock(v, key{bodyPart: len(v.blocks), part: regionPart}, s)
	s.Start(b.Multipliers)
	p.recallMultipliers(v, b)
}
