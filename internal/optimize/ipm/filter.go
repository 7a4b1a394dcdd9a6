package ipm

// filter remembers pairs of violation and barrier cost that later points must
// improve on in one or the other.
type filter struct {
	entries [64]struct{ violation, cost float64 }
	added   int
	// No point may exceed ceiling. Below floor a point counts as feasible,
	// and a descent step must lower the cost.
	ceiling, floor float64
}

func (f *filter) reset(violation float64) {
	f.ceiling, f.floor = 10*max(1, violation), 1e-4*max(1, violation)
	f.clear()
}

func (f *filter) clear() { f.added = 0 }

// add overwrites the oldest entry when the filter is full.
func (f *filter) add(violation, cost float64) {
	e := &f.entries[f.added%len(f.entries)]
	e.violation, e.cost = violation, cost
	f.added++
}

func (f *filter) admits(violation, cost float64) bool {
	for _, e := range f.entries[:min(f.added, len(f.entries))] {
		if violation >= e.violation && cost >= e.cost {
			return false
		}
	}
	return violation <= f.ceiling
}
