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
		if knowsItsPlace(s.Alone(i).Vehicle) {
			origin = geom.Vec{}
		}
	}
	for i, m := range s.Fleet {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		alone := s.Alone(i)
		compiled, last := w.reusable()
		if same := slices.IndexFunc(worlds[:i], func(o *World) bool { return o.compiled.matches(alone.Vehicle) }); same >= 0 {
			compiled = worlds[same].compiled
		}
		next, err := newDraft(alone, origin, compiled)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.Name, err)
		}
		if i > 0 {
			next.listed, next.clouds, next.meshes, next.extras = last.listed, last.clouds, last.meshes, last.extras
			next.Zones, next.givenZones, next.Costmap = last.Zones, last.givenZones, last.Costmap
		} else {
			err = next.setListed(ctx, s, last)
		}
		// How a map is covered depends on the ends. Its cells need no comparing with the last member's.
		if i > 0 && last.grid != nil && last.grid.loose == next.coversLoosely(s.Map.Grid) {
			next.unknown, err = last.unknown, next.useGrid(last.grid)
		} else if err == nil {
			err = next.setMap(ctx, s, last)
		}
		if err != nil {
			return nil, err
		}
		w = next.Covered(ctx)
		worlds[i] = w
	}
	return worlds, ctx.Err()
}

// Each compiles a world for each vehicle of a validated scenario: its only one, or the members of its fleet.
func Each(s *scenario.Scenario) ([]*World, error) {
	if len(s.Fleet) > 0 {
		return new(World).Fleet(context.Background(), s)
	}
	w, err := New(s)
	return []*World{w}, err
}

// NearestAmong is like [Parts.Nearest] for vehicle i of several, whose obstacles include the others.
func NearestAmong(worlds []*World, poses [][]geom.Pose, i int, t, limit float64) (geom.Separation, bool) {
	c, found := worlds[i].Exact.Nearest(worlds[i].Bodies, poses[i], t, limit)
	best := c.Separation
	if !found {
		best.Distance = limit
	}
	for j, other := range worlds {
		for a := 0; j != i && a < len(poses[i]); a++ {
			for b, body := range other.Bodies {
				if s := worlds[i].Bodies[a].separation(poses[i][a], body, poses[j][b], best.Distance); s.Distance < best.Distance {
					best, found = s, true
				}
			}
		}
	}
	return best, found
}
