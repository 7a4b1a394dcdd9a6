package frontier

type entry struct {
	priority float32
	id       int32
}

// Queue is a binary heap of ids, least priority first. The zero value is empty.
type Queue struct{ heap []entry }

// Reset empties the queue.
func (q *Queue) Reset() { q.heap = q.heap[:0] }

// Len returns the number of entries.
func (q *Queue) Len() int { return len(q.heap) }

// Push adds an id.
func (q *Queue) Push(id int32, priority float64) {
	e := entry{float32(priority), id}
	q.heap = append(Roomy(q.heap, 64), e)
	i := len(q.heap) - 1
	for i > 0 && e.priority < q.heap[(i-1)/2].priority {
		q.heap[i] = q.heap[(i-1)/2]
		i = (i - 1) / 2
	}
	q.heap[i] = e
}

// Pop removes and returns the id of least priority. The queue must not be empty.
func (q *Queue) Pop() int32 {
	heap, n := q.heap, len(q.heap)-1
	id, last := heap[0].id, heap[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && heap[child+1].priority < heap[child].priority {
			child++
		}
		if last.priority <= heap[child].priority {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], q.heap = last, heap[:n]
	return id
}

// Roomy makes room for two more in a slice that is expected to need so many. append would grow a long one by a
// quarter, and so copy it far more often. It would also clear the spare part, whose fresh pages cost nothing
// while they are not touched.
func Roomy[T any](s []T, expected int) []T {
	if len(s)+2 > cap(s) {
		return append(make([]T, 0, max(3*len(s), expected)), s...)
	}
	return s
}
