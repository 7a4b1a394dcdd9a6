package world

import (
	"math"
	"reflect"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/internal/world/zone"
	"github.com/obca/obca/scenario"
)

// setCostmap keeps the last scene's if it is the same.
func (w *draft) setCostmap(s *scenario.Scenario, last *Scene) {
	if s.Cost.Map == 0 || s.Map == nil || s.Map.Grid == nil || s.Map.Grid.Values == nil {
		return
	}
	g := s.Map.Grid
	m := zone.Costmap{
		Width: g.Width, Height: g.Height, Resolution: g.Resolution, Frame: geom.PlanarPose(g.Origin[0]-w.Origin.X, g.Origin[1]-w.Origin.Y, g.Origin[2]),
		Values: g.Values, PerValue: s.Cost.Map / float64(g.Highest), Highest: g.Highest,
	}
	if w.Costmap = last.Costmap; !reflect.DeepEqual(w.Costmap, &m) {
		m.Values, w.Costmap = slices.Clone(m.Values), &m
	}
}

// HasGroundCost reports whether some places cost more to drive over than others.
func (s *Scene) HasGroundCost() bool {
	return s.Costmap != nil || s.Zones.Any(func(z *zone.Zone) bool { return z.Cost > 0 })
}

// Ground tells the cost of a way by where it leads. It serves one goroutine.
type Ground struct {
	zone.Layout
	Box    index.Box // around all that may have a cost
	dim    int
	Finder *zone.Finder
	near   []int32
}

// Ground returns a new one.
func (s *Scene) Ground() *Ground {
	g := &Ground{Layout: zone.Layout{Zones: s.Zones, Costs: s.Costmap}, Box: index.Empty(), dim: s.Dim, Finder: &zone.Finder{Set: s.Zones}}
	if s.Zones != nil {
		g.Box = s.Zones.Box
	}
	if s.Costmap != nil {
		g.Box = g.Box.Union(s.Costmap.Box())
	}
	return g
}

// Cost is that of a segment.
func (g *Ground) Cost(from, to geom.Vec) (cost float64) {
	if g.Zones != nil {
		cost = g.Finder.Cost(from, to)
	}
	if g.Costs != nil {
		cost += g.Costs.Cost(from, to)
	}
	return cost
}

// Mean is the cost of a metre on the diagonals of a square or a cube.
func (g *Ground) Mean(centre geom.Vec, side float64) (mean float64) {
	diagonals := 1 << (g.dim - 1)
	for i := range diagonals {
		half := geom.Vec{X: 1, Y: float64(1 - i%2*2), Z: float64((g.dim - 2) * (1 - i/2*2))}.Scale(side / 2)
		mean += g.Cost(centre.Sub(half), centre.Add(half))
	}
	return mean / (float64(diagonals) * side * math.Sqrt(float64(g.dim)))
}

// Charges reports whether anything in a box may have a cost.
func (g *Ground) Charges(box index.Box) bool {
	if g.Costs != nil {
		return true
	}
	g.near = g.Zones.Near(box, g.near[:0])
	return slices.ContainsFunc(g.near, func(i int32) bool { return g.Zones.Zones[g.Zones.Parts[i].Zone].Cost > 0 })
}

// groundCost is the part of the Cost that depends on where the vehicle drives.
func (w *World) groundCost(e *dynamics.Evaluator, t traj.Trajectory) (cost float64) {
	if !w.HasGroundCost() {
		return 0
	}
	ground := w.Ground()
	w.Trace(e, t, w.Bodies[0].Reach, func(from, to geom.Vec, _ float64) { cost += ground.Cost(from, to) })
	return cost
}
