package obca

import (
	"context"
	"errors"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/verify/track"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// PoseTrack is a motion given only as poses, as other planners write it.
type PoseTrack struct {
	// T has each row's time. A time may repeat where the pose does. With no
	// times, the rows are a path, of which only the shape is judged.
	T []float64 `json:"t"`
	// Names says which of the vehicle's states the columns hold, such as x, y
	// and yaw. They must place every body, but a flight's attitude may be left
	// out. A column may also hold an input, which is then held to its limits.
	Names []string    `json:"names"`
	Rows  [][]float64 `json:"rows"`
}

// Check judges anyone's trajectory by the rules that Plan's results must meet.
// Times count from the first, and headings may be wrapped. It returns an error
// for an invalid scenario, for rows that do not line up, and when ctx ends.
func Check(ctx context.Context, s *scenario.Scenario, t Trajectory) (*Report, error) {
	w, err := compileScene(ctx, s)
	if err != nil {
		return nil, err
	}
	j, err := judgeTrajectory(ctx, w, t)
	return j.Report, err
}

// CheckPoses is like Check for bare poses. It joins them by straight lines in
// each coordinate, turning the shorter way, and proves the clearance of that
// motion. It also fits a motion of the vehicle's own equations to them. They
// pass only if that meets each row to about 1 cm and 0.01 rad, exceeds no limit
// by more than 5%, and slips by no more than 2% of its way. Rows that are too
// sparse to tell are a violation too.
func CheckPoses(ctx context.Context, s *scenario.Scenario, p PoseTrack) (*Report, error) {
	w, err := compileScene(ctx, s)
	if err != nil {
		return nil, err
	}
	j, err := judgePoses(ctx, w, p)
	return j.Report, err
}

// judged is a report, with the motion that it is about.
type judged struct {
	*Report
	world *world.World
	path  traj.Trajectory
}

func judgeTrajectory(ctx context.Context, w *world.World, t Trajectory) (judged, error) {
	path := track.Normalize(w, t.plain())
	found, err := checkPath(ctx, w, path)
	if err != nil {
		return judged{}, err
	}
	return judged{newCheckReport(w, &found, nil), w, path}, nil
}

func judgePoses(ctx context.Context, w *world.World, p PoseTrack) (judged, error) {
	joined, err := track.Join(ctx, w, p.T, p.Names, p.Rows)
	if err != nil {
		return judged{}, err
	}
	found, err := checkPath(ctx, joined.World, joined.Path)
	if err != nil {
		return judged{}, err
	}
	faults := joined.Faults
	if len(faults) == 0 && found.Verdict() >= verify.Tight {
		sparse, err := joined.Sparseness(ctx, &found)
		if err != nil {
			return judged{}, err
		}
		if sparse != nil {
			faults = append(faults, *sparse)
		}
	}
	report := newCheckReport(w, &found, faults)
	report.Estimated, report.Untimed, report.Unjudged = true, joined.Untimed, joined.Unjudged
	return judged{report, joined.World, joined.Path}, nil
}

// worldToCheck is compileScene with no deadline.
func worldToCheck(s *scenario.Scenario) (*world.World, error) {
	return compileScene(context.Background(), s)
}

func compileScene(ctx context.Context, s *scenario.Scenario) (*world.World, error) {
	if s == nil {
		return nil, errors.New("there is no scenario")
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	return new(world.World).Rebuild(ctx, s)
}

func checkPath(ctx context.Context, w *world.World, path traj.Trajectory) (verify.Report, error) {
	found, err := verify.New().Check(ctx, w, path, verify.Options{Recover: true, BetweenKnots: true})
	if err == nil && len(found.Faults) > 0 && found.Faults[0].Kind == verify.Malformed {
		err = errors.New("the trajectory is malformed: " + found.Faults[0].Text)
	}
	return found, err
}
