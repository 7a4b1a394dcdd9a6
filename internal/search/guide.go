package search

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/search/roadmap"
	"github.com/obca/obca/internal/world/index"
)

const (
	// The roadmap's finest boxes are this share of the vehicle's size at least, and otherwise finestRadii of its disc.
	finestBox, finestRadii = 0.15, 1.5
	coarsestBox            = 3   // times the finest
	smallerDisc            = 0.8 // of its radius
	// The radius, in the vehicle's sizes, of a passage that is closed.
	closedSizes = 0.75
)

// guide is the route of a disc inside the vehicle, which is the trees' heuristic.
type guide struct {
	fields     []*[2]roadmap.Field // for each leg
	finest     float64             // of the roadmap's boxes
	discShare  float64             // of the vehicle's inscribed disc, for which the roadmap is
	closed     []collision.Disc    // passages that the route must not take
	routed     bool                // every leg has a route
	barred     error               // why the best route of a leg does not count as one
	firstSlice int                 // of work: even an easy route takes some in proportion to its length
	// After the last slice, the trees had got to this leg, and had this much of it left.
	leg  int
	left float64
}

func (g *guide) reset(finest float64) {
	*g = guide{fields: g.fields, finest: finest, discShare: 1, closed: g.closed[:0]}
}

func (s *Search) discAt(c motion.Config) geom.Vec {
	s.setup.Vehicle.Place(c, s.poses)
	return s.poses[0].Place(s.setup.Disc.Centre)
}

func (s *Search) discsAt(roots []motion.Config) (discs []geom.Vec) {
	for _, root := range roots {
		discs = append(discs, s.discAt(root))
	}
	return slices.Compact(discs)
}

// findRoute lays each leg's fields, and reports whether they all join its ends. A leg that is not joined has none.
func (s *Search) findRoute(ctx context.Context) bool {
	g, disc := &s.guide, s.setup.Disc
	radius := disc.Narrower + g.discShare*(disc.Least()+s.checker.Margin)
	var roads *roadmap.Roadmap
	if radius > 0 {
		roads = s.pool.roadmap(&s.checker, roadmap.Settings{Radius: radius, Narrower: min(disc.Narrower, radius), Finest: g.finest, Coarsest: coarsestBox * g.finest, Extent: s.extent(), Dense: g.discShare < 1, Ground: s.Ground})
	}
	from, length := []geom.Vec{s.discAt(s.setup.Start.Config)}, 0.0
	g.routed, g.barred, g.leg, g.left = true, nil, 0, math.Inf(1)
	for i := range s.setup.Legs {
		leg := &s.setup.Legs[i]
		to := s.discsAt(leg.Entries(s.setup.Vehicle))
		route := roadmap.Route{Distance: to[0].Sub(from[0]).Norm()}
		// Between many via points, most legs are too plain to be worth the memory.
		joined := roads != nil && len(s.Via) > 0 && s.metric(false) == nil && s.checker.Sees(from[0], to[0], radius)
		leg.Fields = nil
		if roads != nil && !joined {
			for len(g.fields) <= i {
				g.fields = append(g.fields, new([2]roadmap.Field))
			}
			g.fields[i][0].Reset(ctx, roads, to, from[0], s.metric(false))
			for k := 0; k < len(from) && !joined; k++ {
				route, joined = g.fields[i][0].Route(from[k], 0)
			}
			if joined && !slices.ContainsFunc(from, func(at geom.Vec) bool { return !s.isBarred(&g.fields[i][0], at, i) }) {
				joined, route.Distance = false, to[0].Sub(from[0]).Norm()
			} else if joined {
				g.fields[i][1].Reset(ctx, roads, from, to[0], s.metric(true))
				leg.Fields = g.fields[i]
			}
		}
		from, length, g.routed = to, length+route.Distance, g.routed && joined
	}
	g.firstSlice = sliceWork + workPerVia*len(s.Via) + int(min(workPerStride*length/s.setup.Vehicle.Stride, UsualWork))
	return g.routed
}

// metric makes a straight way as much longer as the rules make it dearer, and shuts those through a closed passage.
func (s *Search) metric(againstTime bool) roadmap.Metric {
	v, closed := s.setup.Vehicle, s.guide.closed
	if len(v.Rules)+len(closed) == 0 {
		return nil
	}
	return func(from, to geom.Vec) float64 {
		if againstTime {
			from, to = to, from
		}
		way := to.Sub(from)
		for _, d := range closed {
			share := min(max(d.Centre.Sub(from).Dot(way)/max(way.Dot(way), math.SmallestNonzeroFloat64), 0), 1)
			if from.Add(way.Scale(share)).Sub(d.Centre).Norm() < d.Radius {
				return math.Inf(1)
			}
		}
		return v.Equivalent(from, to)
	}
}

// extent is where the disc may go: within the bounds, and no farther out than it takes to pass
// everything. It is rounded outwards, so that it seldom changes with the ends.
func (s *Search) extent() index.Box {
	w, v, start := s.World, s.setup.Vehicle, s.discAt(s.setup.Start.Config)
	box := index.Box{Lo: start, Hi: start}
	for _, leg := range s.setup.Legs {
		at := s.discAt(leg.Roots[0])
		box = box.Union(index.Box{Lo: at, Hi: at}.Grow(leg.Position+math.Abs(leg.Approach), w.Dim))
	}
	for i := range w.Obstacles.All {
		if part := &w.Obstacles.All[i]; part.Motion == nil {
			box = box.Union(index.Box{Lo: part.Lo, Hi: part.Hi})
		}
	}
	if s.Ground.Zones != nil {
		box = box.Union(s.Ground.Zones.Box)
	}
	box = box.Grow(2*(v.Radius+v.Size+s.Margin), w.Dim)
	unit := math.Exp2(math.Floor(math.Log2(box.Hi.Sub(box.Lo).Norm() / 8)))
	round := func(p geom.Vec, way func(float64) float64) geom.Vec {
		return geom.Vec{X: way(p.X / unit), Y: way(p.Y / unit), Z: way(p.Z / unit)}.Scale(unit)
	}
	box = index.Box{Lo: round(box.Lo, math.Floor), Hi: round(box.Hi, math.Ceil)}
	if w.Bounded {
		bounds := index.Box{Lo: w.Min, Hi: w.Max}.Grow(s.setup.Disc.Centre.Norm()+s.checker.Resolution/100, w.Dim)
		box.Lo = geom.Vec{X: max(box.Lo.X, bounds.Lo.X), Y: max(box.Lo.Y, bounds.Lo.Y), Z: max(box.Lo.Z, bounds.Lo.Z)}
		box.Hi = geom.Vec{X: min(box.Hi.X, bounds.Hi.X), Y: min(box.Hi.Y, bounds.Hi.Y), Z: min(box.Hi.Z, bounds.Hi.Z)}
	}
	return box
}

// reroute is for trees that have made no headway in a slice: their route may lead through a passage
// that only the disc can take. It closes that, and reports whether another route is left. If none is,
// all passages are opened again.
func (s *Search) reroute(ctx context.Context) bool {
	g, size := &s.guide, s.setup.Vehicle.Size
	leg, left, front := s.trees.Front()
	headway := leg > g.leg || left < g.left-size
	g.leg, g.left = leg, left
	if headway || s.setup.Legs[leg].Fields == nil || s.Without&hybridastar.Rerouting != 0 {
		return false
	}
	route, _ := g.fields[leg][0].Route(front, 0)
	stuck := collision.Disc{Centre: front.Add(route.Corner.Sub(front).Unit().Scale(s.setup.Disc.Radius)), Radius: closedSizes * size}
	// Near an end, it is the end that is hard to get into or out of.
	if room := stuck.Radius + size; s.discAt(s.setup.Start.Config).Sub(stuck.Centre).Norm() < room || route.Distance < room {
		return false
	}
	g.closed = append(g.closed, stuck)
	wasFirst, found := len(g.closed) == 1, s.findRoute(ctx)
	if !found {
		g.closed = g.closed[:0]
		s.findRoute(ctx)
	}
	if found || !wasFirst {
		s.restart()
	}
	return found
}

// midway returns the disc that closes the way, from side to side, in the middle of the longest leg's route.
func (s *Search) midway() (closed collision.Disc) {
	const widestRadii, halvings = 2, 5
	var field *roadmap.Field
	var route roadmap.Route
	var at geom.Vec
	from, v := s.discAt(s.setup.Start.Config), s.setup.Vehicle
	for _, leg := range s.setup.Legs {
		if leg.Fields != nil {
			if own, ok := leg.Fields[0].Route(from, 0); ok && own.Distance > route.Distance {
				field, route, at = &leg.Fields[0], own, from
			}
		}
		from = s.discAt(leg.Roots[0])
	}
	left := route.Distance / 2
	for ok := field != nil; ok && !route.Final && route.Corner.Sub(at).Norm() < left; route, ok = field.Route(at, v.Stride) {
		at, left = route.Corner, left-max(route.Corner.Sub(at).Norm(), v.Stride)
	}
	along := route.Corner.Sub(at).Unit()
	middle, across := at.Add(along.Scale(left)), geom.Vec{X: -along.Y, Y: along.X}
	for _, side := range [2]float64{1, -1} {
		free := 0.0
		for step := range halvings {
			if more := free + math.Ldexp(widestRadii*v.Radius, -step-1); s.checker.Sees(middle, middle.Add(across.Scale(side*more)), s.setup.Disc.Radius/2) {
				free = more
			}
		}
		closed.Centre, closed.Radius = closed.Centre.Add(middle.Add(across.Scale(side*free)).Scale(0.5)), closed.Radius+free/2+s.setup.Disc.Radius/2
	}
	return closed
}
