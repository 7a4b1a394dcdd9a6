package ocp

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/avoid"
)

// obstacles is the Reviser that keeps the bodies at a distance from the obstacles. It gives a block to
// each pair of parts that has come near.
type obstacles struct {
	*Program
	demand demand
	first  int // interval

	screenedAt []float64 // for each interval, the time at which moving obstacles were last looked for
	pair       avoid.Pair
	candidates []int32
	members    []member
	corners    []geom.Vec
}

// demand is the distance that a term asks for. An obstacle's extra is by how much its own margin exceeds the world's.
type demand interface {
	// widest is the most that it asks of an obstacle without an extra.
	widest() float64
	// ask sets the Margin and the Penalty of a pair in interval k, or reports that it asks nothing of it.
	ask(pair *avoid.Pair, k int, extra float64) bool
	// settle may lower the Margin for an obstacle's part that has a gap now, and chooses the rows.
	settle(pair *avoid.Pair, part int, gap float64) avoid.Formulation
}

// watch begins a program's revisions.
func (o *obstacles) watch(p *Program, d demand, first int) Reviser {
	o.Program, o.demand, o.first = p, d, first
	o.watchMovers()
	return o
}

// Revise implements Reviser.
func (o *obstacles) Revise(*Builder) bool {
	for k := o.first; k < len(o.spans); k++ {
		movedAny := false
		for _, v := range o.bodyViews(k) {
			if v.moved {
				o.screenStill(v)
				movedAny = true
			}
		}
		if o.t.hasMovers {
			o.screenMovers(k, movedAny)
		}
	}
	return false
}

// sweptBox holds a body part at the view's first and last control poses, grown by room.
func (o *obstacles) sweptBox(v *view, part geom.Convex, room float64) (lo, hi geom.Vec) {
	layout := o.t.layouts[v.body]
	lo, hi = geom.Bounds(part, layout.Pose(v.Features, 0))
	lo2, hi2 := geom.Bounds(part, layout.Pose(v.Features, layout.Controls-1))
	return geom.Vec{X: min(lo.X, lo2.X) - room, Y: min(lo.Y, lo2.Y) - room, Z: min(lo.Z, lo2.Z) - room},
		geom.Vec{X: max(hi.X, hi2.X) + room, Y: max(hi.Y, hi2.Y) + room, Z: max(hi.Z, hi2.Z) + room}
}

func (o *obstacles) screenStill(v *view) {
	w := o.task.World
	for bodyPart, shape := range w.Bodies[v.body].Parts {
		lo, hi := o.sweptBox(v, shape, o.demand.widest()+o.reach)
		o.candidates = w.Obstacles.Near(w.Bodies[v.body].Heights[bodyPart], lo, hi, o.candidates[:0])
		clusters := o.candidates[:0]
		for _, part := range o.candidates {
			if w.Obstacles.All[part].Cluster != nil {
				clusters = append(clusters, part)
			} else {
				o.consider(v, bodyPart, part)
			}
		}
		o.screenClusters(v, bodyPart, clusters)
	}
}

// pairFor returns a pair that has no obstacle yet, if anything is asked of those with that extra. It is valid until the next call.
func (o *obstacles) pairFor(v *view, bodyPart int, extra float64) (*avoid.Pair, bool) {
	o.pair = avoid.Pair{Layout: o.t.layouts[v.body], Body: o.task.World.Bodies[v.body].Parts[bodyPart]}
	return &o.pair, o.demand.ask(&o.pair, v.Stage, extra)
}

// consider adds the block for a part of the view's body and one of an obstacle, if they are near and have none.
func (o *obstacles) consider(v *view, bodyPart int, place int32) {
	part, k := &o.task.World.Obstacles.All[place], key{o.term, int(place), v.body, bodyPart}
	if !o.task.World.Bodies[v.body].Heights[bodyPart].Meets(part.Height) || v.has(k) {
		return
	}
	pair, asked := o.pairFor(v, bodyPart, part.Extra)
	if !asked {
		return
	}
	pair.Obstacle = part.Shape
	if gap := o.aim(v, pair); !(gap > pair.Margin+o.reach) {
		o.keepApart(v, k, *pair, gap)
	}
}

// keepApart adds the block for a pair that has been aimed.
func (o *obstacles) keepApart(v *view, k key, pair avoid.Pair, gap float64) {
	o.pair = pair
	formulation := o.demand.settle(&o.pair, k.id, gap)
	o.separate(v, k, o.pair, gap, formulation)
}
