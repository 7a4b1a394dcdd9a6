package trajfile

import (
	"encoding/csv"
	"io"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
)

// WriteCSV writes a header, and a row for each time with its state and the
// input that is held from then on. The last row repeats the last input, so that
// every cell is a number; only a trajectory of one row leaves its inputs empty.
// Accelerations follow, if it has them and the vehicle has not taken their names.
func WriteCSV(w io.Writer, stateNames, inputNames []string, t obca.Trajectory) error {
	return csv.NewWriter(w).WriteAll(csvRows(stateNames, inputNames, t))
}

var accelerationNames = []string{"accel_x", "accel_y", "accel_z"}

func csvRows(stateNames, inputNames []string, t obca.Trajectory) [][]string {
	rows := [][]string{slices.Concat([]string{"t"}, stateNames, inputNames)}
	accelerates := len(t.Accelerations) > 0 && !slices.ContainsFunc(rows[0], func(name string) bool { return slices.Contains(accelerationNames, text.Keyword(name)) })
	if accelerates {
		rows[0] = append(rows[0], accelerationNames...)
	}
	for i, time := range t.T {
		inputs := make([]string, len(inputNames))
		if len(t.Inputs) > 0 {
			inputs = format(t.Inputs[min(i, len(t.Inputs)-1)]...)
		}
		row := slices.Concat(format(time), format(t.States[i]...), inputs)
		if accelerates {
			row = append(row, format(t.Accelerations[i]...)...)
		}
		rows = append(rows, row)
	}
	return rows
}

// WriteTPCAP writes the parking competition's solution file: time, x, y and
// heading, with no header. These are the first states of a planar vehicle.
func WriteTPCAP(w io.Writer, t obca.Trajectory) error {
	rows := make([][]string, len(t.T))
	for i, state := range t.States {
		rows[i] = format(t.T[i], state[0], state[1], state[2])
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func format(values ...float64) []string {
	cells := make([]string, len(values))
	for i, v := range values {
		cells[i] = text.FormatNumber(v)
	}
	return cells
}
