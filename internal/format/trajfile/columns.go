package trajfile

import (
	"math"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/table"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/model/builtin"
)

// column is where a quantity is in a table, and what turns it into SI units.
type column struct {
	index int
	scale float64
}

// layout has the columns by the names of the vehicle's states and inputs, and t.
type layout map[string]column

func (l layout) has(name string) bool {
	_, given := l[name]
	return given
}

// findColumns also returns the rows of data.
func findColumns(head, body []table.Row, spec builtin.Spec) (layout, []table.Row, error) {
	known := slices.Concat([]string{"t"}, spec.States, spec.Inputs, quaternion)
	at, most := -1, 1 // a title may have one known word in it
	for i, row := range head {
		if found := countKnown(row, known); found > most {
			at, most = i, found
		}
	}
	if at < 0 {
		return byPosition(head, body, spec)
	}
	// Below the names, all but a row of units is data, also where most cells are not numbers.
	header, below, units := head[at], head[at+1:], table.Row{}
	if len(below) > 0 && isUnitsRow(below[0]) {
		below, units = below[1:], below[0]
	}
	body = table.WithoutComments(slices.Concat(below, body))
	if len(body) > 0 && header.Cells[0] == "#" && len(header.Cells) == len(body[0].Cells)+1 {
		header.Cells = header.Cells[1:] // NumPy writes the names as a comment
	}
	columns, err := byName(header, units, known)
	if err != nil {
		return nil, nil, err
	}
	if i := slices.IndexFunc(header.Cells, looksLikeTime); i >= 0 && !columns.has("t") {
		return nil, nil, text.Errorf(header.Line, "there is no column \"t\", but %s may be the time: name it t, or remove it to judge the path alone", text.Quote(header.Cells[i]))
	}
	needed := requiredColumns(spec)[1:] // a path has no times
	for _, name := range needed {
		if !isCustom(spec) && !columns.has(name) && (name != "yaw" || !columns.hasQuaternion(spec)) {
			return nil, nil, text.Errorf(header.Line, "there is no column %q: a %s needs %s", name, spec.Name, text.List(needed, "and"))
		}
	}
	return columns, body, checkWidths(header, body)
}

// isCustom tells a vehicle whose states may come in any order, so that only its equations say which place its bodies.
func isCustom(spec builtin.Spec) bool { return spec.Build == nil }

// looksLikeTime keeps a motion whose times have an unknown name from passing as a path, with no speed judged.
func looksLikeTime(name string) bool {
	name = text.Keyword(name)
	return slices.ContainsFunc([]string{"time", "stamp", "sec", "clock", "elapsed", "duration", "(s)", "[s]"}, func(word string) bool { return strings.Contains(name, word) }) ||
		slices.Contains([]string{"dt", "ts", "tt"}, name) || strings.HasPrefix(name, "t_")
}

// requiredColumns are the time, the position and, in the plane, the heading.
func requiredColumns(spec builtin.Spec) []string {
	return slices.Concat([]string{"t"}, spec.States[:min(3, len(spec.States))])
}

// checkWidths refuses more cells than names, as decimal commas among commas give.
func checkWidths(header table.Row, body []table.Row) error {
	if len(body) == 0 {
		return text.Errorf(header.Line, "there are no rows below the column names")
	}
	for _, row := range body {
		if len(row.Cells) > len(header.Cells) {
			return text.Errorf(row.Line, "the row has %d cells, but only %d columns have names", len(row.Cells), len(header.Cells))
		}
	}
	return nil
}

// byPosition reads a table with no names as the time and the first states.
func byPosition(head, body []table.Row, spec builtin.Spec) (layout, []table.Row, error) {
	required := requiredColumns(spec)
	if len(body) == 0 {
		return nil, nil, text.Errorf(0, "found no rows of numbers: expected a result in JSON, or a CSV with the columns %s", strings.Join(required, ", "))
	}
	if n := len(head); n > 0 && len(head[n-1].Cells) >= len(required) && len(table.WithoutComments(head[n-1:])) > 0 {
		return nil, nil, text.Errorf(head[n-1].Line, "these are not column names that a %s has: expected %s", spec.Name, text.List(required, "and"))
	}
	for _, row := range body {
		if len(row.Cells) != len(required) {
			return nil, nil, text.Errorf(row.Line, "the row has %d cells: without a row of column names, expected just %s", len(row.Cells), text.List(required, "and"))
		}
	}
	columns := layout{}
	for i, name := range required {
		columns[name] = column{i, 1}
	}
	return columns, body, nil
}

func byName(header, units table.Row, known []string) (layout, error) {
	columns := layout{}
	for i, cell := range header.Cells {
		name, unit := parseHeading(cell, known)
		if name == "" {
			continue
		}
		if i < len(units.Cells) && unit == "" {
			unit = bareUnit(units.Cells[i])
		}
		scale, ok := unitScale(unit)
		if !ok {
			return nil, text.Errorf(header.Line, "column %d (%s) has the unknown unit %s: use metres, seconds and radians", i+1, name, text.Quote(unit))
		}
		if first, twice := columns[name]; twice {
			return nil, text.Errorf(header.Line, "columns %d and %d both give %s: remove or rename one", first.index+1, i+1, name)
		}
		columns[name] = column{i, scale}
	}
	return columns, nil
}

func countKnown(row table.Row, known []string) (count int) {
	for _, cell := range row.Cells {
		if name, _ := parseHeading(cell, known); name != "" {
			count++
		}
	}
	return count
}

// parseHeading reads "x", "X (m)", "yaw[deg]" or "time_s". The name is "" if it is not known.
func parseHeading(cell string, known []string) (name, unit string) {
	if own := ownName(strings.TrimSpace(strings.TrimLeft(cell, "#% ")), known); own != "" {
		return own, ""
	}
	name = strings.TrimLeft(text.Keyword(cell), "#% ")
	if i := strings.IndexAny(name, "([/"); i > 0 {
		name, unit = strings.TrimSpace(name[:i]), bareUnit(strings.TrimPrefix(name[i:], "/"))
	}
	name = strings.ReplaceAll(name, " ", "_")
	if own := ownName(name, known); own != "" {
		return own, unit
	}
	name = withoutMessagePath(name)
	if i := strings.LastIndexByte(name, '_'); i > 0 && unit == "" {
		if _, ok := unitScale(name[i+1:]); ok {
			name, unit = name[:i], name[i+1:]
		}
	}
	if own := ownName(name, known); own != "" {
		return own, unit
	}
	switch name {
	case "time", "timestamp", "stamp", "relative_time":
		name = "t"
	case "heading", "theta", "psi":
		name = "yaw"
	}
	if !slices.Contains(known, name) {
		return "", ""
	}
	return name, unit
}

// ownName returns the known name that is spelt so, or else so but for letter case, or "".
// It goes before any alias or unit, since a custom vehicle may call a state theta or v_m.
func ownName(name string, known []string) string {
	if slices.Contains(known, name) {
		return name
	}
	if i := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) }); i >= 0 {
		return known[i]
	}
	return ""
}

// withoutMessagePath reads the names in a table of ROS poses, such as field.pose.orientation.x or quat_x.
func withoutMessagePath(name string) string {
	words := strings.FieldsFunc(name, func(c rune) bool { return c == '.' || c == '_' })
	if len(words) < 2 {
		return name
	}
	switch holder, last := words[len(words)-2], words[len(words)-1]; {
	case len(last) == 1 && slices.Contains([]string{"orientation", "rotation", "quaternion", "quat", "q"}, holder):
		return "q" + last
	case len(last) == 1 && (holder == "position" || holder == "translation"):
		return last
	}
	return name
}

func bareUnit(cell string) string { return strings.Trim(text.Keyword(cell), "()[] ") }

func isUnitsRow(row table.Row) bool {
	return !slices.ContainsFunc(row.Cells, table.LooksNumeric) && slices.ContainsFunc(row.Cells, func(cell string) bool {
		_, known := unitScale(bareUnit(cell))
		return known && cell != ""
	})
}

// unitScale is the size of a unit in metres, seconds and radians.
func unitScale(unit string) (float64, bool) {
	for _, perSecond := range []string{"/s", "/s2", "/s^2", "/s²"} {
		unit = strings.TrimSuffix(unit, perSecond)
	}
	switch unit {
	case "", "-", "m", "s", "sec", "seconds", "rad", "radians", "mps":
		return 1, true
	case "deg", "degrees", "°":
		return math.Pi / 180, true
	case "km/h":
		return 1 / 3.6, true
	case "cm":
		return 1e-2, true
	case "mm", "ms":
		return 1e-3, true
	case "us", "µs":
		return 1e-6, true
	case "ns":
		return 1e-9, true
	}
	return 0, false
}
