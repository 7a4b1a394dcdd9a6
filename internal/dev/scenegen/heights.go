package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// addHeights gives each body a smaller core at another height, as a chassis below it or a mast above. The obstacles get random
// heights. New ones come as near to the cores as they may, and others stand in the way where they meet nothing.
func (d *draft) addHeights() bool {
	if d.flies() {
		return false
	}
	whole, core := scenario.Range{Min: 1, Max: 2}, scenario.Range{Min: 0, Max: 1}
	if d.chance(0.5) {
		core = scenario.Range{Min: 2, Max: 3}
	}
	for i := range d.Obstacles {
		if low := float64(d.IntN(6)) / 2; d.chance(0.6) {
			d.Obstacles[i].Height = &scenario.Range{Min: low, Max: low + float64(1+d.IntN(4))/2}
		}
	}
	cores, bodies := *d.driver, slices.Clone(d.world.Bodies)
	d.reshape(func(body int, shape scenario.Shape) scenario.Shape {
		inner := d.inside(d.world.Bodies[body].Parts[0])
		bodies[body].Parts = must(world.ConvexParts(inner, 2, geom.Vec{}))
		return scenario.Union{scenario.Prism{Shape: shape, Height: whole}, scenario.Prism{Shape: inner, Height: core}}
	})
	cores.world = d.world.For(d.world.WithBodies(bodies))
	around := newCrowd(&cores, d.margin)
	add := func(obstacles []scenario.Obstacle, height scenario.Range) {
		for _, o := range obstacles {
			o.Height = &height
			d.Obstacles = append(d.Obstacles, o)
		}
	}
	for range 3 + d.IntN(8) {
		add(around.appendStill(nil), core)
	}
	if d.chance(0.3) {
		add(around.appendMoving(nil), core)
	}
	for range 1 + d.IntN(3) {
		at, _ := d.somewhereOnTheWay()
		add([]scenario.Obstacle{{Shape: d.shape()(at)}}, scenario.Range{Min: max(whole.Max, core.Max), Max: 4})
	}
	return true
}

// inside returns a smaller polygon within a convex part.
func (d *draft) inside(part geom.Convex) (hull scenario.Hull) {
	var corners [4]geom.Vec
	var centre geom.Vec
	for i := range corners {
		corners[i] = part.Support(heading(math.Pi * (0.25 + float64(i)/2)))
		centre = centre.Add(corners[i].Scale(0.25))
	}
	centre = centre.Add(corners[d.IntN(len(corners))].Sub(centre).Scale(d.between(0, 0.8)))
	share := d.between(0.15, 0.9)
	for _, corner := range corners {
		hull = append(hull, d.coordinates(centre.Add(corner.Sub(centre).Scale(share))))
	}
	return hull
}

// reshape replaces the shape of each body, in the model's order.
func (d *draft) reshape(change func(body int, shape scenario.Shape) scenario.Shape) {
	v := &d.Vehicle
	if v.Equations != nil {
		for i, body := range v.Equations.Bodies {
			v.Equations.Bodies[i].Shape = change(i, body.Shape)
		}
		return
	}
	v.Shape = change(0, v.Shape)
	keys := world.SpecOf(*v).Bodies[1:]
	for i, key := range keys {
		v.Attachments[key] = change(1+i, v.Attachments[key])
	}
	for i, t := range v.Trailers {
		v.Trailers[i].Shape = change(1+len(keys)+i, t.Shape)
	}
}
