package spawn

// usualStack is about what a plan needs, in bytes.
const usualStack = 24 << 10

// GrowStack makes room for a plan on the goroutine's stack. Left to itself, that doubles several times, deep in
// the calls, and each time the runtime must look up and move every frame.
func GrowStack() { reserve(-1) }

// reserve has a large frame, which it does not touch unless the index is in it.
//
//go:noinline
func reserve(index int) byte {
	if index < 0 {
		return 0
	}
	var frame [usualStack]byte
	frame[index] = 1
	return frame[index/2]
}
