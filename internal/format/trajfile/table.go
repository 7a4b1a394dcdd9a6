package trajfile

import (
	"math"
	"slices"
	"strconv"

	"github.com/obca/obca/internal/format/table"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/model/builtin"
)

func parseTable(source string, spec builtin.Spec) (*Track, error) {
	t, err := table.Parse(source)
	if err != nil {
		return nil, err
	}
	return readTable(t, spec)
}

func readTable(t table.Table, spec builtin.Spec) (*Track, error) {
	head, body := t.Split()
	layout, body, err := findColumns(head, body, spec)
	if err != nil {
		return nil, err
	}
	track, fromQuaternion := &Track{}, layout.hasQuaternion(spec)
	track.Names = slices.DeleteFunc(slices.Clone(spec.States), func(name string) bool {
		return !layout.has(name) && (!fromQuaternion || !slices.Contains(attitude[:2*spec.Dim-3], name))
	})
	track.InputNames = slices.DeleteFunc(slices.Clone(spec.Inputs), func(name string) bool { return !layout.has(name) })
	track.Complete = layout.has("t") && len(track.Names) == len(spec.States) && len(track.InputNames) == len(spec.Inputs)
	cells := cellReader{layout: layout, numbers: table.NumbersOf(body)}
	for i, row := range body {
		if layout.has("t") {
			track.T = append(track.T, cells.read(row, "t")...)
		}
		track.States = append(track.States, cells.read(row, track.Names...))
		if fromQuaternion {
			cells.readAttitude(row, spec.Dim, track.Names, track.States[i])
		}
		if len(track.InputNames) > 0 && i < len(body)-1 {
			track.Inputs = append(track.Inputs, cells.read(row, track.InputNames...))
		}
		if cells.err != nil {
			return nil, cells.err
		}
	}
	track.warnOfDegrees()
	if !layout.has("t") {
		track.Warnings = append(track.Warnings, untimedWarning)
	}
	err = track.checkTimes(func(i int) int { return body[i].Line })
	track.Sampled = isSampled(track.T)
	return track, err
}

// cellReader reads cells by their column's name, and keeps the first fault.
type cellReader struct {
	layout  layout
	numbers table.Numbers
	err     error
}

// readAttitude fills in the named states that have no column of their own.
func (c *cellReader) readAttitude(row table.Row, dim int, names []string, states []float64) {
	angles, err := eulerAngles(c.read(row, quaternion...), dim)
	if err != nil && c.err == nil {
		c.err = text.Errorf(row.Line, "%v", err)
	}
	for i, name := range names {
		if !c.layout.has(name) {
			states[i] = angles[slices.Index(attitude, name)]
		}
	}
}

// read gives 0 for a name that has no column.
func (c *cellReader) read(row table.Row, names ...string) []float64 {
	values := make([]float64, len(names))
	for i, name := range names {
		if !c.layout.has(name) {
			continue
		}
		column, cell := c.layout[name], ""
		if column.index < len(row.Cells) {
			cell = row.Cells[column.index]
		}
		v, err := c.numbers.Read(cell)
		if err != nil && c.err == nil {
			c.err = text.Errorf(row.Line, "column %d (%s): %v", column.index+1, name, err)
		}
		values[i] = v * column.scale
	}
	return values
}

// isSampled recognises times that a clock chose: a round step apart, but for
// the last.
func isSampled(times []float64) bool {
	if len(times) < 3 {
		return false
	}
	step, _ := strconv.ParseFloat(strconv.FormatFloat(times[1]-times[0], 'g', 4, 64), 64)
	for i, t := range times[:len(times)-1] {
		if math.Abs(t-times[0]-float64(i)*step) > 1e-9*(1+math.Abs(t-times[0]))+1e-15*math.Abs(t) {
			return false
		}
	}
	return true
}
