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
)

// The limits on a trajectory file.
const (
	MaxBytes = 64 << 20
	MaxKnots = 50_000
)

// Track is a trajectory as a file gives it.
type Track struct {
	obca.Trajectory
	// Names are the columns of States: the vehicle's states that the file has.
	Names []string
	// Complete tells that every state and input is there.
	Complete bool
	// Sampled tells that a table's rows are a round step apart, so that they may
	// be samples of a motion whose inputs change between them.
	Sampled  bool
	Warnings []string
}

// Parse reads a result in JSON, or a table, for a vehicle. The name appears in errors.
func Parse(data []byte, name string, spec builtin.Spec) (*Track, error) {
	source, _, err := text.Decode(data) // no name is kept, so a guessed code page does no harm
	if err != nil {
		return nil, text.InFile(name, err)
	}
	read := parseTable
	if strings.EqualFold(filepath.Ext(name), ".json") || strings.HasPrefix(strings.TrimSpace(source), "{") {
		read = parseResult
	}
	track, err := read(source, spec)
	if err != nil {
		return nil, text.InFile(name, err)
	}
	track.startAtZero()
	return track, nil
}

// Poses returns the times and states alone.
func (t *Track) Poses() obca.PoseTrack { return obca.PoseTrack{T: t.T, Names: t.Names, Rows: t.States} }

// checkTimes is given the line of each time.
func checkTimes(times []float64, line func(i int) int) error {
	if len(times) > MaxKnots {
		return text.Errorf(0, "the trajectory has %d rows, more than the limit of %d", len(times), MaxKnots)
	}
	for i := 1; i < len(times); i++ {
		if times[i] <= times[i-1] {
			return text.Errorf(line(i), "times must increase, but %s follows %s", text.FormatNumber(times[i]), text.FormatNumber(times[i-1]))
		}
	}
	return nil
}

func (t *Track) startAtZero() {
	first := t.T[0]
	if first == 0 {
		return
	}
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
