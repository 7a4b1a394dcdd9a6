package ocp

import (
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// Builder is a program as a Term sees it. Interval k runs from knot k to knot k+1.
//
// A term gives each of its rows and costs an id, which is its own to choose and need differ only
// within an interval. To give one again does nothing. A warm start finds its multipliers by the id.
type Builder struct{ program *Program }

// World is the one that is planned in.
func (b *Builder) World() *world.World { return b.program.task.World }

// Intervals is their number.
func (b *Builder) Intervals() int { return len(b.program.spans) }

// Guess is the trajectory that the program was loaded with. It must not be changed.
func (b *Builder) Guess() traj.Trajectory { return b.program.guess }

// MeanSpeed is the guess's.
func (b *Builder) MeanSpeed() float64 { return b.program.speed }

// Margin is the clearance that is asked for.
func (b *Builder) Margin() float64 { return b.program.task.Margin }

// Marks has the knot of each via point, and then that at which the approach begins.
func (b *Builder) Marks() []int { return b.program.guess.Marks }

// State is the iterate's at knot k. It must not be changed.
func (b *Builder) State(k int) []float64 { return b.program.Stages[k].Z[:b.program.t.modelStates] }

// End is where the dynamics take the iterate in interval k: the next knot, once they are met. It is for a Lookup only.
func (b *Builder) End(k int) []float64 { return b.program.Stages[k].Next[:b.program.t.modelStates] }

// Input is the iterate's in interval k. It must not be changed.
func (b *Builder) Input(k int) []float64 {
	p := b.program
	return p.Stages[k].Z[p.t.step+1 : p.t.end]
}

// Seconds is the length of the iterate's interval k.
func (b *Builder) Seconds(k int) float64 { return b.program.Stages[k].Z[b.program.t.step] }

// Hull is a box around the reference point's way in interval k. It is for Revise only.
func (b *Builder) Hull(k int) index.Box {
	p, box := b.program, index.Empty()
	for j := range p.t.layouts[0].Controls {
		at := p.t.layouts[0].Pose(p.spans[k].views[0].Features, j).T
		box = box.Union(index.Box{Lo: at, Hi: at})
	}
	return box
}

// Pose is a body's at the first knot of interval k. It is for Revise only.
func (b *Builder) Pose(k, body int) geom.Pose {
	return b.program.t.layouts[body].Pose(b.program.spans[k].views[body].Features, 0)
}

// Reach is how near, in metres, something must be to an interval to need rows there.
func (b *Builder) Reach() float64 { return b.program.reach }

// Near is a short way for this vehicle and guess, in metres. It is the Reach of a scheme that leaves out what is far.
func (b *Builder) Near() float64 { return b.program.near }

// Moved reports whether what was out of Reach of a body in interval k may have come near since this
// last was so. It is for Revise only.
func (b *Builder) Moved(k, body int) bool { return b.program.spans[k].views[body].moved }

// Bounds returns those of a variable at knot k so far.
func (b *Builder) Bounds(k, variable int) (low, high float64) {
	stage, i := &b.program.Stages[k], b.program.t.place(variable)
	return stage.Lower[i], stage.Upper[i]
}

// Narrow bounds a variable at knot k, as far as its other bounds allow. The model's states are
// numbered first, and then its inputs. It is for Load only.
func (b *Builder) Narrow(k, variable int, low, high float64) {
	stage, i := &b.program.Stages[k], b.program.t.place(variable)
	least, most := stage.Lower[i], stage.Upper[i]
	stage.Lower[i], stage.Upper[i] = min(max(low, least), most), max(min(high, most), least)
}

// LastAtLeast bounds the length of interval k from below, in seconds. It is for Load only.
func (b *Builder) LastAtLeast(k int, seconds float64) {
	p := b.program
	stage, step := &p.Stages[k], p.t.step
	if p.t.method.sharesStep() {
		return
	}
	p.setStep(k, max(stage.Z[step], seconds))
	stage.Lower[step], stage.Upper[step] = max(stage.Lower[step], seconds), max(stage.Upper[step], 1.1*seconds)
}

// Shorten holds interval k to so many seconds at most. It is for Load only.
func (b *Builder) Shorten(k int, seconds float64) {
	stage, step := &b.program.Stages[k], b.program.t.step
	stage.Upper[step] = min(stage.Upper[step], seconds)
	stage.Z[step] = min(stage.Z[step], stage.Upper[step])
	stage.Lower[step] = min(stage.Lower[step], shortestStep*stage.Z[step])
}

// Require holds all of a function's values over interval k at 0 or above. They should be of the
// order of 1. Where that cannot be, as after a start that breaks a rule, they miss by the least they can.
func (b *Builder) Require(k, id int, f Function, parameters Lookup) {
	p := b.program
	if v := p.open(k, id, f, parameters, rowsUse); v != nil {
		p.addFloor(v, id, avoid.Floor{Stride: 1, Count: v.Jacobian.Rows, Sign: p.RowScale})
	}
}

// Charge adds a function's one value over interval k to the cost, in the scenario's units.
func (b *Builder) Charge(k, id int, f Function, parameters Lookup) {
	b.program.open(k, id, f, parameters, costUse)
}

// Spend adds a function's one value over interval k to the sum of the term, which must be a Budget.
func (b *Builder) Spend(k, id int, f Function, parameters Lookup) {
	if v := b.program.open(k, id, f, parameters, totalUse); v != nil {
		v.total = b.program.totalOf(v.term)
	}
}

// Drop takes back what the term has given interval k under an id, if anything.
func (b *Builder) Drop(k, id int) {
	p := b.program
	if v := p.find(k, id); v != nil {
		p.spans[k].added, v.batch.views = without(p.spans[k].added, v), without(v.batch.views, v)
		p.Frames, p.stale = without(p.Frames, &v.Frame), true
	}
}

func without[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(list, func(other T) bool { return other == item })
}

// find returns the present term's view with an id, or nil.
func (p *Program) find(k, id int) *view {
	for _, v := range p.spans[k].added {
		if v.term == p.term && v.id == id {
			return v
		}
	}
	return nil
}

// open returns a new view of a function for the present term, or nil if it has one with that id.
func (p *Program) open(k, id int, f Function, parameters Lookup, u use) *view {
	if p.find(k, id) != nil {
		return nil
	}
	v := p.addView(k, p.batchOf(f), parameters, u)
	v.id, p.stale = id, true
	return v
}
