package bench

import (
	"os"
	"syscall"
)

// peakMB is an upper bound: a child starts with its parent's peak as its own.
// So processes are measured before this one grows.
func peakMB(p *os.ProcessState) float64 {
	return float64(p.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
}
