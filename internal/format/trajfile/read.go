package trajfile

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/traj"
)

// The limits on a trajectory file.
const (
	MaxBytes = 64 << 20
	MaxKnots = 50_000
)

// Track is a trajectory as a file gives it. A path has no times.
type Track struct {
	obca.Trajectory
	// Names are the columns of States: the vehicle's states that the file has.
	Names []string
	// InputNames are the columns of Inputs.
	InputNames []string
	// Complete tells that every state and input is there.
	Complete bool
	// Sampled tells that a table's rows are a round step apart, so that they may
	// be samples of a motion whose inputs change between them.
	Sampled  bool
	Warnings []string
	// Members has the track of each member of a fleet.
	Members []*Track

	began float64 // the first time, as it was written
}

// Parse reads a result in JSON, or a table, for a vehicle. The name appears in errors.
func Parse(data []byte, name string, spec builtin.Spec) (*Track, error) {
	source, _, err := text.Decode(data) // no name is kept, so a guessed code page does no harm
	if err != nil {
		return nil, text.InFile(name, err)
	}
	read := parseTable
	if isJSON(source, name) {
		read = parseResult
	}
	track, err := read(source, spec)
	if err != nil {
		return nil, text.InFile(name, err)
	}
	track.startAtZero()
	return track, nil
}

func isJSON(source, name string) bool {
	return strings.EqualFold(filepath.Ext(name), ".json") || strings.HasPrefix(strings.TrimSpace(source), "{")
}

// Trajectories returns each member's.
func (t *Track) Trajectories() (all []obca.Trajectory) {
	for _, m := range t.Members {
		all = append(all, m.Trajectory)
	}
	return all
}

// PoseTracks returns each member's Poses.
func (t *Track) PoseTracks() (all []obca.PoseTrack) {
	for _, m := range t.Members {
		all = append(all, m.Poses())
	}
	return all
}

// Poses returns the times and the states, with the inputs beside them. The last row repeats the inputs before it.
func (t *Track) Poses() obca.PoseTrack {
	if len(t.Inputs) == 0 {
		return obca.PoseTrack{T: t.T, Names: t.Names, Rows: t.States}
	}
	rows := make([][]float64, len(t.States))
	for k, x := range t.States {
		rows[k] = slices.Concat(x, t.Inputs[min(k, len(t.Inputs)-1)])
	}
	return obca.PoseTrack{T: t.T, Names: slices.Concat(t.Names, t.InputNames), Rows: rows}
}

const untimedWarning = "there is no time t, so this is judged as a path: for its clearance and curvature, but no speed or other rate"

// checkTimes is given the line of each time. One may repeat, as at a change of gear: the check sees whether the pose does too.
func (t *Track) checkTimes(line func(i int) int) error {
	if len(t.States) > MaxKnots {
		return text.Errorf(0, "the trajectory has %d rows, more than the limit of %d", len(t.States), MaxKnots)
	}
	if len(t.T) > 0 {
		t.began = t.T[0]
	}
	t.inferTimeUnit()
	for i := 1; i < len(t.T); i++ {
		if t.T[i] < t.T[i-1]-traj.SameInstant {
			return text.Errorf(line(i), "times must increase, but %s follows %s", text.FormatNumber(t.T[i]), text.FormatNumber(t.T[i-1]))
		}
	}
	return nil
}

// inferTimeUnit knows a Unix time in a small unit by its size: in seconds it would lie after the year 5000.
func (t *Track) inferTimeUnit() {
	const latestSeconds = 1e11
	perSecond := 1.0
	for _, unit := range []string{"milliseconds", "microseconds", "nanoseconds"} {
		if perSecond *= 1000; len(t.T) == 0 || t.T[0] < latestSeconds || t.T[0] >= latestSeconds*perSecond {
			continue
		}
		for i := len(t.T) - 1; i >= 0; i-- {
			t.T[i] = (t.T[i] - t.T[0]) / perSecond
		}
		t.Warnings = append(t.Warnings, "the times look like Unix time in "+unit+", and are read so, from the first")
	}
}

func (t *Track) startAtZero() {
	if len(t.T) == 0 || t.T[0] == 0 {
		return
	}
	first := t.T[0]
	for i := range t.T {
		t.T[i] -= first
	}
	t.Warnings = append(t.Warnings, fmt.Sprintf("the first time is %s s, and is taken as the scenario's time 0", text.FormatNumber(first)))
}

// warnOfDegrees warns of a heading that reaches more than a few turns, or that
// steps by more than a turn, which not even wrapping it explains.
func (t *Track) warnOfDegrees() {
	column := slices.Index(t.Names, "yaw")
	for i := 0; column >= 0 && i < len(t.States); i++ {
		yaw := t.States[i][column]
		if math.Abs(yaw) > 10*math.Pi || math.Abs(yaw-t.States[max(i-1, 0)][column]) > 3*math.Pi {
			t.Warnings = append(t.Warnings, fmt.Sprintf("the heading %g looks like degrees, but is read as radians: name the column yaw_deg if it is", yaw))
			return
		}
	}
}
