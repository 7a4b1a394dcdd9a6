package avoid

// Pool hands out values that keep their buffers from earlier use.
type Pool[T any] struct {
	items []*T
	used  int
}

const poolChunk = 32

// Next returns a value that is not in use. The caller must initialise it.
func (p *Pool[T]) Next() *T {
	if p.used == len(p.items) {
		chunk := make([]T, poolChunk)
		for i := range chunk {
			p.items = append(p.items, &chunk[i])
		}
	}
	p.used++
	return p.items[p.used-1]
}

// Reset takes back every value.
func (p *Pool[T]) Reset() { p.used = 0 }

// Used is the number of values in use.
func (p *Pool[T]) Used() int { return p.used }
