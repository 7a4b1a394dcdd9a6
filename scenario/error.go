package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/obca/obca/internal/format/text"
)

// Error is why a scenario is invalid. [Load], [Parse] and [Scenario.Validate]
// return it, with as much of the place as they know.
type Error struct {
	File    string
	Line    int    // from 1; 0 if unknown
	Path    string // the key at fault, such as obstacles[2].box.min
	Message string
	Column  int // from 1, of a fault in an expression; 0 if unknown

	expression string // that is at fault
	offset     int    // of the fault in it
}

// Error returns "file:line: path: message", as one line that is safe to print. A known column follows the line.
func (e *Error) Error() string {
	plain := text.Error{File: e.File, Line: e.Line, Path: e.Path, Message: e.Message}
	switch {
	case e.Line > 0 && e.Column > 0 && e.File != "":
		plain.File, plain.Line = fmt.Sprintf("%s:%d:%d", e.File, e.Line, e.Column), 0
	case e.Line > 0 && e.Column > 0:
		plain.File, plain.Line = fmt.Sprintf("line %d, column %d", e.Line, e.Column), 0
	case e.expression != "":
		plain.Message += fmt.Sprintf(" (column %d of the expression)", 1+utf8.RuneCountInString(e.expression[:e.offset]))
	}
	return plain.Error()
}

// findColumn looks for a faulty expression in the source, from its key's line on. It may be folded
// over several lines, so any run of space matches any other.
func (e *Error) findColumn(source string) {
	if strings.TrimSpace(e.expression) == "" || e.Line == 0 {
		return
	}
	start := 0
	for range e.Line - 1 {
		start += strings.IndexByte(source[start:], '\n') + 1
	}
	spaced := func(s string) string { return strings.Join(strings.Fields(regexp.QuoteMeta(s)), `\s+`) }
	key := e.Path[strings.LastIndexByte(e.Path, '.')+1:]
	before, after := spaced(e.expression[:e.offset]), spaced(e.expression[e.offset:])
	pattern, err := regexp.Compile(`(?i:\b` + regexp.QuoteMeta(key) + `)["']?\s*:[\s"'>|+-]*?` + before + `\s*(` + after + `)`)
	if err != nil {
		return
	}
	if found := pattern.FindStringSubmatchIndex(source[start:]); found != nil {
		upTo := source[start : start+found[2]]
		e.Line, e.Column = e.Line+strings.Count(upTo, "\n"), 1+utf8.RuneCountInString(upTo[strings.LastIndexByte(upTo, '\n')+1:])
	}
}

func fault(path, format string, args ...any) *Error {
	return &Error{Path: path, Message: fmt.Sprintf(format, args...)}
}

// under puts a key before the fault's path. Paths are built on the way out, so
// that a valid scenario pays nothing for them.
func (e *Error) under(key string) *Error {
	switch {
	case e == nil:
	case e.Path == "" || e.Path[0] == '[':
		e.Path = key + e.Path
	default:
		e.Path = key + "." + e.Path
	}
	return e
}

func (e *Error) at(index int) *Error {
	if e == nil {
		return nil
	}
	return e.under(fmt.Sprintf("[%d]", index))
}

func inFile(file string, err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		located := *e
		located.File = cmp.Or(e.File, file)
		return &located
	}
	e := text.InFile(file, err)
	return &Error{File: e.File, Line: e.Line, Path: e.Path, Message: e.Message}
}
