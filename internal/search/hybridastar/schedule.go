package hybridastar

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/path"
)

// A vehicle can wait only where it stands still, and a wait there delays its whole next run. So
// what it may do at a place is a window: from its clock to slack seconds later, depending on how
// much longer it waits at its last stop. Each step cuts the window; each stop opens it again.

// mostRemembered bounds the places whose unsafe times are kept.
const mostRemembered = 1 << 15

// hazard is a time at which a moving obstacle is at a fraction of a step.
type hazard struct {
	fraction, previous float64 // that is tested
	collision.Interval
}

// arrival is one way to take a step.
type arrival struct {
	cost  path.Cost
	slack float64
	delay float64 // added to the wait at the last stop
	stops bool    // that stop is right before the step
}

// survey fills s.hazards for a step. Those at its beginning come first.
func (s *Search) survey(from motion.Config, step *path.Step) {
	const mostSamples, leastShare = 20_000, 0.05 // of the vehicle's size, that a slim part counts as
	v, reach := s.Vehicle, s.Margin+step.Travel(0)*min(math.Abs(step.Turn)/8, 0.5)
	s.hazards = s.hazards[:0]
	v.Place(from, s.poses)
	for b, body := range s.Checker.World().Bodies {
		reach += body.Reach + s.poses[b].Sub(from.Vec).Norm()
	}
	if s.Checker.Work += workPerCurve; !s.Traffic.Near(from.Vec, step.To.Vec, reach) {
		return
	}
	size := min(max(s.Checker.Slimmest()+2*s.Margin, leastShare*v.Size), v.Size)
	samples := int(min(1+step.Travel(v.Lever)/(trafficSpacing*size), mostSamples))
	s.addHazards(from, 0, 0)
	for k, c := range s.trace(from, step, samples) {
		s.addHazards(c, float64(k+1)/float64(samples), float64(k)/float64(samples))
	}
}

func (s *Search) addHazards(c motion.Config, fraction, previous float64) {
	s.Vehicle.Place(c, s.poses)
	place := [2]motion.Pose{s.poses[0], s.poses[len(s.poses)-1]}
	known, ok := s.unsafe[place]
	if s.Checker.Work += workPerNode; !ok {
		if s.intervals = collision.Merge(s.Traffic.Unsafe(s.intervals[:0], s.poses, s.Checker.Margin)); len(s.unsafe) == mostRemembered {
			clear(s.unsafe)
		}
		known = slices.Clone(s.intervals)
		s.unsafe[place] = known
	}
	for _, unsafe := range known {
		s.hazards = append(s.hazards, hazard{fraction, previous, unsafe})
	}
}

// departures returns the ways to take the step that has been surveyed: rolling on, and after a stop
// if that opens a later window. They are valid until the next call.
func (s *Search) departures(cost path.Cost, slack float64, step *path.Step) []arrival {
	v := s.Vehicle
	s.arrivals = s.arrivals[:0]
	covered := math.Inf(-1) // the latest time at which it can set off without a stop
	if step.Gear() == cost.Gear() {
		s.addWindows(cost, slack, step, false)
		covered = v.Clock(&cost) + slack + v.Ramp(cost.Gear())
	}
	arrived := v.Clock(&cost)
	v.Stop(&cost, step.Steering)
	s.intervals = s.intervals[:0]
	for _, h := range s.hazards {
		if h.fraction == 0 {
			s.intervals = append(s.intervals, h.Interval)
		}
	}
	now := v.Clock(&cost)
	if safe, ok := collision.SafeAround(s.intervals, arrived); ok && now < math.MaxFloat32 && safe.To > max(covered, now) {
		s.addWindows(cost, safe.To-now, step, true)
	}
	return s.arrivals
}

// addWindows adds an arrival for each range of delays, up to slack, that no hazard forbids.
func (s *Search) addWindows(cost path.Cost, slack float64, step *path.Step, stops bool) {
	v := s.Vehicle
	ramp := s.Caution * v.Ramp(step.Gear())
	s.blocked = s.blocked[:0]
	clockAt := func(fraction float64) float64 {
		there, part, pace := cost, step.Part(max(fraction, 1e-9)), motion.Pace{Seconds: step.Seconds * fraction, Steering: step.Steering}
		v.AddMove(&there, &part, &pace)
		return v.Clock(&there)
	}
	tested, time, before := -1.0, 0.0, 0.0
	for _, h := range s.hazards {
		if h.fraction != tested { // the hazards of one place come together
			if before = time; h.previous != tested {
				before = clockAt(h.previous)
			}
			tested, time = h.fraction, clockAt(h.fraction)
		}
		early, late := min(earlyShare*ramp, mostDoubt*time), min(lateShare*ramp, mostDoubt*time)
		if h.To-h.From < 2*(time-before) { // it could pass through the vehicle between two tests
			early += time - before
		}
		s.blocked = append(s.blocked, collision.Interval{From: h.From - time - late, To: h.To - time + early})
	}
	v.AddMove(&cost, &step.Move, &step.Pace)
	cost.Penalise(step.Penalty + step.Toll)
	v.Use(&cost, step)
	delay := 0.0
	for _, b := range append(collision.Merge(s.blocked), collision.Interval{From: math.Inf(1), To: math.Inf(1)}) {
		if until := min(b.From, slack); delay <= until && cost.Floor()+delay < math.MaxFloat32 {
			a := arrival{cost, until - delay, delay, stops}
			a.cost.Delay(delay)
			s.arrivals = append(s.arrivals, a)
		}
		delay = max(delay, b.To)
	}
}

// label is an arrival at the end of one of a path's steps.
type label struct {
	arrival
	parent int
}

// Schedule gives a path the stops and waits with which it soonest avoids the moving obstacles, and
// its cost. It reports false if there are none.
func (s *Search) Schedule(p *Path) bool {
	if len(p.Steps) == 0 && s.Hold > 0 { // if it could stay, there would be no search
		return false
	}
	best, least := 0, math.Inf(1)
	for i := s.label(s.start.Config, arrival{cost: s.start.cost}, p.Steps, s.Hold); i < len(s.labels); i++ {
		if cost := s.Vehicle.Join(&s.labels[i].cost, &s.lastLeg().finish); cost < least {
			best, least = i, cost
		}
	}
	if math.IsInf(least, 1) {
		return false
	}
	wait := 0.0
	for i := len(p.Steps) - 1; i >= 0; i, best = i-1, s.labels[best].parent {
		step, l := &p.Steps[i], &s.labels[best]
		step.Stop, step.Wait, wait = l.stops, 0, wait+l.delay
		if l.stops {
			step.Wait, wait = wait, 0
		}
	}
	p.Cost, p.Scheduled = least, true
	return true
}

// label fills s.labels with the ways to take some steps, after which the vehicle stands for so many
// seconds. It returns the first of those that reach their end.
func (s *Search) label(from motion.Config, origin arrival, steps []path.Step, hold float64) (first int) {
	s.labels = append(s.labels[:0], label{arrival: origin})
	for i := 0; i < len(steps) && first < len(s.labels); i++ {
		step, end := &steps[i], len(s.labels)
		s.survey(from, step)
		for k := len(s.hazards) - 1; i == len(steps)-1 && hold > 0 && k >= 0 && s.hazards[k].fraction == 1; k-- {
			s.hazards[k].From -= hold + s.Vehicle.Ramp(step.Gear())/2 // it must not arrive so soon before anything passes
		}
		for parent := first; parent < end; parent++ {
			cost := s.labels[parent].cost
			s.pass(&cost, steps[max(i-1, 0)].Leg, step.Leg)
			for _, a := range s.departures(cost, s.labels[parent].slack, step) {
				s.addLabel(label{a, parent}, end)
			}
		}
		from, first = step.To, end
	}
	return first
}

// addLabel adds a label to those from first on, unless one of them is as good and may be as late.
func (s *Search) addLabel(l label, first int) {
	v := s.Vehicle
	dominates := func(a, b *label) bool {
		return v.Total(&a.cost) <= v.Total(&b.cost) && v.Clock(&a.cost)+a.slack >= v.Clock(&b.cost)+b.slack && a.cost.Rolling() <= b.cost.Rolling()
	}
	s.Checker.Work += workPerCurve
	if slices.ContainsFunc(s.labels[first:], func(old label) bool { return dominates(&old, &l) }) {
		return
	}
	kept := slices.DeleteFunc(s.labels[first:], func(old label) bool { return dominates(&l, &old) })
	// Where there are too many, the last gives way, so that the latest window is always among them.
	s.labels = append(s.labels[:first+min(len(kept), mostLabels-1)], l)
}
