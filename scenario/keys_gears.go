package scenario

import (
	"math"

	"github.com/obca/obca/internal/format/tree"
)

var optionalCount = pointerTo(plain((*decoder).wholeNumber, func(n int) tree.Node { return tree.NewNumber(float64(n)) }, func() schema {
	return schema{"type": "integer", "minimum": 0}
}).checked(func(n int) *Error { return checkNotNegative(float64(n)) }))

// gearKeys are those of a route that limit its use of the gears.
func (s *Scenario) gearKeys(w *walk, m *Member) {
	key(w, "max_gear_changes", nullable, ofRoute(w, &s.MaxGearChanges, &m.MaxGearChanges), optionalCount, "At most so many changes between forwards and reverse")
	key(w, "max_reverse", nullable, ofRoute(w, &s.MaxReverse, &m.MaxReverse), optionalSize, "At most so many metres in reverse, in all")
}

// checkGearKeys is for a fleet's own, which no member need use.
func (s *Scenario) checkGearKeys() *Error {
	w := &walk{job: checking}
	s.gearKeys(w, &noMember)
	return w.fault
}

func (v *Vehicle) gearChangeKey(w *walk) {
	key(w, "gear_change_time", optional, &v.GearChangeTime, size, "The seconds that it stands at each change of gear")
}

func (d *decoder) wholeNumber(n *tree.Node) int {
	value := d.Number(n)
	if value != math.Trunc(value) || math.Abs(value) > math.MaxInt32 {
		d.Failf(n, "expected a whole number of at most %d, found %g", math.MaxInt32, value)
		return 0
	}
	return int(value)
}
