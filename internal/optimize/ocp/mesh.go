package ocp

import (
	"math"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

const (
	usualIntervals  = 26
	headingPerStep  = 0.3 // rad
	rangePerStep    = 0.8 // of half a limited state's range
	stepsPerRun     = 6
	stepsPerRise    = 4 // no shorter steps are of use to a vehicle that responds so slowly
	fewestIntervals = 10
	// MostIntervals bounds a program's size.
	MostIntervals = 20000
	// A step is at most this share longer than its neighbour.
	stepGrowth = 0.4
)

// Mesh returns the guess with the knots that a program needs: close together
// where it turns or changes speed, and far apart where it cruises. fineness
// multiplies their number.
func Mesh(w *world.World, e *dynamics.Evaluator, guess traj.Trajectory, fineness float64) traj.Trajectory {
	steps := wantedSteps(w, guess, RiseTime(w, e))
	progress := make([]float64, len(guess.T)) // the number of intervals so far
	for i, step := range steps {
		progress[i+1] = progress[i] + (guess.T[i+1]-guess.T[i])/step
	}
	total := progress[len(steps)]
	n := int(min(math.Ceil(fineness*max(total, fewestIntervals)), MostIntervals))
	times, i := make([]float64, n+1), 0
	for k := 1; k < n; k++ {
		target := total * float64(k) / float64(n)
		for progress[i+1] < target {
			i++
		}
		times[k] = guess.T[i] + (target-progress[i])*steps[i]
	}
	times[n] = guess.Duration()
	return Resample(guess, times)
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
func Resample(guess traj.Trajectory, times []float64) traj.Trajectory {
	out := traj.New(len(times)-1, len(guess.X[0]), len(guess.U[0]))
	copy(out.T, times)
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

// RiseTime is how long the slowest limited state takes to cross half its range
// under full input, or 0 if the inputs drive none.
func RiseTime(w *world.World, e *dynamics.Evaluator) (slowest float64) {
	model := w.Model
	if w.Drive.Accel > 0 { // a flyer's inputs drive its attitude, but its velocity is far slower
		low, high := model.States[w.State("vx")].Limits()
		return (high - low) / 2 / w.Drive.Accel
	}
	u, rates, fastest := make([]float64, len(model.Inputs)), make([]float64, len(model.States)), make([]float64, len(model.States))
	for pushed, input := range model.Inputs {
		for i := range u {
			u[i] = model.Inputs[i].Rest
		}
		e.Derivative(w.Start, u, rates)
		resting := append([]float64(nil), rates...)
		u[pushed] += halfRange(input.Limits())
		e.Derivative(w.Start, u, rates)
		for i, rate := range rates {
			fastest[i] = max(fastest[i], math.Abs(rate-resting[i]))
		}
	}
	for i, state := range model.States {
		if low, high := state.Limits(); fastest[i] > 0 && !math.IsInf(high-low, 0) {
			slowest = max(slowest, (high-low)/2/fastest[i])
		}
	}
	return slowest
}

// wantedSteps returns a step length for each of the guess's intervals.
func wantedSteps(w *world.World, guess traj.Trajectory, rise float64) []float64 {
	usual, length := max(guess.Duration()/usualIntervals, rise/stepsPerRise), 0.0
	for _, body := range w.Bodies {
		length = max(length, body.Reach)
	}
	steps := make([]float64, len(guess.U))
	for k := range steps {
		span, from, to := guess.T[k+1]-guess.T[k], guess.X[k], guess.X[k+1]
		busy, travel := 0.0, 0.0 // the intervals that this change deserves
		for i, state := range w.Model.States {
			change := math.Abs(to[i] - from[i])
			if low, high := state.Limits(); state.Heading {
				busy = max(busy, change/headingPerStep)
			} else if high > low && rise > 0 {
				busy = max(busy, min(change/(rangePerStep*(high-low)/2), span*stepsPerRise/rise))
			}
		}
		for _, i := range w.Position {
			travel += (to[i] - from[i]) * (to[i] - from[i])
		}
		if travel > 0 && length+rise > 0 {
			busy = max(busy, span/max(span*length/math.Sqrt(travel), rise))
		}
		if steps[k] = usual; busy*usual > span {
			steps[k] = span / busy
		}
	}
	if speed := w.State("speed"); speed >= 0 {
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
