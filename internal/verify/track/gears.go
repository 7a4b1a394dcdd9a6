package track

import (
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// The gears are read from the rows and not from the witness, which is free to rock to and fro within its tolerance.

// run is a stretch of the rows in one gear. It ends at the row that is farthest in that gear.
type run struct {
	gear       float64
	first, end int
}

// progressOf returns how far the reference point has come by each row, with the way in reverse counted negative.
func progressOf(w *world.World, p *poses) []float64 {
	e, progress := w.System.Evaluator(), make([]float64, len(p.X))
	before, now := make([]geom.Pose, len(w.Bodies)), make([]geom.Pose, len(w.Bodies))
	for k, x := range p.X {
		if e.Poses(x, now); k > 0 {
			progress[k] = progress[k-1] + now[0].T.Sub(before[0].T).Dot(now[0].R.X.Add(before[0].R.X).Unit())
		}
		before, now = now, before
	}
	return progress
}

// runsOf begins a run wherever the progress turns back by more than rounding can make it.
func runsOf(progress []float64, firstGear float64) []run {
	const rounding = 1.5 * poseTolerance
	runs := []run{{gear: firstGear}}
	for k, at := range progress {
		r := &runs[len(runs)-1]
		switch gone := at - progress[r.end]; {
		case r.gear == 0 && math.Abs(gone) > rounding:
			r.gear, r.end = math.Copysign(1, gone), k
		case r.gear*gone > 0:
			r.end = k
		case r.gear*gone < -rounding:
			runs = append(runs, run{-r.gear, r.end, k})
		}
	}
	return runs
}

// gearFaults judges the limits on the gears, as far as the rows show them.
func gearFaults(w *world.World, p *poses) (faults []Fault) {
	if !w.LimitsGears() {
		return nil
	}
	limits, progress := &w.Gearbox, progressOf(w, p)
	runs, noted := runsOf(progress, w.FirstGear()), map[string]bool{}
	note := func(name string, row int, excess float64, format string, args ...any) {
		if excess > 0 && !noted[name] {
			text := fmt.Sprintf(format, args...) + fmt.Sprintf(" at %.2f s", p.T[row])
			faults, noted[name] = append(faults, Fault{verify.Fault{Kind: verify.Limit, Name: name, Time: p.T[row], Excess: excess, Text: text}, true}), true
		}
	}
	reversed, most := 0.0, w.MostReverse()+poseTolerance
	for i, r := range runs {
		if r.gear < 0 {
			reversed, most = reversed+progress[r.first]-progress[r.end], most+poseTolerance
			note("max_reverse", r.end, reversed-most, "the vehicle has reversed an estimated %.3g m, over max_reverse of %g m,", reversed, limits.Reverse.Left)
		}
		note("max_gear_changes", r.first, float64(i)-limits.Changes.Most(), "change of gear number %d is over max_gear_changes of %g", i, limits.Changes.Left)
		if stood := longestStand(p.T, progress, r.first); i > 0 && !p.untimed {
			note("gear_change_time", r.first, limits.Pause-stood, "the vehicle stands for at most %.3g s, less than its gear_change_time of %g s, to change gear", stood, limits.Pause)
		}
	}
	return faults
}

// longestStand is the seconds between the last row before one, and the first after it, that are clearly elsewhere.
func longestStand(times, progress []float64, row int) float64 {
	first, last := row, row
	for first > 0 && math.Abs(progress[first]-progress[row]) <= poseTolerance {
		first--
	}
	for last+1 < len(times) && math.Abs(progress[last]-progress[row]) <= poseTolerance {
		last++
	}
	return times[last] - times[first]
}
