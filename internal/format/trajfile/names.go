package trajfile

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

// cellOf spells a member's name for a table, in a way that no other name has. An apostrophe, which
// spreadsheets take to mean text, goes before a name that one would run as a formula or turn into a number or
// a date, or that a reader would trim or take for a comment. What would be lost even so is quoted as in Go.
func cellOf(name string) string {
	first, _ := utf8.DecodeRuneInString(name)
	whole, err := strconv.ParseUint(name, 10, 32)
	_, notNumber := text.Number(name)
	switch {
	case first == '"' || strings.HasSuffix(name, " ") || !utf8.ValidString(name) || strings.ContainsFunc(name, isLost):
		return "'" + strconv.Quote(name)
	case err == nil && strconv.FormatUint(whole, 10) == name:
		return name
	case unicode.IsLetter(first), unicode.IsDigit(first) && notNumber != nil && strings.ContainsFunc(name, unicode.IsLetter):
		return name
	}
	return "'" + name
}

// isLost holds for what a reader of text may change.
func isLost(r rune) bool { return unicode.IsControl(r) || unicode.IsSpace(r) && r != ' ' }

// quoted guards a cell against every separator that a spreadsheet may split at.
func quoted(cell string) string {
	if strings.ContainsAny(cell, ",;|\"\t\r\n") {
		return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return cell
}

// placesByCell tells which member each of a table's cells names. A table that someone else wrote, or that
// has been through a spreadsheet, has the names bare: it is read so if that finds more of the members.
func placesByCell(fleet []scenario.Member, cells map[string]bool) map[string]int {
	spelt, bare := map[string]int{}, map[string]int{}
	for i, m := range fleet {
		if cell := cellOf(m.Name); cells[cell] {
			spelt[cell] = i
		}
		read, _, _ := text.Decode([]byte(m.Name))
		cell := strings.TrimSpace(read)
		if _, taken := bare[cell]; cells[cell] && (!taken || cell == m.Name) {
			bare[cell] = i
		}
	}
	if len(bare) > len(spelt) {
		return bare
	}
	return spelt
}
