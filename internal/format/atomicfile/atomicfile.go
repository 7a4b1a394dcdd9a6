package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/obca/obca/internal/format/text"
)

// Check reports why Write could not create the file, and leaves nothing behind.
func Check(path string) error {
	f, _, err := createBeside(path)
	if err == nil {
		err = errors.Join(f.Close(), os.Remove(f.Name()))
	}
	return describe(path, err)
}

// Write gives write a temporary file, and moves that to path if all went well.
// A file that it replaces keeps its permissions, and a symbolic link is followed.
func Write(path string, write func(io.Writer) error) error {
	f, target, err := createBeside(path)
	if err != nil {
		return describe(path, err)
	}
	buffered := bufio.NewWriter(f)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err == nil {
		err = os.Rename(f.Name(), target)
	}
	if err != nil {
		os.Remove(f.Name())
	}
	return describe(path, err)
}

// createBeside creates a file in the target's folder, since a rename is atomic
// only within one file system.
func createBeside(path string) (f *os.File, target string, err error) {
	if target, err = followLinks(path); err != nil {
		return nil, "", err
	}
	old, statErr := os.Stat(target)
	if statErr == nil && !old.Mode().IsRegular() {
		return nil, "", errors.New("it exists and is not a regular file")
	}
	folder, _ := filepath.Split(target)
	f, err = os.OpenFile(fmt.Sprintf("%s.obca-%016x.tmp", folder, rand.Uint64()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, os.ErrNotExist) {
		return nil, "", errors.New("its folder does not exist")
	}
	if err == nil && statErr == nil {
		_ = f.Chmod(old.Mode().Perm()) // not every file system has permissions
	}
	return f, target, err
}

// followLinks returns the name at the end of a chain of symbolic links, which need not exist yet.
func followLinks(path string) (string, error) {
	const mostLinks = 40 // as in Linux
	for range mostLinks {
		next, err := os.Readlink(path)
		if err != nil {
			return path, nil //nolint:nilerr // it is no link
		}
		// Joining would cancel a .. against a folder that may be a link too.
		if folder, _ := filepath.Split(path); !filepath.IsAbs(next) {
			next = folder + next
		}
		path = next
	}
	return "", errors.New("it is a loop of symbolic links")
}

func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, text.Cause(err))
}
