package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// postponeFirstCollection lets the heap grow to 32 MB, not 4 MB, before it is first collected. Most plans
// are done by then, and a collection would take the core of their second guess.
func postponeFirstCollection() {
	const firstPercent = 800
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(firstPercent)
		runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
