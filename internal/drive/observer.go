package drive

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// observer keeps the clock. It feeds the filter whatever arrives, and remembers the inputs on their way.
type observer struct {
	*filter
	period, delay float64

	now        float64 // the time of the latest step
	filtered   float64 // the time of the filter's estimate
	stamp      float64 // the latest measurement's time, as the caller gave it
	fresh      float64 // the latest of those that was in order
	clockShift float64 // from the caller's times to ours, once its clock has been set back
	lastSeen   float64 // when a state was last measured
	incomplete bool    // whether the latest step left part of the vehicle's place unmeasured
	begun      bool
	sent       []sentInput // by time; the first is in force at the filter's time
}

type sentInput struct {
	from  float64
	input []float64
}

const (
	// A step more than this many periods after the last has missed one.
	missedPeriod = 1.5
	// The vehicle brakes after so many seconds, and at least so many periods, with no measurement at all.
	blindSeconds, blindPeriods = 0.5, 3
	// Over a longer gap, in those times, a prediction is worth nothing.
	longestGap = 4
	// largestValue is the limit on a measurement's size, as on a scenario's numbers.
	largestValue = 1e12
)

// IsReading tells whether a measured value counts as given.
func IsReading(value float64) bool { return math.Abs(value) <= largestValue }

// timeout is how long, in seconds, the vehicle drives on without a measurement.
func (o *observer) timeout() float64 { return max(blindSeconds, blindPeriods*o.period) }

// observe takes in a measurement, which has NaN for what is missing, and says what was wrong with it.
func (o *observer) observe(t float64, measured []float64) (warnings []string) {
	warning, usable := o.tick(t)
	if warning != "" {
		warnings = append(warnings, warning)
	}
	o.incomplete = !usable
	if !usable {
		// The filter stays behind, in case the next measurement is in order again.
		o.catchUp(o.now - longestGap*o.timeout())
		return warnings
	}
	o.catchUp(o.now)
	wasLost := o.lost()
	var missing, impossible, outliers []string
	for i, value := range measured {
		switch {
		case !IsReading(value):
			missing, o.incomplete = append(missing, o.state(i).Name), o.incomplete || !o.Internal[i]
		case !o.possible(i, value):
			impossible = append(impossible, o.state(i).Name)
		case !o.correct(i, value):
			outliers = append(outliers, o.state(i).Name)
		default:
			o.lastSeen = o.now
		}
	}
	if wasLost {
		o.alignHeadings()
	}
	warn := func(what string, names []string) {
		if names != nil {
			warnings = append(warnings, what+": "+strings.Join(names, ", "))
		}
	}
	warn("missing or not finite, so predicted", missing)
	warn("far beyond its limit, so predicted", impossible)
	warn("too far from the prediction, so left out once", outliers)
	return warnings
}

// possible tells whether state i could read so, even on a vehicle that has run away.
func (o *observer) possible(i int, value float64) bool {
	const scalesBeyond = 2
	low, high := o.state(i).Limits()
	beyond := scalesBeyond*o.Scale[i] + outlier*o.noise[i]
	return !o.Internal[i] || value >= low-beyond && value <= high+beyond
}

// tick sets the clock. A step whose time is of no use is taken to come one period after the last.
func (o *observer) tick(t float64) (warning string, usable bool) {
	previous, valid := o.stamp, IsReading(t)
	if valid {
		o.stamp = t
	}
	switch {
	case !valid:
		warning = "the time is not finite"
	case !o.begun:
		o.begun, o.now, o.filtered, o.fresh, o.lastSeen, o.sent = true, t, t, t, t, nil
		return "", true
	case t > o.fresh:
		gap := t + o.clockShift - o.now
		o.now, o.fresh = max(t+o.clockShift, o.filtered), t
		if gap > missedPeriod*o.period {
			warning = fmt.Sprintf("%.3g s have passed since the last step, but the period is %g s", gap, o.period)
		}
		if gap > longestGap*o.timeout() {
			o.filtered = o.now
			o.forget()
		}
		return warning, true
	case t > previous && o.now-o.lastSeen > o.timeout():
		o.now += o.period
		o.fresh, o.clockShift = t, o.now-t
		return "the clock has been set back: times now count from this measurement", true
	case t == o.fresh:
		warning = fmt.Sprintf("the measurement at %g s is repeated", t)
	default:
		warning = fmt.Sprintf("the measurement at %g s is late: there has been one at %g s", t, o.fresh)
	}
	o.now += o.period
	return warning + ", so the state is predicted", false
}

// catchUp moves the filter on to a time, and drops the inputs that are over by then.
func (o *observer) catchUp(until float64) {
	o.replay(until, o.predict)
	o.filtered = max(o.filtered, until)
	for len(o.sent) > 1 && o.sent[1].from <= o.filtered {
		o.sent = slices.Delete(o.sent, 0, 1)
	}
}

// replay visits the inputs in force from the filter's time on. Each is taken to be held until the next.
func (o *observer) replay(until float64, visit func(u []float64, seconds float64)) {
	at, input := o.filtered, o.Rest
	for _, next := range o.sent {
		if end := min(next.from, until); end > at {
			visit(input, end-at)
			at = end
		}
		if next.from < until {
			input = next.input
		}
	}
	if until > at {
		visit(input, until-at)
	}
}

// effect is the time at which this step's input takes effect.
func (o *observer) effect() float64 { return o.now + o.delay }

// ahead returns the state that is expected by then.
func (o *observer) ahead() []float64 {
	x := slices.Clone(o.estimate())
	o.replay(o.effect(), func(u []float64, seconds float64) { o.advance(x, o.effective(u), seconds) })
	if !finite(dot(x, x) + dot(o.mean, o.mean) + o.uncertainty()) {
		// The equations have broken down at this state, so the filter begins again.
		o.reset(o.world.Start)
		o.incomplete = true
		return slices.Clone(o.estimate())
	}
	return x
}

// send notes this step's input. It replaces any that was meant for the same time or later.
func (o *observer) send(u []float64) {
	o.sent = slices.DeleteFunc(o.sent, func(s sentInput) bool { return s.from >= o.effect() })
	o.sent = append(o.sent, sentInput{o.effect(), slices.Clone(u)})
}

// uncertainty is the spread of the vehicle's corners, in metres.
func (o *observer) uncertainty() float64 { return o.spread(o.estimate(), o.covariance) }

// lost tells whether part of the vehicle's place has not been measured at all.
func (o *observer) lost() bool {
	for i, internal := range o.Internal {
		if !internal && o.deviation(i) > unknown/2*o.Scale[i] {
			return true
		}
	}
	return false
}

// blind tells whether too little has been measured to drive on, with this much room for error.
func (o *observer) blind(room float64) bool {
	return o.now-o.lastSeen > o.timeout() || o.incomplete && (o.lost() || o.uncertainty() > room)
}
