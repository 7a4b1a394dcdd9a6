package frontier

import (
	"math"
	"slices"
)

// Key names a cell by a 64-bit hash of its coordinates. Two of a million cells share a key in
// fewer than one search in ten million, which costs that search one cell.
type Key uint64

// With returns the key extended by one more coordinate.
func (k Key) With(coordinate int) Key {
	k = (k + Key(coordinate) + 0x9e3779b97f4a7c15) * 0xd6e8feb86659fd93
	return k ^ k>>29
}

// WithFloor returns the key extended by a coordinate measured in cells.
func (k Key) WithFloor(cells float64) Key { return k.With(int(math.Floor(cells))) }

// None is the value of a key that is not in a table.
const None int32 = -1

type slot struct {
	key   Key // 0: vacant
	value int32
}

// Table maps keys to indices, by open addressing. Reset it before its first use.
type Table struct {
	slots, spare []slot
	used         int
}

// Reset empties the table, in a time that does not depend on how large it has been.
func (t *Table) Reset() {
	t.slots, t.used = vacant(t.slots, 256), 0
}

func vacant(slots []slot, n int) []slot {
	slots = slices.Grow(slots[:0], n)[:n]
	clear(slots)
	return slots
}

func (t *Table) find(k Key) *slot {
	mask := len(t.slots) - 1
	for i := int(k>>33) & mask; ; i = (i + 1) & mask {
		if s := &t.slots[i]; s.key == k || s.key == 0 {
			return s
		}
	}
}

// Get returns the key's value, or None.
func (t *Table) Get(k Key) int32 {
	if s := t.find(k | 1); s.key != 0 {
		return s.value
	}
	return None
}

// At returns the place of the key's value, which holds None if the key is new. The pointer is
// valid until the next call.
func (t *Table) At(k Key) *int32 {
	if 2*t.used > len(t.slots) {
		t.grow()
	}
	s := t.find(k | 1)
	if s.key == 0 {
		*s = slot{k | 1, None}
		t.used++
	}
	return &s.value
}

func (t *Table) grow() {
	old := t.slots
	t.slots, t.spare = vacant(t.spare, 2*len(old)), old
	for _, s := range old {
		if s.key != 0 {
			*t.find(s.key) = s
		}
	}
}
