package table

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/obca/obca/internal/format/text"
)

// MaxCells limits a table's size.
const MaxCells = 4_000_000

// Row is one line's cells, trimmed, without the empty ones at its end.
type Row struct {
	Line  int
	Cells []string
}

// Table is the rows that are not empty.
type Table []Row

// Parse splits decoded text into cells. Of the separators that the last row of
// numbers holds, it takes the one least likely to be part of a number.
func Parse(source string) (Table, error) {
	return ParseWith(source, SeparatorOf(source))
}

// ParseWith splits decoded text at a given separator.
func ParseWith(source string, separator rune) (Table, error) {
	var t Table
	err := scan(source, separator, MaxCells, func(row Row) error {
		t = append(t, Row{row.Line, slices.Clone(row.Cells)})
		return nil
	})
	return t, err
}

// Scan is ParseWith for a table of any length. A row is valid only during its visit, whose error ends the scan.
func Scan(source string, separator rune, visit func(Row) error) error {
	return scan(source, separator, math.MaxInt, visit)
}

func scan(source string, separator rune, mostCells int, visit func(Row) error) error {
	if separator == ' ' {
		source = squeeze(source)
	}
	if strings.Count(source, "\n")+strings.Count(source, string(separator)) > mostCells {
		return text.Errorf(0, "the table has more than the limit of %d cells", mostCells)
	}
	reader := csv.NewReader(strings.NewReader(source))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.ReuseRecord = separator, -1, true, true
	reader.TrimLeadingSpace = separator != '\t'
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return text.Errorf(0, "invalid CSV: %v", err)
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) == 0 {
			continue
		}
		line, _ := reader.FieldPos(0)
		if err := visit(Row{line, cells}); err != nil {
			return err
		}
	}
}

// SeparatorOf is the one that Parse takes.
func SeparatorOf(source string) rune {
	var last string
	for line := range strings.Lines(source) {
		if line = strings.TrimSpace(line); !strings.HasPrefix(line, "#") && strings.ContainsFunc(line, unicode.IsDigit) {
			last = line
		}
	}
	quoted := false
	bare := strings.Map(func(r rune) rune {
		if quoted = quoted != (r == '"'); quoted {
			return -1
		}
		return r
	}, last)
	for _, separator := range ";\t|, " {
		if strings.ContainsRune(bare, separator) {
			return separator
		}
	}
	return ','
}

// squeeze leaves one space between the words of each line, and none around them.
func squeeze(source string) string {
	var out strings.Builder
	out.Grow(len(source) + 1)
	for line := range strings.Lines(source) {
		gap := ""
		for word := range strings.FieldsSeq(line) {
			out.WriteString(gap)
			out.WriteString(word)
			gap = " "
		}
		out.WriteByte('\n')
	}
	return out.String()
}

// Split parts the rows above the numbers, such as titles, column names and
// units, from the rest. The numbers start at the first row that is more than
// half numbers, so that a row with one bad cell is not lost in silence.
func (t Table) Split() (head, body []Row) {
	first := slices.IndexFunc(t, func(row Row) bool {
		numbers, filled := 0, 0
		for _, cell := range row.Cells {
			if cell != "" {
				filled++
			}
			if LooksNumeric(cell) {
				numbers++
			}
		}
		return 2*numbers > filled && !row.IsComment()
	})
	if first < 0 {
		return t, nil
	}
	return t[:first], WithoutComments(t[first:])
}

// WithoutComments returns the rows that do not start with #.
func WithoutComments(rows []Row) []Row { return slices.DeleteFunc(slices.Clone(rows), Row.IsComment) }

// IsComment tells a comment from a spreadsheet's error value, such as #N/A or #DIV/0!.
func (r Row) IsComment() bool {
	cell := r.Cells[0]
	isError := cell == "#N/A" || strings.HasSuffix(cell, "!") || cell == "#NAME?" || strings.HasPrefix(cell, "###")
	return strings.HasPrefix(cell, "#") && !isError
}

// LooksNumeric accepts every spelling of a number, also those that Numbers refuses.
func LooksNumeric(cell string) bool {
	_, err := text.Number(strings.Map(func(r rune) rune {
		if r == ',' || r == '.' || r == ' ' {
			return -1
		}
		return r
	}, strings.Trim(cell, "()-")))
	return err == nil
}
