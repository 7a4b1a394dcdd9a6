//go:build !linux && !darwin

package batch

import "os"

func lock(*os.File) bool { return true }
