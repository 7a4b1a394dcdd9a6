package world

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// ErrFleet is the answer of whatever serves one vehicle only.
var ErrFleet = errors.New("this is for one vehicle, but the scenario has a fleet")

// Fleet compiles a world for each member of a validated fleet. They share one frame, and what they
// can of their vehicles and obstacles. w is as for [World.Rebuild].
func (w *World) Fleet(ctx context.Context, s *scenario.Scenario) ([]*World, error) {
	worlds, origin := make([]*World, len(s.Fleet)), originOf(s.Alone(0))
	for i := range s.Fleet {
		if isDerived(s.Alone(i).Vehicle) {
			origin = geom.Vec{}
		}
	}
	for i, m := range s.Fleet {
		alone, last := s.Alone(i), *w
		if same := slices.IndexFunc(worlds[:i], func(o *World) bool { return o.vehicle.matches(alone.Vehicle) }); same >= 0 {
			last.vehicle = worlds[same].vehicle
		}
		next, err := last.withVehicle(alone, origin)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.Name, err)
		}
		if i > 0 {
			next.listed, next.clouds, next.extras = w.listed, w.clouds, w.extras
		} else {
			err = next.setListed(ctx, s, w)
		}
		if err == nil {
			err = next.setMap(ctx, s, w) // how a map is covered depends on the ends
		}
		if err != nil {
			return nil, err
		}
		w = next.Covered(ctx)
		worlds[i] = w
	}
	return worlds, ctx.Err()
}

// Mover is one more obstacle, with a margin of its own.
type Mover struct {
	Name   string
	Shapes []geom.Convex
	Motion *Motion
	Margin float64
}

// With returns the world with more obstacles, after its own.
func (w *World) With(movers []Mover) *World {
	with := *w
	var parts []Part
	for _, m := range movers {
		first, sweep := len(parts), m.Motion.sweeper()
		for _, shape := range m.Shapes {
			box := sweep(shape)
			parts = append(parts, Part{Shape: shape, Name: m.Name, Motion: m.Motion, Lo: box.Lo, Hi: box.Hi})
		}
		withExtra(parts[first:], with.extraOf(scenario.Obstacle{Margin: &m.Margin}), w.Dim)
	}
	l := newLayer(parts)
	if with.Exact = w.Exact.with(l); w.Obstacles == w.Exact {
		with.Obstacles = with.Exact
	} else {
		with.Obstacles = w.Obstacles.with(l)
	}
	return &with
}
