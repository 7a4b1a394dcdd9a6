package service

import (
	"context"
	"io"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/trajfile"
	"github.com/obca/obca/render"
	"github.com/obca/obca/scenario"
)

// Report is the answer to a check.
type Report struct {
	*obca.Report
	Warnings []string `json:"warnings,omitempty"`

	scene *scenario.Scenario
	track *trajfile.Track
}

// Check judges a trajectory in JSON or CSV. The name appears in errors.
func Check(ctx context.Context, s *scenario.Scenario, trajectory []byte, name string) (Report, error) {
	if err := s.Validate(); err != nil {
		return Report{}, err
	}
	track, err := trajfile.ParseFor(trajectory, name, s)
	if err != nil {
		return Report{}, err
	}
	return CheckTrack(ctx, s, track, false)
}

// CheckTrack is Check for a track that the caller has read.
func CheckTrack(ctx context.Context, s *scenario.Scenario, track *trajfile.Track, posesOnly bool) (Report, error) {
	report, err := judge(ctx, s, track, posesOnly)
	return Report{report, append(s.Warnings(), track.Warnings...), s, track}, err
}

// judge integrates the inputs where the track has them all. Samples whose inputs do not lead from
// one to the next are judged as the poses that they are.
func judge(ctx context.Context, s *scenario.Scenario, track *trajfile.Track, posesOnly bool) (*obca.Report, error) {
	check := func() (*obca.Report, error) { return obca.Check(ctx, s, track.Trajectory) }
	checkPoses := func() (*obca.Report, error) { return obca.CheckPoses(ctx, s, track.Poses()) }
	if len(s.Fleet) > 0 {
		check = func() (*obca.Report, error) { return obca.CheckFleet(ctx, s, track.Trajectories()) }
		checkPoses = func() (*obca.Report, error) { return obca.CheckFleetPoses(ctx, s, track.PoseTracks()) }
	}
	if track.Complete && !posesOnly {
		report, err := check()
		if err != nil || !track.Sampled || !slices.ContainsFunc(report.Violations, func(v obca.Violation) bool { return v.Kind == "dynamics" }) {
			return report, err
		}
	}
	return checkPoses()
}

// Write writes the report as JSON, or draws it with its trajectory.
func (r Report) Write(w io.Writer, format string) error {
	s, track, report := r.scene, r.track, r.Report
	switch {
	case format == "json":
		return WriteJSON(w, r)
	case len(s.Fleet) > 0 && report.Estimated:
		return render.FleetPoses(w, format, s, track.PoseTracks(), report)
	case len(s.Fleet) > 0:
		return render.Fleet(w, format, s, track.Trajectories(), report)
	case report.Estimated:
		return render.Poses(w, format, s, track.Poses(), report)
	}
	return render.Trajectory(w, format, s, track.Trajectory, report)
}
