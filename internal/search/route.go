package search

import (
	"context"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/roadmap"
	"github.com/obca/obca/internal/world/index"
)

// findRoute lays the fields, and reports whether they join the ends. If not, the problem has none.
func (s *Searcher) findRoute(ctx context.Context) bool {
	p := &s.problem
	start, goals := s.discAt(p.Start.Config), []geom.Vec{}
	for _, root := range p.Goal.Roots {
		goals = append(goals, s.discAt(root))
	}
	radius := s.discShare * (p.Disc.Radius + s.exact.checker.Margin)
	if p.Fields, s.route = nil, start.Sub(goals[0]).Norm(); radius <= 0 {
		return false
	}
	s.roadmap.Reset(&s.exact.checker, roadmap.Settings{Radius: radius, Finest: s.finest, Coarsest: coarsestBox * s.finest, Extent: s.extent(start, goals[0]), Dense: s.discShare < 1})
	s.fields[0].Reset(ctx, &s.roadmap, goals, start, s.closed)
	route, ok := s.fields[0].Route(start, 0)
	if ok {
		s.fields[1].Reset(ctx, &s.roadmap, []geom.Vec{start}, goals[0], s.closed)
		p.Fields, s.route = &s.fields, route.Distance
	}
	return ok
}

// extent is where the disc may go: within the bounds, and no farther out than it takes to pass
// everything. It is rounded outwards, so that it seldom changes with the ends.
func (s *Searcher) extent(start, goal geom.Vec) index.Box {
	w, v := s.world, s.problem.Vehicle
	box := index.Box{Lo: start, Hi: start}.Union(index.Box{Lo: goal, Hi: goal}).Grow(s.problem.Goal.Position, w.Dim)
	for _, part := range w.Obstacles.All {
		if part.Motion == nil {
			box = box.Union(index.Box{Lo: part.Lo, Hi: part.Hi})
		}
	}
	box = box.Grow(2*(v.Radius+v.Size+s.options.Margin), w.Dim)
	unit := math.Exp2(math.Floor(math.Log2(box.Hi.Sub(box.Lo).Norm() / 8)))
	round := func(p geom.Vec, way func(float64) float64) geom.Vec {
		return geom.Vec{X: way(p.X / unit), Y: way(p.Y / unit), Z: way(p.Z / unit)}.Scale(unit)
	}
	box = index.Box{Lo: round(box.Lo, math.Floor), Hi: round(box.Hi, math.Ceil)}
	if w.Bounded {
		bounds := index.Box{Lo: w.Min, Hi: w.Max}.Grow(s.problem.Disc.Centre.Norm()+s.exact.checker.Resolution/100, w.Dim)
		box.Lo = geom.Vec{X: max(box.Lo.X, bounds.Lo.X), Y: max(box.Lo.Y, bounds.Lo.Y), Z: max(box.Lo.Z, bounds.Lo.Z)}
		box.Hi = geom.Vec{X: min(box.Hi.X, bounds.Hi.X), Y: min(box.Hi.Y, bounds.Hi.Y), Z: min(box.Hi.Z, bounds.Hi.Z)}
	}
	return box
}

// reroute is for a start's tree that has made no headway in a slice: its route may lead through a
// passage that only the disc can take. It closes that, and reports whether another route is left.
// If none is, all passages are opened again.
func (s *Searcher) reroute(ctx context.Context) bool {
	p, before := &s.problem, s.left
	left, front := s.exact.trees.Front()
	if s.left = left; p.Fields == nil || left < before-p.Vehicle.Size {
		return false
	}
	route, _ := s.fields[0].Route(front, 0)
	stuck := collision.Disc{Centre: front.Add(route.Corner.Sub(front).Unit().Scale(p.Disc.Radius)), Radius: closedSizes * p.Vehicle.Size}
	// Near an end, it is the end that is hard to get into or out of.
	if room := stuck.Radius + p.Vehicle.Size; s.discAt(p.Start.Config).Sub(stuck.Centre).Norm() < room || route.Distance < room {
		return false
	}
	s.closed = append(s.closed, stuck)
	wasFirst, found := len(s.closed) == 1, s.findRoute(ctx)
	if !found {
		s.closed = s.closed[:0]
		s.findRoute(ctx)
	}
	if found || !wasFirst {
		s.restart()
	}
	if found { // the new route may have a tight place of its own
		s.relaxations = 0
	}
	return found
}

// restart grows the exact pass's trees again, along the route as it now is.
func (s *Searcher) restart() {
	s.left, s.exact.problem.Fields, s.exact.route = math.Inf(1), s.problem.Fields, s.route
	s.exact.restart()
}
