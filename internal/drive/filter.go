package drive

import (
	"math"
	"slices"
)

// filter is an extended Kalman filter. Beside the state it estimates how the vehicle differs from its model:
//
//	an internal state x reads as (1 + gain)·x + offset,
//	an input u acts as rest + (1 + gain)·(u − rest).
//
// A state is thus what the model needs it to be. If the wheelbase is longer than stated, the steering
// angle is taken to be smaller than it reads.
type filter struct {
	*kinematics
	noise []float64 // the standard deviation of each state's measurement
	// mean holds the state, the inputs' gains, and then a gain and an offset for each internal state.
	mean       []float64
	covariance matrix
	sensor     []int  // the place in mean of each state's gain, or 0 if it has none
	surprised  []bool // whether the state's last measurement was beyond belief

	product          matrix
	before, acting   []float64
	slope, crossTerm []float64
}

// What the filter assumes of a vehicle, as standard deviations and as shares of a variable's scale.
const (
	gainError        = 0.03
	offsetError      = 0.02
	movingOffset     = 0.001 // a wheel at rest reads 0, or very nearly
	calibrationDrift = 0.01  // of these, in a second
	slip             = 0.004 // of a position or a heading, over one vehicle length
	actuationError   = 0.01  // of an internal state, while it changes by its scale
	internalDrift    = 0.003 // of an internal state, in a second
	placeDrift       = 2e-4  // of any other, in a second
	leastNoise       = 1e-4
	unknown          = 1e3 // of a state that has not been measured
	// A measurement this many standard deviations off is an outlier. Two in a row are a jump.
	outlier = 5
)

func newFilter(k *kinematics, noise, x []float64) *filter {
	f := &filter{kinematics: k, noise: noise, sensor: make([]int, k.n), surprised: make([]bool, k.n)}
	size := k.n + k.m
	for i, internal := range k.Internal {
		if internal {
			f.sensor[i], size = size, size+2
		}
	}
	f.mean, f.slope, f.crossTerm = make([]float64, size), make([]float64, size), make([]float64, size)
	f.covariance, f.product = newMatrix(size, size), newMatrix(k.n, size)
	f.before, f.acting = make([]float64, k.n), make([]float64, k.m)
	f.reset(x)
	return f
}

// reset leaves nothing known. x is the guess until something is measured.
func (f *filter) reset(x []float64) {
	clear(f.mean)
	copy(f.mean, x)
	f.covariance.clear()
	f.addCalibrationVariance(1)
	f.forget()
}

func (f *filter) estimate() []float64 { return f.mean[:f.n] }

func (f *filter) deviation(i int) float64 { return math.Sqrt(f.covariance[i][i]) }

// forget makes the state unknown, and keeps the calibration.
func (f *filter) forget() {
	for i := range f.n {
		for j := range f.mean {
			f.covariance[i][j], f.covariance[j][i] = 0, 0
		}
		f.covariance[i][i] = square(unknown * f.Scale[i])
		if f.Internal[i] {
			f.covariance[i][i] = square(f.Scale[i])
		}
	}
}

// addCalibrationVariance adds a share of the first variances, and never goes beyond them.
func (f *filter) addCalibrationVariance(share float64) {
	add := func(at int, deviation float64) {
		f.covariance[at][at] += min(share*square(deviation), max(square(deviation)-f.covariance[at][at], 0))
	}
	for j := range f.m {
		add(f.n+j, gainError)
	}
	for i, at := range f.sensor {
		if at == 0 {
			continue
		}
		add(at, gainError)
		if f.Moving[i] {
			add(at+1, movingOffset*f.Scale[i])
		} else {
			add(at+1, offsetError*f.Scale[i])
		}
	}
}

// inputGain is the factor by which input j acts.
func (f *filter) inputGain(j int) float64 {
	const mostError = 0.5 // a gain near 0 would leave the tracker without control
	return 1 + clamp(f.mean[f.n+j], -mostError, mostError)
}

// effective returns what the input u does.
func (f *filter) effective(u []float64) []float64 {
	for j, rest := range f.Rest {
		f.acting[j] = rest + f.inputGain(j)*(u[j]-rest)
	}
	return f.acting
}

// limits returns the range in which state i both is and reads within its limits.
func (f *filter) limits(i int) (low, high float64) {
	low, high = f.state(i).Limits()
	if at := f.sensor[i]; at > 0 && !f.Moving[i] {
		gain, offset := 1+f.mean[at], f.mean[at+1]
		return max(low, (low-offset)/gain), min(high, (high-offset)/gain)
	}
	return low, high
}

// predict moves the estimate on by some seconds under the input u.
func (f *filter) predict(u []float64, seconds float64) {
	x, n := f.estimate(), f.n
	copy(f.before, x)
	jacobian := f.linearize(x, f.effective(u), seconds)
	for _, row := range jacobian {
		for j, rest := range f.Rest {
			row[n+j] *= u[j] - rest
		}
	}
	// Only the state's rows of the transition differ from the identity's.
	f.product.clear()
	f.product.addProduct(1, jacobian, f.covariance)
	for i, row := range f.product {
		for j, value := range row {
			if j < n {
				value = dot(jacobian[j], row)
			}
			f.covariance[i][j], f.covariance[j][i] = value, value
		}
	}
	lengths := f.apart(x, f.before) / f.Size
	for i, scale := range f.Scale[:n] {
		variance := square(slip)*lengths + square(placeDrift)*seconds
		if f.Internal[i] {
			variance = square(actuationError)*math.Abs(x[i]-f.before[i])/scale + square(internalDrift)*seconds
		}
		f.covariance[i][i] += variance * square(scale)
	}
	f.addCalibrationVariance(square(calibrationDrift) * seconds)
}

// correct takes in a measurement of state i, unless it is an outlier.
func (f *filter) correct(i int, measured float64) (taken bool) {
	clear(f.slope)
	expected := f.mean[i]
	f.slope[i] = 1
	if f.sensor[i] > 0 {
		at := f.sensor[i]
		f.slope[i], f.slope[at], f.slope[at+1] = 1+f.mean[at], f.mean[i], 1
		expected = f.slope[i]*f.mean[i] + f.mean[at+1]
	}
	innovation := measured - expected
	if f.state(i).Heading {
		innovation = math.Remainder(innovation, 2*math.Pi)
	}
	variance := f.innovationVariance(i)
	surprising := square(innovation) > square(outlier)*variance
	if surprising && !f.surprised[i] && f.noise[i] > 0 {
		f.surprised[i] = true
		return false
	}
	f.surprised[i] = surprising
	if surprising {
		f.covariance[i][i] += square(innovation)
		variance = f.innovationVariance(i)
	}
	addScaled(f.mean, innovation/variance, f.crossTerm)
	for j, row := range f.covariance {
		addScaled(row, -f.crossTerm[j]/variance, f.crossTerm)
	}
	f.covariance[i][i] = max(f.covariance[i][i], square(leastNoise*f.Scale[i])/unknown) // against rounding
	return true
}

// innovationVariance also sets crossTerm, the covariance of the mean with the measurement.
func (f *filter) innovationVariance(i int) float64 {
	for j, row := range f.covariance {
		f.crossTerm[j] = dot(row, f.slope)
	}
	return dot(f.slope, f.crossTerm) + square(max(f.noise[i], leastNoise*f.Scale[i]))
}

// alignHeadings turns each heading by whole turns to within π of the first, as a hitch's limit needs.
func (f *filter) alignHeadings() {
	x, lead := f.estimate(), math.NaN()
	for i := range x {
		switch {
		case !f.state(i).Heading:
		case math.IsNaN(lead):
			lead = x[i]
		default:
			x[i] = lead + math.Remainder(x[i]-lead, 2*math.Pi)
		}
	}
}

// cruisingSpread is the spread of the vehicle's corners that the filter settles to at speed, by the end of the delay.
func cruisingSpread(k *kinematics, o Options) float64 {
	const settlingSeconds, mostSteps = 5, 500
	f := newFilter(k, o.Noise, k.cruise)
	for range int(clamp(settlingSeconds/o.Period, 2, mostSteps)) {
		for i, value := range slices.Clone(f.estimate()) {
			f.correct(i, value)
		}
		f.predict(k.Rest, o.Period)
	}
	f.predict(k.Rest, o.Delay)
	return k.spread(f.estimate(), f.covariance)
}
