// Package tpcap reads a case of the Trajectory Planning Competition for Automated Parking.
package tpcap

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/format/table"
	"github.com/obca/obca/internal/format/text"
)

// A TPCAP case is one run of numbers: the start's and the goal's x, y and yaw,
// the number of obstacles, each one's number of vertices, then all vertices.
const head = 7

// value is a number of a case, with its line.
type value struct {
	number float64
	line   int
}

// Case is what a file holds. Lines count from 1.
type Case struct {
	Start, Goal [3]float64 // x, y and yaw
	Obstacles   []Obstacle
	Line        int // of the first number
}

// Obstacle is an outline, and the line on which it starts.
type Obstacle struct {
	Ring [][]float64
	Line int
}

// Parse reads decoded text.
func Parse(source string) (*Case, error) {
	rows, err := table.Parse(source)
	if err != nil {
		return nil, err
	}
	values, err := valuesOf(rows)
	if err != nil {
		// In a single column, commas are decimal commas and no separator shows.
		column, _ := table.ParseWith(source, ';')
		var columnErr error
		if values, columnErr = valuesOf(column); columnErr != nil {
			return nil, err
		}
	}
	return caseOf(values), nil
}

func valuesOf(t table.Table) ([]value, error) {
	_, body := t.Split()
	if len(body) == 0 {
		return nil, text.Errorf(1, "expected a TPCAP case, one row or one column of numbers, but found no numbers")
	}
	var values []value
	numbers := table.NumbersOf(body)
	for _, row := range body {
		if len(body) > 1 && len(row.Cells) > 1 {
			return nil, text.Errorf(row.Line, "a TPCAP case is one row or one column of numbers, but this table has several of both; "+
				"if it is a point cloud, list it among a scenario's obstacles as cloud: {file: …}")
		}
		for _, cell := range row.Cells {
			number, err := numbers.Read(cell)
			if err != nil {
				return nil, text.Errorf(row.Line, "value %d: %v", len(values)+1, err)
			}
			values = append(values, value{number, row.Line})
		}
	}
	return values, checkCounts(values)
}

func checkCounts(values []value) error {
	last := values[len(values)-1].line
	if len(values) < head {
		return text.Errorf(last, "a TPCAP case starts with %d numbers (start, goal and the number of obstacles), but the file has %d", head, len(values))
	}
	isCount := func(v value, least float64) bool {
		return v.number >= least && v.number <= table.MaxCells && v.number == math.Trunc(v.number)
	}
	count := values[head-1]
	if !isCount(count, 0) || head+int(count.number) > len(values) {
		return text.Errorf(count.line, "value %d of a TPCAP case is the number of obstacles, which cannot be %g in a file of %d numbers", head, count.number, len(values))
	}
	need := head + count.number
	for i, v := range values[head:][:int(count.number)] {
		if !isCount(v, 1) {
			return text.Errorf(v.line, "value %d of this TPCAP case is a number of vertices, which cannot be %g", head+i+1, v.number)
		}
		need += 2 * v.number
	}
	if need != float64(len(values)) {
		return text.Errorf(last, "the counts of obstacles and vertices call for %.0f numbers, but the file has %d", need, len(values))
	}
	return nil
}

func caseOf(values []value) *Case {
	pose := func(v []value) [3]float64 { return [3]float64{v[0].number, v[1].number, v[2].number} }
	c := &Case{Start: pose(values), Goal: pose(values[3:]), Line: values[0].line}
	counts := values[head:][:int(values[head-1].number)]
	rest := values[head+len(counts):]
	for _, count := range counts {
		var ring [][]float64
		for xy := range slices.Chunk(rest[:2*int(count.number)], 2) {
			ring = append(ring, []float64{xy[0].number, xy[1].number})
		}
		c.Obstacles = append(c.Obstacles, Obstacle{ring, rest[0].line})
		rest = rest[2*len(ring):]
	}
	return c
}
