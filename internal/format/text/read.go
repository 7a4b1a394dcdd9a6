package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// ReadFile reads a file of at most limit bytes. Its error does not name the file.
func ReadFile(path string, limit int) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, Cause(err)
	}
	defer f.Close()
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, Cause(err)
	case info.IsDir():
		return nil, errors.New("this is a folder, not a file")
	case info.Size() > int64(limit):
		return nil, TooLarge(limit)
	}
	return read(f, int(info.Size()), limit)
}

// ReadAll reads a stream of at most limit bytes.
func ReadAll(r io.Reader, limit int) ([]byte, error) { return read(r, 0, limit) }

func read(r io.Reader, expected, limit int) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(r, int64(limit)+1)); err != nil {
		return nil, Cause(err)
	}
	if buffer.Len() > limit {
		return nil, TooLarge(limit)
	}
	return buffer.Bytes(), nil
}

// TooLarge is the error for an input of more than limit bytes.
func TooLarge(limit int) error {
	return fmt.Errorf("larger than the limit of %d MiB", limit>>20)
}

// Cause strips the operation and the paths from an error of package os.
func Cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
