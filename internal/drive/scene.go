package drive

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// scene is the surroundings as they were last reported. It never changes, so the planner may share it.
type scene struct {
	scenario *scenario.Scenario
	world    *world.World
	time     float64 // from which the times of its moving obstacles count
}

// from returns the scenario with its times counted from t. It shares all but the motions.
func (s *scene) from(t float64) *scenario.Scenario {
	later := *s.scenario
	later.Obstacles = slices.Clone(later.Obstacles)
	for i := range later.Obstacles {
		motion := slices.Clone(later.Obstacles[i].Motion)
		for k := range motion {
			motion[k].T -= t - s.time
		}
		later.Obstacles[i].Motion = motion
	}
	return &later
}

// worldFrom returns the world with its times counted from t.
func (s *scene) worldFrom(t float64) *world.World {
	if len(s.world.Exact.Moving) > 0 {
		if later, err := s.world.Rebuild(context.Background(), s.from(t)); err == nil { // it has compiled before
			return later
		}
	}
	return s.world
}

// clearance is the least signed distance to an obstacle at the time t, or the limit if that is less.
func (s *scene) clearance(poses []geom.Pose, t, limit float64) float64 {
	if nearest, found := s.world.Exact.Nearest(s.world.Bodies, poses, t-s.time, limit); found {
		return nearest.Distance
	}
	return limit
}

// stillFrom is the time after which no obstacle moves.
func (s *scene) stillFrom() float64 {
	last := math.Inf(-1)
	for _, i := range s.world.Exact.Moving {
		waypoints := s.world.Exact.All[i].Motion.Waypoints
		last = max(last, s.time+waypoints[len(waypoints)-1].T)
	}
	return last
}
