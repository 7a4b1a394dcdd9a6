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
	head, body := t.Split()
	layout, body, err := findColumns(head, body, spec)
	if err != nil {
		return nil, err
	}
	track := &Track{Complete: true}
	for _, name := range slices.Concat(spec.States, spec.Inputs) {
		_, given := layout[name]
		if track.Complete = track.Complete && given; given && slices.Contains(spec.States, name) {
			track.Names = append(track.Names, name)
		}
	}
	cells := cellReader{layout: layout, numbers: table.NumbersOf(body)}
	for i, row := range body {
		track.T = append(track.T, cells.read(row, "t")...)
		track.States = append(track.States, cells.read(row, track.Names...))
		if track.Complete && i < len(body)-1 {
			track.Inputs = append(track.Inputs, cells.read(row, spec.Inputs...))
		}
		if cells.err != nil {
			return nil, cells.err
		}
	}
	track.Sampled = isSampled(track.T)
	track.warnOfDegrees()
	return track, checkTimes(track.T, func(i int) int { return body[i].Line })
}

// cellReader reads cells by their column's name, and keeps the first fault.
type cellReader struct {
	layout  layout
	numbers table.Numbers
	err     error
}

func (c *cellReader) read(row table.Row, names ...string) []float64 {
	values := make([]float64, len(names))
	for i, name := range names {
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
		if math.Abs(t-times[0]-float64(i)*step) > 1e-9*(1+math.Abs(t-times[0])) {
			return false
		}
	}
	return true
}
