package track

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

const (
	// shortestLeg, in seconds, keeps the rounding of a finely sampled file from swamping its second differences.
	shortestLeg = 0.2
	// headingNoise, in radians, is the rounding of a file with four decimals. On a short leg it looks like steering.
	headingNoise = 1e-4
	// doubt is the share of a limit by which an estimate must exceed it to count.
	doubt = 0.05
	// slipDoubt is the share of the top speed from which sideways motion counts.
	slipDoubt = 0.02
)

// Estimate is one quantity found by differences. It is a mean over short times, so it tends to understate peaks.
type Estimate struct {
	Name      string
	T, Values []float64
	Low, High float64 // the limits
	Doubt     float64 // a smaller excess is no evidence of a broken limit
}

// Worst returns the place and the size of the largest excess over the limits, and whether it is beyond doubt.
func (e Estimate) Worst() (at int, excess float64, broken bool) {
	for i, v := range e.Values {
		if over := max(e.Low-v, v-e.High); over > excess {
			at, excess = i, over
		}
	}
	return at, excess, excess > e.Doubt
}

func (e *Estimate) add(t, value float64) { e.T, e.Values = append(e.T, t), append(e.Values, value) }

// size is the largest magnitude that the limits allow.
func (e Estimate) size() float64 { return max(-e.Low, e.High) }

// leg is the way between two poses.
type leg struct {
	middle, seconds float64
	from, to        []float64
}

type estimator struct {
	w        *world.World
	legs     []leg
	duration float64
}

func estimate(w *world.World, path traj.Trajectory) []Estimate {
	e := estimator{w: w, duration: path.Duration()}
	for from, k := 0, 1; k < len(path.T); k++ {
		if seconds := path.T[k] - path.T[from]; k == len(path.T)-1 || min(seconds, e.duration-path.T[k]) >= shortestLeg {
			e.legs, from = append(e.legs, leg{path.T[from] + seconds/2, seconds, path.X[from], path.X[k]}), k
		}
	}
	switch {
	case len(e.legs) == 0:
	case w.Drive.Kind == builtin.Flying:
		return []Estimate{e.rate("vx", "x"), e.rate("vy", "y"), e.rate("vz", "z")}
	case w.Drive.Kind == builtin.Differential:
		speed, turning := e.speed(), e.rate("yaw_rate", "yaw")
		accel, turnAccel := e.change("accel", speed), e.change("yaw_accel", turning)
		return []Estimate{speed, accel, turning, turnAccel, e.slip(speed, accel.size(), turnAccel.size())}
	case w.Drive.Kind == builtin.Steered:
		speed := e.speed()
		accel := e.change("accel", speed)
		steer, steerRate := e.steering(speed, accel.size())
		tan := math.Tan(steer.size())
		turnAccel := (accel.size()*tan + speed.size()*steerRate.size()*(1+tan*tan)) / w.Drive.Wheelbase
		return []Estimate{speed, accel, steer, steerRate, e.slip(speed, accel.size(), turnAccel)}
	}
	return nil
}

// limited returns an empty estimate with the limits of the state or input of that name.
func (e estimator) limited(name string) Estimate {
	limited := Estimate{Name: name}
	for _, v := range slices.Concat(e.w.Model.States, e.w.Model.Inputs) {
		if v.Name == name {
			limited.Low, limited.High = v.Limits()
		}
	}
	limited.Doubt = doubt * limited.size()
	return limited
}

func (e estimator) delta(l leg, state string) float64 {
	i := e.w.State(state)
	return l.to[i] - l.from[i]
}

// rate estimates the time derivative of a state.
func (e estimator) rate(name, state string) Estimate {
	rate := e.limited(name)
	for _, l := range e.legs {
		rate.add(l.middle, e.delta(l, state)/l.seconds)
	}
	return rate
}

// chord splits a leg's displacement along and across its mean heading.
func (e estimator) chord(l leg) (along, across float64) {
	sin, cos := math.Sincos(l.from[e.w.State("yaw")] + e.delta(l, "yaw")/2)
	dx, dy := e.delta(l, "x"), e.delta(l, "y")
	return dx*cos + dy*sin, dy*cos - dx*sin
}

func (e estimator) speed() Estimate {
	speed := e.limited("speed")
	for _, l := range e.legs {
		along, _ := e.chord(l)
		if half := math.Abs(e.delta(l, "yaw")) / 2; half > 1e-6 && half < math.Pi/2 {
			along *= half / math.Sin(half) // from the chord to its arc
		}
		speed.add(l.middle, along/l.seconds)
	}
	return speed
}

// change estimates the time derivative of an estimated state, which starts and ends as the scenario says.
func (e estimator) change(name string, of Estimate) Estimate {
	change, state := e.limited(name), e.w.State(of.Name)
	t := slices.Concat([]float64{0}, of.T, []float64{e.duration})
	v := slices.Concat([]float64{e.w.Start[state]}, of.Values, []float64{e.w.Goal[state]})
	for k := 1; k < len(t); k++ {
		change.add((t[k-1]+t[k])/2, (v[k]-v[k-1])/(t[k]-t[k-1]))
	}
	return change
}

// travel is the length of leg k. A slow leg may hide a change of gear, and then counts as long as that allows.
// Its length is sure only at twice that speed, where rounding matters little too.
func (e estimator) travel(k int, speed Estimate, accel float64) (metres float64, sure bool) {
	seconds := e.legs[k].seconds
	net, hidden := math.Abs(speed.Values[k])*seconds, min(accel*seconds/2, speed.size())*seconds
	return max(net, hidden), net >= 2*hidden
}

func (e estimator) steering(speed Estimate, accel float64) (steer, rate Estimate) {
	steer, rate = e.limited("steer"), e.limited("steer_rate")
	wasSure := false
	for k, l := range e.legs {
		metres, sure := e.travel(k, speed, accel)
		steer.add(l.middle, math.Atan(e.w.Drive.Wheelbase*e.delta(l, "yaw")/math.Copysign(metres, speed.Values[k])))
		if sure && wasSure {
			// A leg's steering is a mean over its length, so where the speed changes it may belong to any of its times.
			before, now := speed.Values[k-1], speed.Values[k]
			unsteady := min(1, math.Abs(now-before)/max(math.Abs(now), math.Abs(before)))
			change, noise := steer.Values[k]-steer.Values[k-1], 2*headingNoise*e.w.Drive.Wheelbase/metres
			change = math.Copysign(max(math.Abs(change)-noise, 0), change)
			rate.add(l.middle-l.seconds/2, change/((l.middle-e.legs[k-1].middle)*(1+unsteady)))
		}
		wasSure = sure
	}
	return steer, rate
}

// slip estimates the sideways speed that wheels cannot explain. Without any slip, a chord still leaves the mean
// heading, by up to a sixth of the turn where the speed changes, and by α·h²/12 where the turning rate does.
func (e estimator) slip(speed Estimate, accel, turnAccel float64) Estimate {
	slip := Estimate{Name: "slip", Doubt: slipDoubt * speed.size()}
	for k, l := range e.legs {
		_, across := e.chord(l)
		metres, _ := e.travel(k, speed, accel)
		explained := metres * (math.Abs(e.delta(l, "yaw"))/6 + turnAccel*l.seconds*l.seconds/12)
		slip.add(l.middle, math.Copysign(max(math.Abs(across)-explained, 0), across)/l.seconds)
	}
	return slip
}
