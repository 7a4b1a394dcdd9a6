package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// A moving obstacle that comes near an interval gets a view of its own there, in which it stands still.

func (o *obstacles) watchMovers() {
	if !o.t.hasMovers {
		return
	}
	o.screenedAt = o.arena.Vector(len(o.spans))
	for k := range o.screenedAt {
		o.screenedAt[k] = math.Inf(-1)
	}
}

// screenMovers gives a view to each moving obstacle that comes near interval k, and blocks to its parts.
func (o *obstacles) screenMovers(k int, moved bool) {
	w, s, z := o.task.World, &o.spans[k], o.Stages[k].Z
	time, step := z[o.t.clock()], z[o.t.step]
	if moved || math.Abs(time-o.screenedAt[k]) > blendShare*o.Scale[o.t.step] {
		o.screenedAt[k] = time
		for _, i := range w.Obstacles.Moving {
			for body := range w.Bodies {
				if part := &w.Obstacles.All[i]; w.Bodies[body].CanMeet(part.Height) && o.mayMeet(s.views[body], part, time-step, time+2*step) {
					o.ensureMoverView(k, body, part.Motion)
				}
			}
		}
	}
	for _, v := range s.added {
		series, isMover := v.lookup.(moverSeries)
		if !isMover || !o.noteMove(v) {
			continue
		}
		for _, i := range w.Obstacles.Moving {
			for bodyPart := 0; w.Obstacles.All[i].Motion == series.motion && bodyPart < len(w.Bodies[v.body].Parts); bodyPart++ {
				o.consider(v, bodyPart, i)
			}
		}
	}
}

// mayMeet compares bounding spheres, with the obstacle anywhere it goes between two times.
func (o *obstacles) mayMeet(v *view, part *world.Part, from, to float64) bool {
	layout := o.t.layouts[v.body]
	first, last := layout.Pose(v.Features, 0).T, layout.Pose(v.Features, layout.Controls-1).T
	room := o.task.World.Bodies[v.body].Reach + last.Sub(first).Norm() + o.demand.widest() + 2*o.reach
	if own := (index.Box{Lo: first, Hi: first}); own.Gap(&index.Box{Lo: part.Lo, Hi: part.Hi}) > room {
		return false // it never comes near
	}
	lo, hi := geom.Bounds(part.Shape, geom.Identity())
	centre := lo.Add(hi).Scale(0.5)
	room += hi.Sub(lo).Norm()/2 + max(part.Extra, 0)
	const samples = 4
	at := part.Pose(from).Apply(centre)
	for i := 1.0; i <= samples; i++ {
		next := part.Pose(from + (to-from)*i/samples).Apply(centre)
		if at.Sub(first).Norm() < room+next.Sub(at).Norm() {
			return true
		}
		at = next
	}
	return false
}

// ensureMoverView makes one view serve every term.
func (o *obstacles) ensureMoverView(k, body int, motion *world.Motion) {
	var series Lookup = moverSeries{motion}
	if !slices.ContainsFunc(o.spans[k].added, func(v *view) bool { return v.body == body && v.lookup == series }) {
		o.addPoseView(k, body, seenByMover(body), series)
	}
}
