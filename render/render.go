package render

import (
	"errors"
	"fmt"
	"io"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/verify/track"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Result draws a plan. If it failed but has an unverified or a braking trajectory, that is drawn and marked as such.
func Result(w io.Writer, format string, s *scenario.Scenario, r *obca.Result) error {
	if r == nil {
		return errors.New("there is no result to draw")
	}
	f, err := newFigure(s, &obca.Report{Status: r.Status, Message: r.Message, MinClearance: r.MinClearance, Contacts: r.Contacts})
	if err != nil {
		return err
	}
	shown := &r.Trajectory
	switch {
	case len(r.T) > 0:
	case r.Unverified != nil:
		shown, f.warning = r.Unverified, "UNVERIFIED: not safe to follow"
	case r.Braking != nil:
		shown, f.warning = r.Braking, "BRAKING: it does not reach the goal"
	}
	if f.motion, err = follow(f.w, *shown, f.report.Contacts); err != nil {
		return err
	}
	if r.Guess != nil {
		if f.guess, err = knotPositions(f.w, *r.Guess); err != nil {
			return err
		}
	}
	return f.write(w, format)
}

// Trajectory draws a trajectory with the report that obca.Check gave on it.
func Trajectory(w io.Writer, format string, s *scenario.Scenario, t obca.Trajectory, r *obca.Report) error {
	f, err := newFigure(s, r)
	if err != nil {
		return err
	}
	if f.motion, err = follow(f.w, t, f.report.Contacts); err != nil {
		return err
	}
	return f.write(w, format)
}

// Poses draws a pose track with the report that obca.CheckPoses gave on it.
func Poses(w io.Writer, format string, s *scenario.Scenario, p obca.PoseTrack, r *obca.Report) error {
	f, err := newFigure(s, r)
	if err != nil {
		return err
	}
	joined, err := track.New(f.w, p.T, p.Names, p.Rows)
	if err != nil {
		return err
	}
	f.motion = newMotion(joined.World, joined.Path, f.report.Contacts)
	f.motion.estimates, f.motion.columns = joined.Estimates, p.Names
	return f.write(w, format)
}

// follow returns nil for an empty trajectory.
func follow(w *world.World, t obca.Trajectory, contacts []obca.Contact) (*motion, error) {
	if len(t.T) == 0 {
		return nil, nil
	}
	path, err := localPath(w, t)
	if err != nil {
		return nil, err
	}
	return newMotion(w, path, contacts), nil
}

func localPath(w *world.World, t obca.Trajectory) (traj.Trajectory, error) {
	path := track.Normalize(w, traj.Trajectory{T: t.T, X: t.States, U: t.Inputs})
	if cause := verify.Malformation(w, path); cause != "" {
		return path, fmt.Errorf("the trajectory cannot be drawn: %s", cause)
	}
	return path, nil
}
