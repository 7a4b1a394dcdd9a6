package batch

import (
	"errors"
	"os"
)

// OpenOutput opens a file for Resume, or else empties it for Run. It refuses one
// that another batch is writing, as when a scheduler restarts a job that still runs.
func OpenOutput(path string, resume bool) (*os.File, error) {
	access := os.O_WRONLY
	if resume {
		access = os.O_RDWR
	}
	f, err := os.OpenFile(path, os.O_CREATE|access, 0o666)
	if err != nil {
		return nil, err
	}
	if err := claim(f, resume); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func claim(f *os.File, resume bool) error {
	info, err := f.Stat()
	switch {
	case err != nil:
		return err
	case !info.Mode().IsRegular() && resume:
		return errors.New("only a regular file can be resumed")
	case !info.Mode().IsRegular():
		return nil
	case !lock(f):
		return errors.New("another batch is writing it")
	case resume:
		return nil
	}
	return f.Truncate(0)
}
