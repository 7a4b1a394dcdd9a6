package track

import (
	"math"

	"github.com/obca/obca/internal/verify"
)

// sighting is one number that the motion must meet, at a share of the way through an interval.
type sighting struct {
	knot, state             int
	share, value, tolerance float64
}

// sightRows takes in the states that are given. A heading that is not given is held to the scenario's.
func (f *fit) sightRows() {
	p := f.poses
	for k, x := range p.X {
		knot, share := f.locate(p.T[k])
		for i, state := range f.w.Model.States {
			tolerance := poseTolerance
			switch {
			case !p.given[i] && !state.Heading, p.untimed && !p.placing[i]:
				continue
			case !p.placing[i]:
				tolerance = f.stateTolerance(i)
			case !p.untimed && knot < len(f.travel):
				rate := math.Abs(f.at(knot + 1)[i]-f.at(knot)[i]) / (f.times[knot+1] - f.times[knot])
				tolerance += timeTolerance * min(rate, fastestRounded)
			}
			f.sightings = append(f.sightings, sighting{knot, i, share, x[i], tolerance})
		}
	}
}

// fastestRounded, in m/s or rad/s, keeps a leap from buying itself a wide tolerance.
const fastestRounded = 40

// sightEnds takes the states that are not given from the scenario's start and goal.
func (f *fit) sightEnds() {
	knot, share := f.locate(f.poses.Duration())
	for i := range f.states {
		if !f.fitted(i) {
			continue
		}
		tolerance := f.stateTolerance(i)
		f.sightings = append(f.sightings, sighting{0, i, 0, f.w.Start[i], tolerance})
		if !f.w.Goal.Free[i] {
			f.sightings = append(f.sightings, sighting{knot, i, share, f.w.Goal.State[i], tolerance})
		}
	}
}

// sightWaits holds the vehicle still between two equal rows that lie long apart.
func (f *fit) sightWaits() {
	p := f.poses
	for knot, time := range f.times[:len(f.travel)] {
		k := p.Interval(time)
		for i := range f.states {
			if p.placing[i] && p.given[i] && p.T[k+1]-p.T[k] >= blindGap && p.apart(p.X[k], p.X[k+1]) <= verify.Tolerance {
				f.sightings = append(f.sightings, sighting{knot, i, 0, p.X[k][i], poseTolerance / 10})
			}
		}
	}
}
