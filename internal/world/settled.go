package world

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// WithSettled returns the world for planning in which each moving polytope that comes to rest for good, before
// a vehicle with this top speed can get to it, also stands there from the start. That forbids nothing more.
func (w *World) WithSettled(topSpeed float64) *World {
	if len(w.Obstacles.Moving) == 0 {
		return w
	}
	poses, vehicle, reach := make([]geom.Pose, len(w.Bodies)), index.Empty(), w.GreatestMargin()
	w.System.Evaluator().Poses(w.Start, poses)
	for b, pose := range poses {
		vehicle, reach = vehicle.Union(index.Box{Lo: pose.T, Hi: pose.T}), reach+w.Bodies[b].Reach
	}
	var settled []Part
	for _, i := range w.Obstacles.Moving {
		part := &w.Obstacles.All[i]
		last := part.Motion.Waypoints[len(part.Motion.Waypoints)-1].T
		pose := part.Pose(last)
		polytope, ok := part.Shape.(*geom.Polytope)
		if box := boxAround(part.Shape, pose); !ok || box.Gap(&vehicle) <= reach+topSpeed*max(last, 0) {
			continue
		}
		var vertices []geom.Vec
		for _, vertex := range polytope.Vertices() {
			vertices = append(vertices, pose.Apply(vertex))
		}
		if placed, err := geom.NewPolytope(w.Dim, vertices, polytope.Radius()); err == nil {
			settled = append(settled, withHeight(withExtra([]Part{stillPart(placed, part.Name)}, part.Extra, w.Dim), part.Height)...)
		}
	}
	if len(settled) == 0 {
		return w
	}
	with := *w.Scene
	with.Obstacles = w.Obstacles.with(newLayer(settled))
	return w.Among(&with)
}
