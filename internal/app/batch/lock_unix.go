//go:build linux || darwin

package batch

import (
	"errors"
	"os"
	"syscall"
)

// lock reports false if another holds the file. The lock ends with the process,
// however that ends. A file system without locks is no reason to stop.
func lock(f *os.File) bool {
	return !errors.Is(syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
