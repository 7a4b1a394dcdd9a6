package search

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/hybridastar"
)

// The reasons for having no guess, worded for the user.
var (
	errNoOther  = errors.New("the search found no other way from the start to the goal")
	errTooFast  = errors.New("the start is too fast: the vehicle can neither stop nor turn away before it meets an obstacle or the bounds")
	errNoRunUp  = errors.New("there is no room before the goal to reach the goal's speed")
	errImmobile = errors.New("the vehicle's limits do not let it move")
	errNoGoal   = failure.New(failure.GoalBlocked, "no pose within the goal's tolerance is clear of the obstacles")
	errApproach = failure.New(failure.GoalBlocked, "the goal's approach is blocked: its straight line comes within the margin of an obstacle, or leaves the bounds")
)

// Failure tells a user why there is no guess, or no other: after the search has ended, or when its budget has.
func (s *Search) Failure(ended bool) error {
	if !s.guide.routed && s.guide.barred != nil {
		return s.guide.barred
	}
	return s.hindrances.blame(s.cause(ended))
}

func (s *Search) cause(ended bool) error {
	if s.impasse != nil {
		return s.impasse
	}
	if s.seed == 0 || len(s.given) > 0 {
		return errNoOther
	}
	leg, _, _ := s.trees.Front()
	switch startStops, goalStops := s.trees.CanStop(); {
	case s.inTime:
		return fmt.Errorf("the search found no way %s that avoids the moving obstacles", s.way(leg, leg))
	case !startStops:
		return errTooFast
	case !goalStops:
		return errNoRunUp
	case !s.guide.routed:
		return fmt.Errorf("the search found no way %s: no passage seems wide enough for the vehicle", s.way(leg, leg))
	case ended && !math.IsInf(s.setup.Vehicle.Ration(), 1):
		return fmt.Errorf("the search found no way %s with what it may spend on its gears", s.way(leg, leg))
	case ended:
		return fmt.Errorf("the search found no way %s, though it tried every move down to its finest", s.way(leg, leg))
	}
	return fmt.Errorf("the search's budget ran out before it found a way %s; there may be one, and a longer timeout buys more search", s.way(leg, leg))
}

// way words the part of the route from one leg to another.
func (s *Search) way(first, last int) string {
	from, to := "the start", "the goal"
	if first > 0 {
		from = fmt.Sprintf("via point %d", first)
	}
	if last < len(s.Via) {
		to = fmt.Sprintf("via point %d", last+1)
	}
	return "from " + from + " to " + to
}

// errVia words why the first body cannot be at a via point, given the roomiest place there.
func (s *Search) errVia(index int, best motion.Config) error {
	w, still, pose := s.World, s.World.Obstacles.Still(), geom.PlanarPose(best.X, best.Y, best.Yaw)
	pose.T.Z = best.Z
	nearest, found := still.Nearest(w.Bodies[:1], []geom.Pose{pose}, 0, w.GreatestMargin())
	switch {
	case !found:
		return failure.New(failure.ViaBlocked, "via point %d is inside the margin of an obstacle", index+1)
	case nearest.Distance < 0:
		return failure.New(failure.ViaBlocked, "via point %d overlaps %s by %.3g m", index+1, still.All[nearest.Part].Name, -nearest.Distance)
	}
	return failure.New(failure.ViaBlocked, "via point %d is only %.3g m from %s, which is inside the margin", index+1, nearest.Distance, still.All[nearest.Part].Name)
}

// parted returns an error if the obstacles part the start from every root of some target.
func (s *Search) parted(ctx context.Context) error {
	for i := range s.setup.Legs {
		leg, parted := &s.setup.Legs[i], true
		var gap collision.Gap
		for _, root := range s.discsAt(leg.Roots) {
			if parted = parted && leg.Fields == nil; parted {
				gap, parted = s.checker.Parted(ctx, s.setup.Disc, s.discAt(s.setup.Start.Config), root)
			}
		}
		switch {
		case parted && s.isConnected(&leg.Target):
			return failure.New(failure.NoWay, "there is no way %s: %s", s.way(0, i), s.describe(gap))
		case parted:
			return fmt.Errorf("the search found no way %s: %s", s.way(0, i), s.describe(gap))
		}
	}
	return nil
}

// isConnected reports whether no barrier can run through a region, so that what holds of its roots holds
// of all of it. That is so if the disc can go straight from the first root to any place there.
func (s *Search) isConnected(t *hybridastar.Target) bool {
	across := 2 * (t.Position + s.setup.Disc.Centre.Norm()*min(t.Heading, 1)) / usableTolerance
	wanted := s.checker.Margin + across
	return t.Free == [3]bool{} && (across == 0 || s.clearance(t.Roots[0], wanted) >= wanted)
}

// describe words the gap that closes a barrier.
func (s *Search) describe(gap collision.Gap) string {
	parts := s.checker.ForDisc().All
	first := &parts[gap.First]
	if gap.Second < 0 {
		return first.Name + " leaves no gap within the bounds that is wide enough for the vehicle"
	}
	switch second := &parts[gap.Second]; {
	case gap.Width > 0:
		return fmt.Sprintf("the vehicle needs %.3g m with its margin, and the gap between %s and %s is %.3g m",
			2*(s.setup.Disc.Radius+s.checker.Margin)+first.Extra+second.Extra, first.Name, second.Name, gap.Width)
	case first.Name != second.Name:
		return "they lie on different sides of a barrier that includes " + first.Name + " and " + second.Name
	}
	return "they lie on different sides of a barrier that includes " + first.Name
}
