package search

import (
	"context"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/search/roadmap"
	"github.com/obca/obca/internal/world/line"
)

// bypassed returns the line with the disc's routes spliced in: from the start, on to the goal, and round what blocks a
// line that is a wish. The search along a line finds the way round a pallet by itself, but not that round a building.
func (s *Search) bypassed(ctx context.Context) hybridastar.Course {
	f, v, radius := s.Follow, s.setup.Vehicle, s.setup.Disc.Radius+s.checker.Margin
	if radius <= 0 {
		return hybridastar.Course{Follow: f}
	}
	start, end := s.setup.Start.Place(f.Point), f.Line.Length()
	free := func(from, to float64) bool { return s.checker.Sees(f.Line.At(from), f.Line.At(to), radius) }
	// onwards returns the first place from which the line is free for as long as it takes to line up.
	onwards := func(place float64) float64 {
		for clear := place; clear < min(place+v.Size+v.Radius, end); clear += v.Stride {
			if !free(clear, clear+v.Stride) {
				place = clear + v.Stride
			}
		}
		return min(place, end)
	}
	points, begin := []geom.Vec{start}, f.Begin(start)
	course, done := hybridastar.Course{Follow: f}, begin.Place
	if points[0] = begin.Vec; begin.Distance > min(f.Within, v.Size) {
		done = onwards(done)
		points = s.appendRoute(ctx, append(points[:0], start), f.Line.At(done))
		course.Lead = line.New(points, math.Inf(1)).Length()
	}
	for place := done; place < end && !f.IsRule() && ctx.Err() == nil; place += v.Stride {
		if !free(place, place+v.Stride) {
			points = append(points, f.Line.Section(done, place-v.Size).Points...)
			done = onwards(place)
			points, place = s.appendRoute(ctx, points, f.Line.At(done)), max(done-v.Stride, place)
		}
	}
	if points = append(points, f.Line.Section(done, end).Points...); !f.IsRule() {
		points = s.appendRoute(ctx, points, s.goal().Entries(v)[0].Place(f.Point))
	}
	course.Follow = f.Along(points)
	return course
}

// appendRoute appends the corners of the disc's route from the last point to another, and that point.
func (s *Search) appendRoute(ctx context.Context, points []geom.Vec, to geom.Vec) []geom.Vec {
	const mostCorners = 10_000
	at, radius, v := points[len(points)-1], s.setup.Disc.Radius+s.checker.Margin, s.setup.Vehicle
	if !s.checker.Sees(at, to, radius) {
		var field roadmap.Field
		finest := max(finestRadii*radius, finestBox*v.Size)
		field.Reset(ctx, s.pool.roadmap(&s.checker, roadmap.Settings{Radius: radius, Finest: finest, Coarsest: coarsestBox * finest, Extent: s.extent()}), []geom.Vec{to}, at, s.metric(false))
		for range mostCorners {
			route, ok := field.Route(at, s.checker.Resolution)
			if !ok || route.Final {
				break
			}
			at, points = route.Corner, append(points, route.Corner)
		}
	}
	return append(points, to)
}
