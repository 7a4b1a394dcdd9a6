package trajfile

import (
	"bufio"
	"io"
	"slices"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/table"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// vehicleColumn names the member that a row of a fleet's table belongs to.
const vehicleColumn = "vehicle"

// ParseFor is like Parse for a valid scenario's vehicle. For a fleet, the track has only Members and Warnings.
func ParseFor(data []byte, name string, s *scenario.Scenario) (*Track, error) {
	if len(s.Fleet) == 0 {
		return Parse(data, name, world.SpecOf(s.Vehicle))
	}
	source, _, err := text.Decode(data)
	whole := &Track{Complete: true}
	if err == nil && isJSON(source, name) {
		whole.Members, err = parseFleetResult(source, s)
	} else if err == nil {
		whole.Members, err = parseFleetTable(source, s)
	}
	if err != nil {
		return nil, text.InFile(name, err)
	}
	for i, m := range whole.Members {
		if first := whole.Members[0]; len(m.T) == 0 || m.began != first.began {
			return nil, text.InFile(name, text.Errorf(0, "all vehicles must have times, from the same first one, and %s has not", text.Quote(s.Fleet[i].Name)))
		}
		m.startAtZero()
		stands := len(m.T) == 1 && len(m.Names) == len(world.SpecOf(s.Alone(i).Vehicle).States)
		whole.Complete, whole.Sampled = whole.Complete && (m.Complete || stands), whole.Sampled || m.Sampled
		for _, warning := range m.Warnings {
			if !slices.Contains(whole.Warnings, warning) {
				whole.Warnings = append(whole.Warnings, warning)
			}
		}
	}
	return whole, nil
}

// placeOf finds a member by its name.
func placeOf(s *scenario.Scenario, name string, line int) (int, error) {
	names := make([]string, len(s.Fleet))
	for i, m := range s.Fleet {
		if names[i] = m.Name; m.Name == name {
			return i, nil
		}
	}
	return 0, text.Errorf(line, "the fleet has no vehicle %s: %s", text.Quote(name), text.Suggest(name, names))
}

func missing(s *scenario.Scenario, member int) error {
	return text.Errorf(0, "there is no trajectory for %s", text.Quote(s.Fleet[member].Name))
}

func parseFleetResult(source string, s *scenario.Scenario) ([]*Track, error) {
	root, err := tree.ParseJSON(source)
	if err != nil {
		return nil, err
	}
	r := &tree.Reader{Root: root}
	if isEmpty(root.Get("vehicles")) {
		r.Failf(root, "there are no trajectories: a fleet's are under the key vehicles, which a failed plan lacks")
	}
	members := make([]*Track, len(s.Fleet))
	for _, n := range tree.Each(r, root.Get("vehicles"), "a list of vehicles", func(n *tree.Node) *tree.Node { return n }) {
		name := r.Text(r.Need(n, "name"))
		if r.Err() != nil {
			break
		}
		i, err := placeOf(s, name, n.Line)
		if err != nil {
			return nil, err
		}
		if members[i] != nil {
			return nil, text.Errorf(n.Line, "%s is given twice", text.Quote(name))
		}
		if members[i], err = readResult(r, n, world.SpecOf(s.Alone(i).Vehicle)); err != nil {
			return nil, err
		}
	}
	if i := slices.Index(members, nil); i >= 0 && r.Err() == nil {
		return nil, missing(s, i)
	}
	return members, r.Err()
}

func isVehicleColumn(cell string) bool { return text.Keyword(cell) == vehicleColumn }

// fleetTable also returns the place of the header. A name may hold any separator, so the header decides which it is.
func fleetTable(source string) (t table.Table, header int, err error) {
	for _, separator := range string(table.SeparatorOf(source)) + ",;\t" {
		if t, err = table.ParseWith(source, separator); err != nil {
			return nil, 0, err
		}
		if header = slices.IndexFunc(t, func(row table.Row) bool { return slices.ContainsFunc(row.Cells, isVehicleColumn) }); header >= 0 {
			return t, header, nil
		}
	}
	return nil, 0, text.Errorf(0, "there is no column %q, to say which of the fleet each row is for", vehicleColumn)
}

// parseFleetTable gives each member a table of its own rows, without the columns that it leaves empty.
func parseFleetTable(source string, s *scenario.Scenario) ([]*Track, error) {
	t, at, err := fleetTable(source)
	if err != nil {
		return nil, err
	}
	key, own := slices.IndexFunc(t[at].Cells, isVehicleColumn), make([]table.Table, len(s.Fleet))
	cell := func(row table.Row, column int) string {
		if column < len(row.Cells) {
			return row.Cells[column]
		}
		return ""
	}
	cells := map[string]bool{}
	for _, row := range t[at+1:] {
		cells[cell(row, key)] = true
	}
	places := placesByCell(s.Fleet, cells)
	head, body := t[at:at+1:at+1], slices.DeleteFunc(t[at+1:], func(row table.Row) bool {
		_, isName := places[row.Cells[0]]
		return row.IsComment() && (key > 0 || !isName || len(row.Cells) == 1)
	})
	if len(body) > 0 && isUnitsRow(body[0]) {
		head, body = append(head, body[0]), body[1:]
	}
	if err := checkWidths(t[at], body); err != nil {
		return nil, err
	}
	for _, row := range body {
		i, known := places[cell(row, key)]
		if !known {
			if i, err = placeOf(s, cell(row, key), row.Line); err != nil {
				return nil, err
			}
		}
		own[i] = append(own[i], row)
	}
	members := make([]*Track, len(own))
	for i, rows := range own {
		if rows == nil {
			return nil, missing(s, i)
		}
		whole, kept := slices.Concat(head, rows), make(table.Table, len(head)+len(rows))
		for column := range t[at].Cells {
			used := column != key && slices.ContainsFunc(rows, func(row table.Row) bool { return cell(row, column) != "" })
			for k := 0; used && k < len(whole); k++ {
				kept[k] = table.Row{Line: whole[k].Line, Cells: append(kept[k].Cells, cell(whole[k], column))}
			}
		}
		if members[i], err = readTable(kept, world.SpecOf(s.Alone(i).Vehicle)); err != nil {
			return nil, err
		}
	}
	return members, nil
}

// WriteFleetCSV is like WriteCSV for each member in turn, with its name in the first column. The other
// columns are those of any member, and are empty where one has no such state or input.
func WriteFleetCSV(w io.Writer, members []*obca.Result, trajectories []obca.Trajectory) error {
	header := []string{vehicleColumn, "t"}
	for _, inputs := range [2]bool{false, true} {
		for _, m := range members {
			names := m.StateNames
			if inputs {
				names = m.InputNames
			}
			header = append(header, slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(header[1:], name) })...)
		}
	}
	if slices.ContainsFunc(trajectories, func(t obca.Trajectory) bool { return len(t.Accelerations) > 0 }) {
		header = append(header, slices.DeleteFunc(slices.Clone(accelerationNames), func(name string) bool { return slices.Contains(header, name) })...)
	}
	rows := [][]string{make([]string, len(header))}
	for i, name := range header {
		rows[0][i] = quoted(name)
	}
	for i, m := range members {
		own := csvRows(m.StateNames, m.InputNames, trajectories[i])
		for _, cells := range own[1:] {
			row := make([]string, len(header))
			row[0] = quoted(cellOf(m.Name))
			for k, name := range own[0] {
				row[1+slices.Index(header[1:], name)] = cells[k]
			}
			rows = append(rows, row)
		}
	}
	out := bufio.NewWriter(w)
	for _, row := range rows {
		_, _ = out.WriteString(strings.Join(row, ",") + "\n") // Flush has the error
	}
	return out.Flush()
}
