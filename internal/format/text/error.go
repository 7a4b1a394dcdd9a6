package text

import (
	"errors"
	"fmt"
	"strconv"
)

// Error is a fault in an input, with as much of its place as is known.
type Error struct {
	File    string
	Line    int    // from 1; 0 if unknown
	Path    string // the key at fault, such as obstacles[2].box.min
	Message string
}

// Errorf returns an Error for a line.
func Errorf(line int, format string, args ...any) error {
	return &Error{Line: line, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string {
	place := e.File
	switch {
	case e.Line > 0 && place != "":
		place += ":" + strconv.Itoa(e.Line)
	case e.Line > 0:
		place = "line " + strconv.Itoa(e.Line)
	}
	message := e.Message
	for _, prefix := range []string{e.Path, place} {
		if prefix != "" {
			message = prefix + ": " + message
		}
	}
	return Plain(message)
}

// InFile returns err as an Error of the named file, unless it names another already.
func InFile(file string, err error) *Error {
	located := Error{Message: err.Error()}
	if e, ok := errors.AsType[*Error](err); ok {
		located = *e
	}
	if located.File == "" {
		located.File = file
	}
	return &located
}
