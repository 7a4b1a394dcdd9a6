package obca

import (
	"context"
	"errors"
	"fmt"

	"github.com/obca/obca/internal/fleet"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// CheckFleet is like [Check] for a trajectory of each member of a fleet, in order. Each one's
// times count from its first, and it stands at its end until the last has arrived. The report has the
// worst of all, between the vehicles too, and each member's own in Vehicles.
func CheckFleet(ctx context.Context, s *scenario.Scenario, trajectories []Trajectory) (*Report, error) {
	times := make([][]float64, len(trajectories))
	for i, t := range trajectories {
		times[i] = t.T
	}
	return checkFleet(ctx, s, times, func(w *world.World, i int) (judged, error) { return judgeTrajectory(ctx, w, trajectories[i]) })
}

// CheckFleetPoses is like [CheckFleet] for bare poses, which are judged as by [CheckPoses]. They need times.
func CheckFleetPoses(ctx context.Context, s *scenario.Scenario, tracks []PoseTrack) (*Report, error) {
	times := make([][]float64, len(tracks))
	for i, t := range tracks {
		times[i] = t.T
	}
	return checkFleet(ctx, s, times, func(w *world.World, i int) (judged, error) { return judgePoses(ctx, w, tracks[i]) })
}

func checkFleet(ctx context.Context, s *scenario.Scenario, times [][]float64, judge func(*world.World, int) (judged, error)) (*Report, error) {
	members, err := compileFleet(ctx, s, nil)
	if err != nil {
		return nil, err
	}
	if len(times) != len(members) {
		return nil, fmt.Errorf("the fleet has %d vehicles, but there are trajectories for %d", len(members), len(times))
	}
	durations, end := make([]float64, len(members)), 0.0
	for i, t := range times {
		if len(t) == 0 {
			return nil, errors.New(members[i].Name + ": there are no times, and without them nothing tells whether two vehicles meet")
		}
		durations[i] = t[len(t)-1] - t[0]
		end = max(end, durations[i])
	}
	reports, courses, verifier := make([]*Report, len(members)), make([]*verify.Course, len(members)), verify.New()
	for i, m := range members {
		own, err := judge(m.Waiting(end-durations[i]), i)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.Name, err)
		}
		own.Name, reports[i], courses[i] = m.Name, own.Report, verifier.Follow(ctx, own.world, own.path)
		if courses[i] == nil && own.Status != Failed {
			own.Status, own.Message = Failed, "the motion cannot be followed"
		}
	}
	apart := fleet.Measure(ctx, members, courses)
	return newFleetReport(members, reports, &apart), ctx.Err()
}
