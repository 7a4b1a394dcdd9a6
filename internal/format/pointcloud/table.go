package pointcloud

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/obca/obca/internal/format/table"
	"github.com/obca/obca/internal/format/text"
)

// sampleBytes is how much of a table decides its separator, its columns and its decimal mark.
const sampleBytes = 1 << 18

// columns is the layout of a table of points.
type columns struct {
	place     [3]int // of each axis; z has −1 if it is left out
	scale     [3]float64
	width     int
	named     bool
	firstLine int
	numbers   table.Numbers
}

// readTable reads XYZ or CSV: a point on each line, in the columns that are named x, y and z, or else in the first.
func (r *reader) readTable() error {
	source, _, err := text.Decode(r.rest)
	if err != nil {
		return fmt.Errorf("%w; %w", errNoCloud, err)
	}
	sample := source
	if len(source) > sampleBytes {
		sample = source[:strings.LastIndexByte(source[:sampleBytes], '\n')+1]
	}
	separator := table.SeparatorOf(sample)
	rows, err := table.ParseWith(sample, separator)
	if err != nil {
		return err
	}
	c, err := columnsOf(rows)
	if err != nil {
		return err
	}
	if c.place[2] < 0 {
		r.warnf(noHeights)
	}
	incomplete, totals := 0, 0
	err = table.Scan(source, separator, func(row table.Row) error {
		if row.Line < c.firstLine || isRemark(row) {
			return nil
		}
		if slices.Contains([]string{"total", "sum"}, strings.ToLower(row.Cells[0])) {
			totals++
			return nil
		}
		p, complete, err := r.point(&c, row)
		if !complete {
			incomplete++
		}
		return cmp.Or(err, r.addUncounted(p))
	})
	if totals > 0 {
		r.warnf("%d rows are totals, and are passed over", totals)
	}
	if incomplete > 0 {
		r.warnf("%d rows leave a coordinate empty, and are passed over", incomplete)
	}
	return err
}

func isRemark(row table.Row) bool {
	return row.IsComment() || strings.HasPrefix(row.Cells[0], "//") || row.Cells[0] == "\x1a"
}

func (r *reader) point(c *columns, row table.Row) (p [3]float64, complete bool, err error) {
	r.line = row.Line
	if len(row.Cells) > c.width || !c.named && len(row.Cells) < c.width {
		return p, true, r.errorf("the row has %d values, but the table has %d columns", len(row.Cells), c.width)
	}
	complete = true
	for axis, place := range c.place {
		if place < 0 {
			continue
		}
		if place >= len(row.Cells) || row.Cells[place] == "" {
			p[axis], complete = math.NaN(), false
			continue
		}
		v, err := c.numbers.Read(row.Cells[place])
		if err != nil && !isNoReturn(row.Cells[place]) {
			return p, true, r.errorf("column %d (%c): %v", place+1, "xyz"[axis], err)
		} else if err != nil {
			v = math.NaN()
		}
		p[axis] = v * c.scale[axis]
	}
	return p, complete, nil
}

func isNoReturn(cell string) bool {
	word := strings.ToLower(strings.TrimLeft(cell, "+-"))
	return slices.Contains([]string{"nan", "nan(ind)", "inf", "infinity"}, word) || strings.HasPrefix(word, "1.#")
}

func columnsOf(rows table.Table) (columns, error) {
	head, body := rows.Split()
	if len(body) > 1 && len(body[0].Cells) == 1 { // PTS starts with the number of points
		body = body[1:]
	}
	for i, row := range slices.Backward(head) {
		c, err := namedColumns(row)
		if err != nil {
			return c, err
		}
		if c.named {
			return c.under(rows[i:], body), nil
		}
	}
	if len(body) == 0 || len(body[0].Cells) < 2 {
		return columns{}, errNoCloud
	}
	c := columns{place: [3]int{0, 1, 2}, scale: [3]float64{1, 1, 1}, width: len(body[0].Cells), firstLine: body[0].Line, numbers: table.NumbersOf(body)}
	if c.width == 2 {
		c.place[2] = -1
	}
	if i := slices.IndexFunc(head, func(row table.Row) bool {
		return len(row.Cells) == c.width && !isRemark(row) && !isNoReturn(row.Cells[0])
	}); i >= 0 {
		return c, text.Errorf(head[i].Line, "expected columns named x, y and z, found %s", text.Quote(strings.Join(head[i].Cells, " ")))
	}
	if c.width > 3 && countsRows(body) {
		return c, text.Errorf(c.firstLine, "the first column looks like the points' numbers: name the columns x, y and z in a line above")
	}
	return c, nil
}

// under completes the columns that the first of the rows names. A row of units may follow it.
func (c columns) under(rows, body []table.Row) columns {
	c.firstLine, c.numbers = rows[0].Line+1, table.NumbersOf(rows[1:])
	if len(rows) < 2 || len(rows[1].Cells) <= slices.Max(c.place[:]) || len(body) > 0 && body[0].Line == rows[1].Line {
		return c
	}
	scales := c.scale
	for axis, place := range c.place {
		if place < 0 {
			continue
		}
		if unit := strings.Join(wordsOf(rows[1].Cells[place]), " "); metresIn[unit] > 0 {
			scales[axis] = metresIn[unit]
		} else if unit != "" { // a dash gives none
			return c
		}
	}
	c.scale, c.firstLine = scales, rows[1].Line+1
	return c
}

// countsRows reports whether the first column goes up by one, from 0 or 1.
func countsRows(body []table.Row) bool {
	first, _ := strconv.Atoi(body[0].Cells[0])
	for i, row := range body {
		if row.Cells[0] != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(body) > 2 && first <= 1
}

var (
	// axisNames has ParaView's names, and surveyors'.
	axisNames = map[string]int{
		"x": 0, "y": 1, "z": 2, "points 0": 0, "points 1": 1, "points 2": 2,
		"easting": 0, "northing": 1, "elevation": 2, "height": 2,
	}
	metresIn = map[string]float64{"m": 1, "metres": 1, "meters": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "feet": 0.3048}
)

func wordsOf(cell string) []string {
	return strings.FieldsFunc(text.Keyword(cell), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// namedColumns reads names such as X, //X, "x [mm]" and x_m. It is no error if the row does not name x and y.
func namedColumns(row table.Row) (columns, error) {
	c, cells := columns{place: [3]int{-1, -1, -1}}, row.Cells
	if row.IsComment() && len(cells) == 1 { // NumPy writes the header as it was given, whatever the separator
		cells = strings.FieldsFunc(cells[0], func(r rune) bool { return r == ' ' || r == ',' })
	}
	if len(cells) > 0 && (cells[0] == "#" || cells[0] == "//") {
		cells = cells[1:]
	}
	var repeated error
	var found [3][]string
	for i, cell := range cells {
		words, scale := wordsOf(cell), 1.0
		if n := len(words); n > 1 && metresIn[words[n-1]] > 0 {
			words, scale = words[:n-1], metresIn[words[n-1]]
		}
		axis, known := axisNames[strings.Join(words, " ")]
		switch {
		case !known, len(found[axis]) > 0 && len(found[axis][0]) == 1 && len(words[0]) > 1: // z comes before height
		case slices.Equal(found[axis], words):
			repeated = text.Errorf(row.Line, "two columns are named %s", text.Quote(cell))
		default:
			c.place[axis], c.scale[axis], found[axis] = i, scale, words
		}
	}
	c.width, c.named = len(cells), c.place[0] >= 0 && c.place[1] >= 0
	if c.named {
		return c, repeated
	}
	return c, nil
}
