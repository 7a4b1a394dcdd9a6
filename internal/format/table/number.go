package table

import (
	"fmt"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

// Numbers reads the cells of one table, whose decimal mark settles what a cell
// alone leaves open.
type Numbers struct{ decimalComma bool }

// NumbersOf finds the decimal mark of the given rows: a comma if some cell can
// be read in no other way, and else a point.
func NumbersOf(rows []Row) Numbers {
	for _, row := range rows {
		for _, cell := range row.Cells {
			comma, point := strings.LastIndexByte(cell, ','), strings.LastIndexByte(cell, '.')
			if comma > point && (point >= 0 || !isGrouped(cell, ",")) && LooksNumeric(cell) {
				return Numbers{decimalComma: true}
			}
		}
	}
	return Numbers{}
}

// Read reads one cell.
func (n Numbers) Read(cell string) (float64, error) {
	if !n.decimalComma && !strings.ContainsAny(cell, ", ") {
		return text.Number(cell)
	}
	decimal, group := ".", ","
	if n.decimalComma {
		decimal, group = ",", "."
	}
	whole, fraction, hasFraction := strings.Cut(cell, decimal)
	if isGrouped(whole, " ") {
		group = " "
	}
	if isGrouped(whole, group) {
		if group != " " && !hasFraction {
			return 0, fmt.Errorf("%s is ambiguous: %q may mark decimals or thousands; write numbers with a decimal point only", text.Quote(cell), group)
		}
		whole = strings.ReplaceAll(whole, group, "")
	}
	if hasFraction {
		whole += "." + fraction
	}
	if v, err := text.Number(whole); err == nil {
		return v, nil
	}
	return text.Number(cell) // for an error that quotes the cell as it was written
}

// isGrouped reports whether s is a whole number with a mark between its thousands.
func isGrouped(s, mark string) bool {
	groups := strings.Split(strings.TrimLeft(s, "+-−"), mark)
	for i, g := range groups {
		if g == "" || len(g) > 3 || i > 0 && len(g) < 3 || strings.Trim(g, "0123456789") != "" {
			return false
		}
	}
	return len(groups) > 1 && groups[0][0] != '0'
}
