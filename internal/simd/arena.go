package simd

// Arena hands out zeroed vectors and matrices from a few large allocations,
// which it keeps for the next problem. The zero Arena is ready to use.
type Arena struct {
	chunks        [][]float64
	current, used int
}

const arenaChunk = 1 << 13

// Reset takes back everything that was handed out.
func (a *Arena) Reset() { a.current, a.used = 0, 0 }

// Reserve gives an arena that has never been used so many chunks, and has the system map their pages.
func (a *Arena) Reserve(chunks int) {
	const page = 512 // numbers
	for len(a.chunks) < chunks && a.current+a.used == 0 {
		chunk := make([]float64, arenaChunk)
		for i := 0; i < len(chunk); i += page {
			chunk[i] = 0
		}
		a.chunks = append(a.chunks, chunk)
	}
}

// Vector returns n zeros.
func (a *Arena) Vector(n int) []float64 {
	size := Pad(n)
	for a.current < len(a.chunks) && a.used+size > len(a.chunks[a.current]) {
		a.current, a.used = a.current+1, 0
	}
	if a.current == len(a.chunks) {
		a.chunks = append(a.chunks, make([]float64, max(arenaChunk, size+size/2)))
	}
	v := a.chunks[a.current][a.used : a.used+n : a.used+n]
	a.used += size
	clear(v)
	return v
}

// Matrix returns zeros, with the padding that the kernels need.
func (a *Arena) Matrix(rows, columns int) Matrix {
	return Matrix{Data: a.Vector(Pad(rows) * Pad(columns)), Rows: rows, Stride: Pad(columns)}
}
