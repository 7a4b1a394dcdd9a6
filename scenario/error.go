package scenario

import (
	"errors"
	"fmt"

	"github.com/obca/obca/internal/format/text"
)

// Error is why a scenario is invalid. [Load], [Parse] and [Scenario.Validate]
// return it, with as much of the place as they know.
type Error struct {
	File    string
	Line    int    // from 1; 0 if unknown
	Path    string // the key at fault, such as obstacles[2].box.min
	Message string
}

// Error returns "file:line: path: message", as one line that is safe to print.
func (e *Error) Error() string { return (*text.Error)(e).Error() }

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
		err = (*text.Error)(e)
	}
	return (*Error)(text.InFile(file, err))
}
