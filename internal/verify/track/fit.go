package track

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// The tolerances of a witness.
const (
	// poseTolerance, in metres or radians, is how far it may miss a row: twice the rounding of two decimals.
	poseTolerance = 0.01
	// timeTolerance, in seconds, is the rounding of a row's time, which a fast vehicle turns into a distance.
	timeTolerance = 0.005
	// doubt is the share of a limit by which it may exceed that limit.
	doubt = 0.05
	// leak is how far each state may depart from the equations in a second, in its own unit.
	leak = 1e-3
	// slipShare of the way travelled is allowed in the position besides, for planners that integrate by Euler's method.
	slipShare = 0.02
)

// The witness's knots.
const (
	shortestStep = 0.02  // seconds; rows that are closer share an interval
	usualStep    = 0.034 // seconds; the inputs can switch between rows a tenth of a second apart
	mostPieces   = 16    // between two rows
	spareKnots   = 20_000
	// A path without times is driven at so many seconds to the metre that no limit on a rate matters.
	crawl = 50
	// The witness may then go only this much faster than the lines, or it would shunt its way round any bend.
	mostPace = 1.2
)

// fit is the least-squares problem for a motion through the poses. Each residual is in units of its tolerance.
type fit struct {
	w             *world.World
	poses         *poses
	evaluator     *dynamics.Evaluator
	states, width int     // width is states and inputs
	tempo         float64 // the fit's seconds to one of the poses'

	times     []float64 // of the knots, on the poses' clock
	z         []float64 // width for each knot
	sightings []sighting
	travel    []float64 // for each interval, in metres
	steps     []int     // for each interval, those of its integration
	limits    []limit   // those of the system, then those of the inputs, and for a path that on the pace
	rates     []float64 // scratch
	sizes     []float64 // for each state and input

	rules
	looseness float64 // multiplies the equations' tolerance in the present round

	// The linearisation: the equations without and with the limits, and each limit at each knot.
	smooth, equations        *normalEquations
	limitValues, limitSlopes []float64
}

type limit struct {
	dynamics.Limit
	doubt      float64
	atTheStart float64 // a value that is allowed at first; NaN if none
	judged     bool    // elsewhere, so that the witness need not keep it
}

func newFit(w *world.World, p *poses) *fit {
	f := &fit{w: w, poses: p, evaluator: w.System.Evaluator(), states: len(w.Start), width: len(p.given), tempo: 1}
	for _, v := range slices.Concat(w.Model.States, w.Model.Inputs) {
		f.sizes = append(f.sizes, sizeOf(v.Limits()))
	}
	if p.untimed {
		f.tempo = crawl
	}
	f.rates = make([]float64, f.states)
	f.setLimits()
	f.placeKnots()
	f.smooth, f.equations = newNormalEquations(len(f.z), f.width+f.states), newNormalEquations(len(f.z), f.width+f.states)
	f.limitValues, f.limitSlopes = make([]float64, len(f.times)*len(f.limits)), make([]float64, len(f.z)*len(f.limits))
	f.sightRows()
	if !p.untimed {
		f.sightEnds()
		f.sightWaits()
	}
	return f
}

// sizeOf is the largest finite magnitude among a range's ends, or 0.
func sizeOf(low, high float64) (size float64) {
	for _, end := range [2]float64{low, high} {
		if !math.IsInf(end, 0) {
			size = max(size, math.Abs(end))
		}
	}
	return size
}

func (f *fit) setLimits() {
	// A constraint has no stated size. How far it is from its bound with everything at zero is as a rule its limit.
	depths := slices.Clone(f.evaluator.Limited(make([]float64, f.states), f.restingInputs()))
	for i, l := range f.w.System.Limits() {
		size := max(sizeOf(l.Low, l.High), l.Size)
		if l.State < 0 && !notFinite(depths[i]) {
			size = max(size, math.Abs(depths[i]))
		}
		f.limits = append(f.limits, limit{l, max(doubt*size, verify.Tolerance), math.NaN(), f.poses.decides(f.w.System.Reads(dynamics.Limited, i))})
	}
	for _, o := range f.evaluator.Overruns(f.w.Start) {
		if o.Recoverable() {
			f.limits[o.Limit].atTheStart = o.Value
		}
	}
	for i, input := range f.w.Model.Inputs {
		low, high := input.Limits()
		l := dynamics.Limit{Name: input.Name, Low: low, High: high, State: f.states + i}
		f.limits = append(f.limits, limit{l, max(doubt*sizeOf(low, high), verify.Tolerance), math.NaN(), false})
	}
	if f.poses.untimed {
		f.limits = append(f.limits, limit{dynamics.Limit{High: mostPace}, 2 * doubt, math.NaN(), true})
	}
}

func (f *fit) restingInputs() (u []float64) {
	for _, input := range f.w.Model.Inputs {
		u = append(u, input.Rest)
	}
	return u
}

func (f *fit) placeKnots() {
	p := f.poses
	f.times = []float64{0}
	for last, k := 0, 1; k < len(p.T); k++ {
		from, time := p.T[last], p.T[k]
		if min(time-from, p.Duration()-time) < shortestStep && k+1 < len(p.T) && !p.turnsBack(last, k+1) {
			continue
		}
		last = k
		pieces := math.Floor(min(math.Ceil((time-from)/usualStep), mostPieces, 1+spareKnots/float64(len(p.T))))
		for i := 1.0; i < pieces; i++ {
			f.times = append(f.times, from+(time-from)*i/pieces)
		}
		f.times = append(f.times, time)
	}
	f.z = make([]float64, len(f.times)*f.width)
	f.guess(0)
	for k := range len(f.times) - 1 {
		f.travel = append(f.travel, distance(f.at(k), f.at(k+1), p.position))
	}
	f.steps = slices.Repeat([]int{1}, len(f.travel))
}

// seconds is the length of an interval on the witness's clock.
func (f *fit) seconds(knot int) float64 { return f.tempo * (f.times[knot+1] - f.times[knot]) }

func (f *fit) at(knot int) []float64 { return f.z[knot*f.width:][:f.width] }

// guess starts from the straight lines. The limited states that the rows do not show lie at a share
// of their upper limit, or of their lower one if the share is negative.
func (f *fit) guess(share float64) {
	rest := f.restingInputs()
	for k, time := range f.times {
		z := f.at(k)
		f.poses.Interpolate(time, z)
		copy(z[f.states:], rest)
		for _, l := range f.w.System.Limits() {
			if i := l.State; i >= 0 && !f.poses.given[i] {
				if z[i] = max(share*l.High, share*l.Low) * math.Copysign(1, share); notFinite(z[i]) {
					z[i] = 0
				}
			}
		}
	}
}

// locate finds a time among the knots.
func (f *fit) locate(time float64) (knot int, share float64) {
	knot = traj.Trajectory{T: f.times}.Interval(time)
	if knot+1 < len(f.times) && f.times[knot+1] > f.times[knot] {
		share = (time - f.times[knot]) / (f.times[knot+1] - f.times[knot])
	}
	return knot, share
}

// stateAt interpolates one state of the motion.
func (f *fit) stateAt(knot int, share float64, state int) float64 {
	if share == 0 {
		return f.at(knot)[state]
	}
	return (1-share)*f.at(knot)[state] + share*f.at(knot + 1)[state]
}

// leakAllowed is the tolerance of a state's equation over an interval.
func (f *fit) leakAllowed(knot, state int, looseness float64) float64 {
	allowed := looseness * leak * max(1, f.sizes[state]) * max(f.times[knot+1]-f.times[knot], shortestStep)
	if slices.Contains(f.poses.position, state) {
		allowed += f.slip * f.travel[knot]
	}
	return allowed
}

// over is how far a value lies beyond its limit, with a sign, or 0.
func (l *limit) over(value, time float64) float64 {
	low, high := l.Low, l.High
	if time < dynamics.RecoveryTime && !math.IsNaN(l.atTheStart) {
		low, high = min(low, l.atTheStart), max(high, l.atTheStart)
	}
	return value - max(low, min(value, high))
}

// predict writes where the knot's variables z lead, and then the value of each limit.
func (f *fit) predict(knot int, z, out []float64) {
	x, u := z[:f.states], z[f.states:]
	if knot < len(f.travel) {
		f.evaluator.Advance(x, u, f.seconds(knot), f.steps[knot], out)
	}
	copy(out[f.states+copy(out[f.states:], f.evaluator.Limited(x, u)):], u)
	if f.poses.untimed {
		out[len(out)-1] = f.pace(knot, x, u)
	}
}

// pace is the speed at a knot, as a share of that along the lines beside it.
func (f *fit) pace(knot int, x, u []float64) float64 {
	lines := 0.02 // in effect standing, where a usual value is 1
	for k := max(knot-1, 0); k <= min(knot, len(f.travel)-1); k++ {
		lines = max(lines, f.travel[k]/(f.times[k+1]-f.times[k]))
	}
	f.evaluator.Derivative(x, u, f.rates)
	speed := 0.0
	for _, i := range f.poses.position {
		speed = math.Hypot(speed, f.rates[i])
	}
	return speed * f.tempo / lines
}

// estimates returns the states and inputs that were not given.
func (f *fit) estimates() []Estimate {
	estimates := []Estimate{}
	for i, v := range slices.Concat(f.w.Model.States, f.w.Model.Inputs) {
		if i >= f.states || !f.poses.given[i] {
			e := Estimate{Name: v.Name, T: f.times}
			for k := range f.times {
				e.Values = append(e.Values, f.at(k)[i])
			}
			estimates = append(estimates, e)
		}
	}
	return estimates
}

// completeAttitude gives the poses the tilt that the witness needs, where they have none. The first is the start's.
func (f *fit) completeAttitude() {
	p := f.poses
	for i, state := range f.w.Model.States {
		for k := 1; k < len(p.X) && p.placing[i] && !p.given[i] && !state.Heading; k++ {
			knot, share := f.locate(p.T[k])
			p.X[k][i] = f.stateAt(knot, share, i)
		}
	}
}
