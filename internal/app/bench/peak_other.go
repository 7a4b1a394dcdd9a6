//go:build !linux

package bench

import (
	"math"
	"os"
)

func peakMB(*os.ProcessState) float64 { return math.NaN() }
