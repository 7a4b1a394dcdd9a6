package track

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// fitted reports whether a state is known only from the witness. A heading that is not given is only assumed.
func (f *fit) fitted(state int) bool {
	return !f.poses.given[state] && !f.poses.untimed && !f.w.Model.States[state].Heading
}

// stateTolerance is how far the witness may miss a value that the scenario gives to a fitted state.
func (f *fit) stateTolerance(state int) float64 { return max(poseTolerance, doubt*f.sizes[state]) }

// passVia holds a witness to what the via points say of the fitted states, such as the speed at a stop line.
// seen is the via points as far as the rows show them, which is the verifier's to judge.
func (f *fit) passVia(ctx context.Context, seen []world.Target) []verify.Fault {
	if !slices.ContainsFunc(f.w.Via, f.namesFitted) {
		return nil
	}
	worst, point, from := miss{}, 0, 0.0
	for i, via := range f.w.Via {
		m, passed := f.bestPassing(&via, &seen[i], from)
		if !passed || ctx.Err() != nil {
			break
		}
		if from = m.time; m.share > worst.share {
			worst, point = m, i
		}
		knot, share := f.locate(m.time)
		for state, free := range via.Free {
			if !free && f.fitted(state) {
				f.sightings = append(f.sightings, sighting{knot, state, share, via.State[state], f.stateTolerance(state)})
			}
		}
	}
	if worst.share <= 1 || len(f.findWitness(ctx)) == 0 { // another witness may do what the first did not
		return nil
	}
	name := f.w.Model.States[worst.state].Name
	text := fmt.Sprintf("via point %d's %s is missed by an estimated %.3g at %.2f s", point+1, name, worst.size, worst.time)
	return []verify.Fault{{Kind: verify.Via, Name: name, Time: worst.time, Excess: worst.size, Text: text}}
}

func (f *fit) namesFitted(via world.Target) bool {
	for state, free := range via.Free {
		if !free && f.fitted(state) {
			return true
		}
	}
	return false
}

// bestPassing looks at the times, from one on, at which the rows meet a via point. It returns the witness's
// miss at the first where that is small enough, or else where it is least.
func (f *fit) bestPassing(via, seen *world.Target, from float64) (best miss, passed bool) {
	knot, _ := f.locate(from)
	for ; knot < max(len(f.travel), 1) && (!passed || best.share > 1); knot++ {
		time, meets := f.meeting(seen, max(f.times[knot], from), f.times[min(knot+1, len(f.travel))])
		if !meets {
			continue
		}
		if m := f.missAt(via, time); !passed || m.share < best.share {
			best, passed = m, true
		}
	}
	return best, passed
}

// meeting finds a time between two near ones at which the straight lines meet a target.
func (f *fit) meeting(target *world.Target, a, b float64) (time float64, meets bool) {
	const narrowings = 40
	x, change := make([]float64, f.states), 0.0
	missAt := func(at float64) float64 {
		f.poses.Interpolate(at, x)
		return verify.Miss(f.w, target, x)
	}
	for k := f.poses.Interval(a); k+1 < len(f.poses.T) && f.poses.T[k] < b; k++ {
		for i, value := range f.poses.X[k+1] {
			change += math.Abs(value - f.poses.X[k][i])
		}
	}
	for i := 0; i < narrowings && missAt(a) > verify.Tolerance; i++ {
		switch third := (b - a) / 3; {
		case missAt(a) > change+verify.Tolerance:
			return 0, false
		case missAt(a+third) < missAt(b-third):
			b -= third
		default:
			a += third
		}
	}
	return a, missAt(a) <= verify.Tolerance
}

// missAt is the witness's worst miss of a via point's fitted states.
func (f *fit) missAt(via *world.Target, time float64) miss {
	worst := miss{time: time}
	knot, share := f.locate(time)
	for state, free := range via.Free {
		size := math.Abs(f.stateAt(knot, share, state) - via.State[state])
		if share := size / f.stateTolerance(state); !free && f.fitted(state) && !(share <= worst.share) {
			worst = miss{state, time, size, share}
		}
	}
	return worst
}
