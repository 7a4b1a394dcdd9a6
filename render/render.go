package render

import (
	"errors"
	"fmt"
	"io"
	"slices"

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
	parts := []*obca.Result{r}
	if f.isFleet() {
		parts = r.Vehicles
	}
	if len(parts) != len(f.actors) && len(parts) > 0 || slices.Contains(parts, nil) {
		return fmt.Errorf("the fleet has %d vehicles, but the result does not", len(f.actors))
	}
	for i, part := range parts {
		a, shown := f.actors[i], &part.Trajectory
		switch {
		case len(part.T) > 0:
		case part.Unverified != nil:
			shown, f.warning = part.Unverified, "UNVERIFIED: not safe to follow"
		case part.Braking != nil:
			shown, f.warning = part.Braking, "BRAKING: it does not reach the goal"
		}
		a.unsafe = shown != &part.Trajectory
		if err = a.follow(*shown, r.Contacts); err == nil && part.Guess != nil {
			a.guess, err = knotPositions(a.w, *part.Guess)
		}
		if err != nil {
			return err
		}
	}
	return f.write(w, format)
}

// Trajectory draws a trajectory with the report that obca.Check gave on it.
func Trajectory(w io.Writer, format string, s *scenario.Scenario, t obca.Trajectory, r *obca.Report) error {
	return Fleet(w, format, s, []obca.Trajectory{t}, r)
}

// Poses draws a pose track with the report that obca.CheckPoses gave on it.
func Poses(w io.Writer, format string, s *scenario.Scenario, p obca.PoseTrack, r *obca.Report) error {
	return FleetPoses(w, format, s, []obca.PoseTrack{p}, r)
}

// Fleet draws a trajectory for each vehicle, with the report that obca.CheckFleet gave on them.
func Fleet(w io.Writer, format string, s *scenario.Scenario, t []obca.Trajectory, r *obca.Report) error {
	return drawChecked(w, format, s, t, r, (*actor).follow)
}

// FleetPoses draws a pose track for each vehicle, with the report that obca.CheckFleetPoses gave on them.
func FleetPoses(w io.Writer, format string, s *scenario.Scenario, p []obca.PoseTrack, r *obca.Report) error {
	return drawChecked(w, format, s, p, r, (*actor).followPoses)
}

func drawChecked[T any](w io.Writer, format string, s *scenario.Scenario, tracks []T, r *obca.Report, follow func(*actor, T, []obca.Contact) error) error {
	f, err := newFigure(s, r)
	if err != nil {
		return err
	}
	if len(tracks) != len(f.actors) {
		return fmt.Errorf("the scenario needs a motion for each vehicle: it has %d, and there are %d", len(f.actors), len(tracks))
	}
	for i, a := range f.actors {
		if err := follow(a, tracks[i], r.Contacts); err != nil {
			return err
		}
	}
	return f.write(w, format)
}

func (a *actor) followPoses(p obca.PoseTrack, contacts []obca.Contact) error {
	joined, err := track.New(a.w, p.T, p.Names, p.Rows)
	if err == nil {
		a.motion = newMotion(joined.World, joined.Path, contacts)
		a.motion.estimates, a.motion.columns = joined.Estimates, p.Names
	}
	return err
}

// follow leaves no motion for an empty trajectory.
func (a *actor) follow(t obca.Trajectory, contacts []obca.Contact) error {
	if len(t.T) == 0 {
		return nil
	}
	path, err := localPath(a.w, t)
	if err == nil {
		a.motion = newMotion(a.w, path, contacts)
	}
	return err
}

func localPath(w *world.World, t obca.Trajectory) (traj.Trajectory, error) {
	path := track.Normalize(w, traj.Trajectory{T: t.T, X: t.States, U: t.Inputs})
	if cause := verify.Malformation(w, path); cause != "" {
		return path, fmt.Errorf("the trajectory cannot be drawn: %s", cause)
	}
	return path, nil
}
