package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

const (
	usualIntervals  = 24
	headingPerStep  = 0.3 // rad
	rangePerStep    = 0.5 // of a limited state's range
	stepsPerRun     = 6
	stepsPerRise    = 4 // no shorter steps are of use to a vehicle that responds so slowly
	fewestIntervals = 10
	fewestToMark    = 3 // fewer have too few inputs to reach a pose
	// MostIntervals bounds a program's size.
	MostIntervals = 20000
	// A step is at most this share longer than its neighbour.
	stepGrowth = 0.2
)

// Mesh returns the guess with the knots that a program needs: close together
// where it turns or changes speed, far apart where it cruises, and hardly any
// while it waits. fineness multiplies their number.
func Mesh(w *world.World, e *dynamics.Evaluator, guess traj.Trajectory, fineness float64) traj.Trajectory {
	return Resample(guess, KnotTimes(w, e, guess, fineness))
}

// KnotTimes returns those of Mesh.
func KnotTimes(w *world.World, e *dynamics.Evaluator, guess traj.Trajectory, fineness float64) []float64 {
	waits, moving := make([]bool, len(guess.U)), 0.0
	for k := range waits {
		if waits[k] = Waits(w, e, guess, k) || w.Gearbox.Pause > 0 && slices.Equal(guess.X[k], guess.X[k+1]); !waits[k] {
			moving += guess.T[k+1] - guess.T[k]
		}
	}
	times := []float64{0}
	for first, end := 0, 1; end <= len(waits); end++ {
		if end < len(waits) && waits[end] == waits[first] {
			continue
		}
		leg := traj.Trajectory{T: guess.T[first : end+1], X: guess.X[first : end+1], U: guess.U[first:end]}
		if waits[first] {
			times = append(times, waypointTimes(w, e, leg.X[0], leg.T[0], leg.Duration())...)
		} else {
			for _, k := range guess.Marks {
				if first < k && k < end {
					leg.Marks = append(leg.Marks, k-first)
				}
			}
			if w.StopsAtKnots() {
				leg.Marks = withCusps(w, leg)
			}
			times = appendKnots(times, leg, keptStable(w, e, leg, wantedSteps(w, leg, moving)), fineness)
		}
		times, first = append(times, guess.T[end]), end
	}
	return times
}

// withCusps returns a leg's marks, and its knots at which the gear changes, in order.
func withCusps(w *world.World, leg traj.Trajectory) []int {
	marks, gears := leg.Marks, w.Gears(leg)
	for k := 1; k < len(leg.U); k++ {
		if gears[k] != gears[k+1] {
			marks = append(marks, k)
		}
	}
	slices.Sort(marks)
	return marks
}

// appendKnots appends the times within a leg at which steps of about the wanted lengths end, and those of its marks.
func appendKnots(times []float64, leg traj.Trajectory, steps []float64, fineness float64) []float64 {
	progress := make([]float64, len(leg.T)) // the number of intervals so far
	for i, step := range steps {
		progress[i+1] = progress[i] + (leg.T[i+1]-leg.T[i])/step
	}
	total, from := progress[len(steps)], 0
	n := min(fineness*max(total, fewestIntervals), MostIntervals)
	for _, to := range append(slices.Compact(leg.Marks), len(steps)) {
		share := progress[to] - progress[from]
		pieces := max(math.Ceil(n*(share/total)), fewestToMark)
		for k, i := 1.0, from; k < pieces; k++ {
			target := progress[from] + share*k/pieces
			for progress[i+1] < target {
				i++
			}
			times = append(times, leg.T[i]+(target-progress[i])*steps[i])
		}
		from = to
		if to < len(steps) {
			times = append(times, leg.T[to])
		}
	}
	return times
}

// EvenMesh returns the guess with n equal intervals.
func EvenMesh(guess traj.Trajectory, n int) traj.Trajectory {
	times := make([]float64, n+1)
	for k := range times {
		times[k] = guess.Duration() * float64(k) / float64(n)
	}
	return Resample(guess, times)
}

// Resample interpolates the states at the times, and averages the inputs between them.
// A mark goes to the nearest time.
func Resample(guess traj.Trajectory, times []float64) traj.Trajectory {
	out := traj.New(len(times)-1, len(guess.X[0]), len(guess.U[0]))
	copy(out.T, times)
	for _, mark := range guess.Marks {
		k := out.Interval(guess.T[mark])
		if guess.T[mark] > (times[k]+times[k+1])/2 {
			k++
		}
		out.Marks = append(out.Marks, k)
	}
	for k, time := range times {
		guess.Interpolate(time, out.X[k])
	}
	for k, mean := range out.U {
		from, to := times[k], times[k+1]
		for i := guess.Interval(from); i < len(guess.U) && guess.T[i] < to; i++ {
			share := (min(to, guess.T[i+1]) - max(from, guess.T[i])) / (to - from)
			for j, u := range guess.U[i] {
				mean[j] += share * u
			}
		}
	}
	return out
}

// wantedSteps returns a step length for each of the guess's intervals. The whole motion takes so many seconds.
func wantedSteps(w *world.World, guess traj.Trajectory, seconds float64) []float64 {
	rise := w.Traits.RiseTime
	usual, length := max(seconds/usualIntervals, rise/stepsPerRise), 0.0
	for _, body := range w.Bodies {
		length = max(length, body.Reach)
	}
	steps := make([]float64, len(guess.U))
	for k := range steps {
		span, from, to := guess.T[k+1]-guess.T[k], guess.X[k], guess.X[k+1]
		busy := 0.0 // the intervals that this change deserves
		for i, state := range w.Model.States {
			change := math.Abs(to[i] - from[i])
			low, high := state.Limits()
			if state.Heading {
				busy = max(busy, change/headingPerStep)
			} else if high > low && rise > 0 {
				busy = max(busy, min(change/(rangePerStep*(high-low)), span*stepsPerRise/rise))
			}
		}
		if travel := w.Distance(from, to); travel > 0 && length+rise > 0 {
			busy = max(busy, span/max(span*length/travel, rise))
		}
		steps[k] = usual
		if busy*usual > span {
			steps[k] = span / busy
		}
	}
	if speed := w.Traits.Find(motion.Speed); speed >= 0 && speed < len(w.Start) {
		refineShortRuns(guess, speed, steps, rise/stepsPerRise)
	}
	for k := 1; k < len(steps); k++ {
		steps[k] = min(steps[k], steps[k-1]+stepGrowth*(guess.T[k+1]-guess.T[k-1])/2)
	}
	for k := len(steps) - 2; k >= 0; k-- {
		steps[k] = min(steps[k], steps[k+1]+stepGrowth*(guess.T[k+2]-guess.T[k])/2)
	}
	return steps
}

// refineShortRuns gives each stretch in one gear a few steps, down to the shortest. Shuffling in
// a slot changes no state by much, but needs its knots all the more.
func refineShortRuns(guess traj.Trajectory, speed int, steps []float64, shortest float64) {
	for first, end := 0, 1; end <= len(steps); end++ {
		mean := func(k int) float64 { return guess.X[k][speed] + guess.X[k+1][speed] }
		if end < len(steps) && mean(end)*mean(end-1) > 0 {
			continue
		}
		for step := max((guess.T[end]-guess.T[first])/stepsPerRun, shortest); first < end; first++ {
			if mean(first) != 0 {
				steps[first] = min(steps[first], step)
			}
		}
	}
}
