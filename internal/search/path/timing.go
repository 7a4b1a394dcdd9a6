package path

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// station is a place on a path. Progress along a path is counted in seconds at the gear's top speed,
// so that driving and spinning have one measure, and the rate of progress is at most 1.
type station struct {
	motion.Config
	move      motion.Move // from the station before
	span, cap float64     // the progress of that move, and its highest rate
	direction motion.Move // the move for each unit of progress, smoothed
	steering  geom.Vec    // for that direction
	leg       int
	rate      float64
	time      float64
}

// run is the stations from one stop to the next. Its first station is the one at which it sets off.
type run struct {
	stations []station
	gear     motion.Gear
	wait     float64 // before it
	shifts   bool    // that wait is for the gearbox
	seconds  float64 // that the cost model expects it to take
}

// Stations lie this many strides apart, or radians, and farther by this share of the way from a
// straight step's nearer end.
const stationSpacing, stationTurn, stationGrowth = 0.25, 0.15, 0.3

// slowest is the share of the top speed below which nothing holds a guess up.
const slowest = 0.02

// cut divides a path into runs and stations.
func (v *Vehicle) cut(start motion.Projection, steps []Step) (runs []run) {
	from, cost := start.Config, v.Start(start)
	var fractions []float64
	var traced []motion.Config
	count := 0
	for i := range steps {
		fractions = v.stationFractions(fractions[:0], steps[i].Move)
		count += 1 + len(fractions)
	}
	begun, spare := 0.0, make([]station, 0, count) // the runs share one block
	for i := range steps {
		s := &steps[i]
		if i == 0 || s.Stop || s.Gear() != cost.gear {
			if i > 0 {
				v.Stop(&cost, s.Steering)
				r := &runs[len(runs)-1]
				r.seconds, begun, spare = cost.closed-begun, cost.closed, r.stations[len(r.stations):]
			}
			pause := 0.0
			if s.Gear() < motion.SpinLeft && isChange(cost.driven, s.Gear()) {
				pause = v.pauseBefore(&cost)
			}
			runs, begun = append(runs, run{stations: append(spare, station{Config: from}), gear: s.Gear(), wait: s.Wait + pause, shifts: pause > 0}), begun+pause
		}
		v.AddMove(&cost, &s.Move, &s.Pace)
		fractions = v.stationFractions(fractions[:0], s.Move)
		traced = v.Trace(traced[:0], from, s, fractions)
		r, done, span := &runs[len(runs)-1], 0.0, cmp.Or(s.Distance(), math.Abs(s.Turn))/v.Gears[s.Gear()].Top
		for k, c := range traced {
			at := station{Config: c, move: s.Part(fractions[k] - done), span: span * (fractions[k] - done), cap: span / s.Seconds, leg: s.Leg}
			if len(v.Rules) > 0 {
				at.cap = max(at.span/v.Step(at.move, c).Seconds, slowest)
			}
			r.stations, done = append(r.stations, at), fractions[k]
		}
		from = traced[len(traced)-1]
	}
	runs[len(runs)-1].seconds = v.Total(&cost) - cost.penalty - begun
	return runs
}

func (v *Vehicle) stationFractions(fractions []float64, m motion.Move) []float64 {
	finest, coarsest := min(stationSpacing*v.Stride/m.Distance(), 0.5), stationTurn/math.Abs(m.Turn)
	for done := 0.0; ; {
		share := min(finest+stationGrowth*min(done, 1-done), coarsest, 0.5)
		if done += share; done > 1-share/2 {
			return append(fractions, 1)
		}
		fractions = append(fractions, done)
	}
}

// smooth averages the direction over a window of progress, since steering takes time.
func (r *run) smooth(window float64) {
	s := r.stations
	progress, sums := make([]float64, len(s)), make([]motion.Move, len(s))
	for i := 1; i < len(s); i++ {
		progress[i], sums[i] = progress[i-1]+s[i].span, sums[i-1].Plus(s[i].move)
	}
	sumAt := func(i *int, at float64) motion.Move {
		for *i < len(s)-1 && progress[*i] < at {
			*i++
		}
		return sums[*i].Plus(s[*i].move.Part((at - progress[*i]) / s[*i].span))
	}
	total, behind, ahead := progress[len(s)-1], 1, 1
	half := max(min(window, total/2)/2, 1e-6*total)
	for i := range s {
		from, to := max(progress[i]-half, 0), min(progress[i]+half, total)
		s[i].direction = sumAt(&ahead, to).Plus(sumAt(&behind, from).Part(-1)).Part(1 / (to - from))
		if own := &s[max(i, 1)]; s[i].direction.Gear() != r.gear { // it turns straight back
			s[i].direction = own.move.Part(1 / own.span)
		}
	}
}

// drive gives a run its quickest rates and times, from a first rate to a last.
func (v *Vehicle) drive(r *run, first, last float64) {
	s, gearing := r.stations, v.Gears[r.gear]
	// The ramps are those to the highest rate that the run's directions allow.
	highest := slices.MaxFunc(s, func(a, b station) int { return cmp.Compare(a.cap, b.cap) }).cap
	after := func(rate, span, ramp float64) float64 { return math.Sqrt(max(rate*rate+2*span*highest/ramp, 0)) }
	least := first
	s[0].rate, s[0].steering = first, v.Pace(s[0].Yaw, s[0].direction).Steering
	for i := 1; i < len(s); i++ {
		s[i].steering = v.Pace(s[i].Yaw, s[i].direction).Steering
		steerable := min(max(s[i].span/steeringSeconds(s[i-1].steering, s[i].steering), slowest), s[i].cap, s[min(i+1, len(s)-1)].cap)
		least = after(least, -s[i].span, gearing.Fall) // a rolling start cannot slow down at once
		s[i].rate = min(max(steerable, least), after(s[i-1].rate, s[i].span, gearing.Rise))
	}
	s[len(s)-1].rate, least = last, last
	for i := len(s) - 2; i > 0; i-- {
		least = after(least, -s[i+1].span, gearing.Rise)
		s[i].rate = min(max(s[i].rate, least), after(s[i+1].rate, s[i+1].span, gearing.Fall))
	}
	for i := 1; i < len(s); i++ {
		s[i].time = s[i-1].time + 2*s[i].span/(s[i-1].rate+s[i].rate)
	}
}

// stretch makes a run take so many times as long.
func (r *run) stretch(factor float64) {
	for i := range r.stations {
		r.stations[i].time *= factor
		r.stations[i].rate /= factor
	}
}

// steeringTime is how long the steering takes in a run, with its share of that at the stops.
func (v *Vehicle) steeringTime(runs []run, i int, start, goal motion.Projection) (seconds float64) {
	s := runs[i].stations
	for k := 1; k < len(s); k++ {
		seconds += steeringSeconds(s[k-1].steering, s[k].steering)
	}
	if !v.steeringHolds {
		return seconds
	}
	before, after := steeringSeconds(start.Steering, s[0].steering), steeringSeconds(s[len(s)-1].steering, goal.Steering)
	if i > 0 {
		before = steeringSeconds(runs[i-1].stations[len(runs[i-1].stations)-1].steering, s[0].steering) / 2
	}
	if i+1 < len(runs) {
		after = steeringSeconds(s[len(s)-1].steering, runs[i+1].stations[0].steering) / 2
	}
	return before + seconds + after
}

// timed returns a path's runs, timed. If it must be punctual, each takes just what the cost model expects.
func (v *Vehicle) timed(start, goal motion.Projection, steps []Step, punctual bool) []run {
	// A jump in the steering is spread over the time that the widest takes, but over no more than
	// a turning radius or two sizes, or the guess would stray from its dynamics.
	widest := 0.0
	for i := range steps {
		widest = max(widest, 2*steps[i].Steering.Norm())
	}
	rateAt := func(end motion.Projection, isGoal bool) float64 {
		c := v.Root(end, isGoal)
		if c.gear == motion.Neutral {
			return 0
		}
		return end.Velocity.Distance() / v.Gears[c.gear].Top
	}
	runs := v.cut(start, steps)
	for i := range runs {
		r, first, last := &runs[i], 0.0, 0.0
		if i == 0 {
			first = rateAt(start, false)
		}
		if i == len(runs)-1 {
			last = rateAt(goal, true)
		}
		r.smooth(min(widest*max(v.metresToSteer/v.Fastest, 1), max(v.Radius, 2*v.Size)/v.Gears[r.gear].Top))
		v.drive(r, first, last)
	}
	for i := range runs {
		r := &runs[i]
		first, last := &r.stations[0], &r.stations[len(r.stations)-1]
		seconds := r.seconds
		if !punctual {
			seconds = max(seconds, last.time, v.steeringTime(runs, i, start, goal))
		}
		if first.rate+last.rate == 0 {
			r.stretch(seconds / last.time)
		}
	}
	return runs
}
