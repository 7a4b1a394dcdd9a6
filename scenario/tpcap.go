package scenario

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/format/table"
	"github.com/obca/obca/internal/format/text"
)

// A TPCAP case is one run of numbers: the start's and the goal's x, y and yaw,
// the number of obstacles, each one's number of vertices, then all vertices.
const tpcapHead = 7

// tpcapValue is a number of a case, with its line.
type tpcapValue struct {
	number float64
	line   int
}

// decodeTPCAP also returns a function that finds the line of an Error's Path.
func decodeTPCAP(source string) (*Scenario, func(path string) int, error) {
	rows, err := table.Parse(source)
	if err != nil {
		return nil, nil, err
	}
	values, err := tpcapValues(rows)
	if err != nil {
		// In a single column, commas are decimal commas and no separator shows.
		column, _ := table.ParseWith(source, ';')
		var columnErr error
		if values, columnErr = tpcapValues(column); columnErr != nil {
			return nil, nil, err
		}
	}
	s, lines := tpcapScenario(values)
	return s, func(path string) int {
		var i int
		if _, err := fmt.Sscanf(path, "obstacles[%d]", &i); err == nil {
			return lines[i]
		}
		return values[0].line
	}, nil
}

func tpcapValues(t table.Table) ([]tpcapValue, error) {
	_, body := t.Split()
	if len(body) == 0 {
		return nil, text.Errorf(1, "expected a TPCAP case, one row or one column of numbers, but found no numbers")
	}
	var values []tpcapValue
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
			values = append(values, tpcapValue{number, row.Line})
		}
	}
	return values, checkTPCAPCounts(values)
}

func checkTPCAPCounts(values []tpcapValue) error {
	last := values[len(values)-1].line
	if len(values) < tpcapHead {
		return text.Errorf(last, "a TPCAP case starts with %d numbers (start, goal and the number of obstacles), but the file has %d", tpcapHead, len(values))
	}
	isCount := func(v tpcapValue, least float64) bool {
		return v.number >= least && v.number <= table.MaxCells && v.number == math.Trunc(v.number)
	}
	count := values[tpcapHead-1]
	if !isCount(count, 0) || tpcapHead+int(count.number) > len(values) {
		return text.Errorf(count.line, "value %d of a TPCAP case is the number of obstacles, which cannot be %g in a file of %d numbers", tpcapHead, count.number, len(values))
	}
	need := tpcapHead + count.number
	for i, v := range values[tpcapHead:][:int(count.number)] {
		if !isCount(v, 1) {
			return text.Errorf(v.line, "value %d of this TPCAP case is a number of vertices, which cannot be %g", tpcapHead+i+1, v.number)
		}
		need += 2 * v.number
	}
	if need != float64(len(values)) {
		return text.Errorf(last, "the counts of obstacles and vertices call for %.0f numbers, but the file has %d", need, len(values))
	}
	return nil
}

// tpcapScenario also returns the line on which each obstacle starts.
func tpcapScenario(values []tpcapValue) (s *Scenario, lines []int) {
	pose := func(v []tpcapValue) State {
		return State{"x": v[0].number, "y": v[1].number, "yaw": v[2].number, "steer": 0}
	}
	s = &Scenario{
		Version: formatVersion,
		Vehicle: Vehicle{
			Model:      "car",
			Parameters: map[string][]float64{"wheelbase": {2.8}},
			Shape:      Box{Min: []float64{-0.929, -0.971}, Max: []float64{3.76, 0.971}},
			Limits:     map[string]Range{"speed": {-2.5, 2.5}, "accel": {-1, 1}, "steer": {-0.75, 0.75}, "steer_rate": {-0.5, 0.5}},
		},
		Start:  pose(values),
		Goal:   pose(values[3:]),
		Margin: new(0.01),
	}
	counts := values[tpcapHead:][:int(values[tpcapHead-1].number)]
	rest := values[tpcapHead+len(counts):]
	for _, count := range counts {
		var ring [][]float64
		for xy := range slices.Chunk(rest[:2*int(count.number)], 2) {
			ring = append(ring, []float64{xy[0].number, xy[1].number})
		}
		var shape Shape = Polygon(ring)
		if len(ring) < 3 {
			shape = Hull(ring)
		}
		s.Obstacles, lines = append(s.Obstacles, Obstacle{Shape: shape}), append(lines, rest[0].line)
		rest = rest[2*len(ring):]
	}
	return s, lines
}
