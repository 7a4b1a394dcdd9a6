package track

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
)

const (
	// wideGap, in seconds or metres, is a step between rows that leaves room for a manoeuvre.
	wideGap = 1
	// blindGap, in seconds, is one in which a vehicle that moves could be anywhere. Times in milliseconds look like this.
	blindGap = 10
	// Between two rows the witness may go farther than the straight line, as at a change of gear: by detourShare
	// of the longest line nearby, and in a heading by mostSwing radians.
	detourShare, mostSwing = 0.6, 0.6
)

// Sparseness returns a fault if the rows lie so far apart that the straight lines, whose report is given,
// do not stand for the vehicle's motion. It is for a track with no other fault.
func (t *Track) Sparseness(ctx context.Context, straight *verify.Report) (*Fault, error) {
	f, p := t.fit, t.fit.poses
	sparse := func(time float64, format string, args ...any) (*Fault, error) {
		k := p.Interval(time)
		text := fmt.Sprintf("the rows at %.2f s and %.2f s are too sparse to tell: ", p.T[k], p.T[k+1]) + fmt.Sprintf(format, args...)
		return &Fault{verify.Fault{Kind: verify.Dynamics, Name: "sparse", Time: p.T[k], Excess: p.T[k+1] - p.T[k], Text: text}, true}, nil
	}
	for k := range len(p.T) - 1 {
		if !p.untimed && p.T[k+1]-p.T[k] >= blindGap && p.apart(p.X[k], p.X[k+1]) > verify.Tolerance {
			return sparse(p.T[k], "the vehicle moves, and could be anywhere in between. Are the times in seconds?")
		}
		if f.strays(k) {
			return sparse(p.T[k], "only a manoeuvre that they do not show leads from one to the other")
		}
	}
	if len(p.T) < 2 {
		return nil, nil
	}
	curved, err := verify.New().Check(ctx, t.World, f.bowed(), verify.Options{Recover: true})
	if err == nil && (curved.Clearance <= 0 || curved.Clearance < min(straight.Clearance, t.World.Margin)-poseTolerance) {
		c := curved.Closest
		return sparse(c.Time, "a straight line between them is clear, but the vehicle's curve has a clearance of about %.3f m from %s", curved.Clearance, c.Name)
	}
	for _, fault := range curved.Faults {
		// The route is the rows' to keep, and the witness has its own tolerance on the states' limits.
		ofRoute := fault.Kind == verify.Start || fault.Kind == verify.Via || fault.Kind == verify.Goal
		ofState := fault.Kind == verify.Limit && f.w.State(fault.Name) >= 0
		if len(straight.Faults) == 0 && !ofRoute && !ofState && fault.Excess > poseTolerance {
			return sparse(fault.Time, "a straight line between them keeps the rules, but on the vehicle's curve %s", fault.Text)
		}
	}
	return nil, err
}

// strays reports whether the witness makes a detour between row k and the next.
func (f *fit) strays(k int) bool {
	p := f.poses
	first, _ := slices.BinarySearch(f.times, p.T[k])
	last, _ := slices.BinarySearch(f.times, p.T[k+1])
	detour := func(states ...int) (length float64) {
		for j := first; j < last; j++ {
			length += distance(f.at(j), f.at(j+1), states)
		}
		return length - distance(f.at(first), f.at(last), states)
	}
	for i, state := range f.w.Model.States {
		if state.Heading && detour(i) > mostSwing {
			return true
		}
	}
	longest := 0.0
	for j := max(k-1, 0); j <= min(k+1, len(p.T)-2); j++ {
		longest = max(longest, distance(p.X[j], p.X[j+1], p.position))
	}
	return detour(p.position...) > 2*poseTolerance+detourShare*longest
}

// bowed returns the straight lines with the witness's curve between each two rows added, so that it meets the rows exactly.
func (f *fit) bowed() traj.Trajectory {
	p := f.poses
	times := slices.Concat(p.T, f.times)
	slices.Sort(times)
	times = slices.Compact(times)
	states := traj.Rows(len(times), f.states)
	witness := func(time float64, state int) float64 {
		knot, share := f.locate(time)
		return f.stateAt(knot, share, state)
	}
	for j, time := range times {
		k := p.Interval(time)
		share := math.Min((time-p.T[k])/(p.T[k+1]-p.T[k]), 1)
		p.Interpolate(time, states[j])
		for i := range states[j] {
			states[j][i] += witness(time, i) - (1-share)*witness(p.T[k], i) - share*witness(p.T[k+1], i)
		}
	}
	return straightLines(times, states)
}
