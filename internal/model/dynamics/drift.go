package dynamics

import "slices"

// drift carries the bound on a Flow's error from piece to piece.
//
// A box serves for a few pieces, by Grönwall's inequality. But a box can only grow, and as fast as the
// quickest mode, even one that dies out. So once it has outgrown the defects, an ellipsoid goes with it.
type drift struct {
	system            *System
	budget            float64
	defect            []float64 // the integral of its size over the piece on trial
	throughout, atEnd []float64 // the box over the last piece, and at its end
	trial, added      []float64
	ellipsoid         *ellipsoid // made when it is first needed
	tracking          bool       // the ellipsoid holds the error
}

func newDrift(s *System) drift {
	row := func() []float64 { return make([]float64, s.states) }
	return drift{system: s, defect: row(), throughout: row(), atEnd: row(), trial: row(), added: row()}
}

func (d *drift) begin(budget float64) {
	d.budget, d.tracking = budget, false
	clear(d.atEnd)
}

// advance bounds the error over a piece and at its end, given the enclosure of the rates along it.
// It reports false, and leaves the error at the end as it was, if the piece is too long for that.
func (d *drift) advance(along *enclosure, h float64) bool {
	const outgrown = 2 // times the budget
	for i := range d.added {
		d.added[i] = d.atEnd[i] + d.defect[i]
	}
	if !gronwall(d.added, h, along.deviate, d.trial, d.throughout) {
		return false
	}
	if !d.tracking && slices.Max(d.throughout) > outgrown*d.budget {
		if d.tracking = true; d.ellipsoid == nil {
			d.ellipsoid = newEllipsoid(d.system)
		}
		d.ellipsoid.surround(d.atEnd)
	}
	d.tracking = d.tracking && d.ellipsoid.advance(d, along, h)
	for i, bound := range d.throughout {
		if d.atEnd[i] = bound; d.tracking {
			d.atEnd[i] = min(bound, d.ellipsoid.halfWidth(i))
		}
	}
	return true
}

// gronwall bounds, over h seconds, an error that has at most added from elsewhere, and that changes no faster than
// growth gives for its size. If added + h·growth(trial) ≤ trial, then the error can never leave that box.
func gronwall(added []float64, h float64, growth func(size []float64) []float64, trial, bound []float64) bool {
	const widening, spareRounds = 1.25, 6
	for i, own := range added {
		trial[i] = widening * own
	}
	// A change passes down a chain of integrators by one state in each round.
	for range len(added) + spareRounds {
		inside := true
		for i, rate := range growth(trial) {
			if bound[i] = added[i] + h*rate; !finite(bound[i]) {
				return false
			}
			if bound[i] > trial[i] {
				trial[i], inside = widening*bound[i], false
			}
		}
		if inside {
			return true
		}
	}
	return false
}
