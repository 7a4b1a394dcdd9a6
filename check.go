package obca

import (
	"context"
	"errors"
	"fmt"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/verify/track"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// PoseTrack is a motion given only as poses at increasing times, as other planners write it.
type PoseTrack struct {
	T []float64 `json:"t"`
	// Names says which of the vehicle's states the columns hold, such as x, y
	// and yaw. They must place every body, but a flight's attitude may be left out.
	Names []string    `json:"names"`
	Rows  [][]float64 `json:"rows"`
}

// Check judges anyone's trajectory by the rules that Plan's results must meet.
// Times count from the first, and headings may be wrapped. It returns an error
// for an invalid scenario, for rows that do not line up, and when ctx ends.
func Check(ctx context.Context, s *scenario.Scenario, t Trajectory) (*Report, error) {
	w, err := worldToCheck(s)
	if err != nil {
		return nil, err
	}
	return checkPath(ctx, w, track.Normalize(w, traj.Trajectory{T: t.T, X: t.States, U: t.Inputs}), nil)
}

// CheckPoses is like Check for bare poses. It joins them by straight lines in
// each coordinate, turning the shorter way, and proves the clearance of that
// motion. Speed, acceleration, steering and sideways slip are estimated from
// differences. An estimate counts as a violation only if it exceeds its limit by
// more than 5%, or for slip, if it exceeds 2% of the top speed.
func CheckPoses(ctx context.Context, s *scenario.Scenario, p PoseTrack) (*Report, error) {
	w, err := worldToCheck(s)
	if err != nil {
		return nil, err
	}
	joined, err := track.New(w, p.T, p.Names, p.Rows)
	if err != nil {
		return nil, err
	}
	var estimated []Violation
	for _, e := range joined.Estimates {
		if at, excess, broken := e.Worst(); broken {
			text := fmt.Sprintf("%s is an estimated %.3g at %.2f s, outside its limits [%.4g, %.4g]", e.Name, e.Values[at], e.T[at], e.Low, e.High)
			if e.Name == "slip" {
				text = fmt.Sprintf("the wheels slip sideways at an estimated %.3g m/s at %.2f s", excess, e.T[at])
			}
			estimated = append(estimated, Violation{Kind: verify.Limit.String(), Name: e.Name, Time: e.T[at], Excess: excess, Estimated: true, Message: text})
		}
	}
	report, err := checkPath(ctx, joined.World, joined.Path, estimated)
	if err == nil {
		report.Estimated = true
	}
	return report, err
}

func worldToCheck(s *scenario.Scenario) (*world.World, error) {
	if s == nil {
		return nil, errors.New("there is no scenario")
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	return world.New(s)
}

func checkPath(ctx context.Context, w *world.World, path traj.Trajectory, estimated []Violation) (*Report, error) {
	found, err := verify.New().Check(ctx, w, path, verify.Options{Recover: true})
	if err != nil {
		return nil, err
	}
	if len(found.Faults) > 0 && found.Faults[0].Kind == verify.Malformed {
		return nil, errors.New("the trajectory is malformed: " + found.Faults[0].Text)
	}
	return newCheckReport(w, &found, estimated), nil
}
