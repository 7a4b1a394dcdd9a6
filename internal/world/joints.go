package world

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
)

// Joint is the one quantity on which the relative pose of a pair of bodies depends: a state, less
// another unless that is motion.None.
type Joint struct {
	Pair        BodyPair
	State, Less int
	// Free is the range in which the pair keeps its Gap. It is open on a side where the model's own limit comes first.
	Free motion.Range

	limits   motion.Range // the model's own
	straight float64
}

var unlimited = motion.Range{Min: math.Inf(-1), Max: math.Inf(1)}

// Of returns the joint's value at a state, or its rate given the states' rates.
func (j *Joint) Of(x []float64) float64 {
	if j.Less == motion.None {
		return x[j.State]
	}
	return x[j.State] - x[j.Less]
}

// set changes x so that the joint has a value.
func (j *Joint) set(x []float64, value float64) []float64 {
	x[j.State] += value - j.Of(x)
	return x
}

// jointOf reports whether the free range of one joint decides whether the pair overlaps.
func (p *bodyProbe) jointOf(pair BodyPair, straight []float64) (j Joint, decides bool) {
	j = Joint{Pair: pair, State: pair.States[0], Less: motion.None}
	if len(pair.States) > 1 {
		j.Less = pair.States[1]
		x := p.askew()
		before := slices.Clone(p.posesAt(x))
		x[j.State], x[j.Less] = x[j.State]+probeStep, x[j.Less]+probeStep
		if len(pair.States) > 2 || p.moves(pair, before, p.posesAt(x)) {
			return j, false
		}
	}
	j.straight = j.Of(straight)
	j.limits = motion.Range{Min: p.limitOf(&j, straight, -1), Max: p.limitOf(&j, straight, 1)}
	// The joint cannot pass a contact, so what counts is the free range that it starts in.
	from := p.w.Start
	if !(p.gapAt(pair, from) > pair.Gap) {
		from = straight
	}
	j.Free = motion.Range{Min: p.firstContact(&j, from, j.limits.Min, -1), Max: p.firstContact(&j, from, j.limits.Max, 1)}
	endless := func(limit, free float64) bool { return math.IsInf(limit, 0) && math.IsInf(free, 0) }
	return j, !endless(j.limits.Min, j.Free.Min) && !endless(j.limits.Max, j.Free.Max)
}

// A joint without a limit is followed this far: a whole turn, if it is an angle.
const farthestSwing = 2 * math.Pi

// limitOf returns the model's own limit on a joint, on one side of a state.
func (p *bodyProbe) limitOf(j *Joint, from []float64, side float64) float64 {
	limits, far, open := p.w.System.Limits(), j.Of(from)+side*farthestSwing, math.Inf(int(side))
	for i := len(p.reads); i < len(limits); i++ {
		p.reads = append(p.reads, p.w.System.Reads(dynamics.Limited, i))
	}
	if low, high := p.w.Model.States[j.State].Limits(); j.Less == motion.None && !math.IsInf(high-low, 0) {
		far = motion.Range{Min: low, Max: high}.Clamp(open)
		open = far
	}
	var own []int // the limits that read the joint's states, and nothing else
	for i, reads := range p.reads {
		count := 0
		for _, read := range reads {
			if read {
				count++
			}
		}
		if count == len(j.Pair.States) && reads[j.State] && (j.Less == motion.None || reads[j.Less]) {
			own = append(own, i)
		}
	}
	x := slices.Clone(from)
	allowed := func(value float64) bool {
		values := p.evaluator.Limited(j.set(x, value), nil)
		return !slices.ContainsFunc(own, func(i int) bool {
			return side*(value-j.Of(from)) > 0 && (values[i] < limits[i].Low || values[i] > limits[i].High)
		})
	}
	// A limit may be periodic, as one on a cosine is, so the far end alone says nothing.
	const samples = 16
	near, stride := j.Of(from), (far-j.Of(from))/samples
	for range samples {
		if !allowed(near + stride) {
			return lastThat(allowed, near, near+stride)
		}
		near += stride
	}
	return open
}

// lastThat bisects between a value that passes a test and one that does not.
func lastThat(passes func(float64) bool, good, bad float64) float64 {
	const halvings = 16
	for range halvings {
		if middle := (good + bad) / 2; passes(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return good
}

// firstContact moves a joint to one side, up to a limit, and returns where the pair's Gap closes, or ±Inf.
// It is conservative advancement: no step moves the bodies by more than they are apart.
func (p *bodyProbe) firstContact(j *Joint, from []float64, limit, side float64) float64 {
	const longestShare = 1.0 / 16 // of the way: over more, a step's chord would say little of its arc
	x, at := slices.Clone(from), j.Of(from)
	if math.IsInf(limit, 0) {
		limit = at + side*farthestSwing
	}
	keepsGap := func(value float64) bool { return p.gapAt(j.Pair, j.set(x, value)) >= j.Pair.Gap }
	longest, gap := longestShare*side*(limit-at), p.gapAt(j.Pair, x)
	for side*(limit-at) > 0 {
		here := j.Pair.relative(p.posesAt(j.set(x, at)))
		swept := p.w.Bodies[j.Pair.B].displacement(here, j.Pair.relative(p.posesAt(j.set(x, at+side*longest))))
		step := longest
		if swept > gap {
			step *= max(gap/swept, longestShare*longestShare)
		}
		next := side * min(side*at+step, side*limit)
		if gap = p.gapAt(j.Pair, j.set(x, next)); !(gap >= j.Pair.Gap) {
			return lastThat(keepsGap, at, next)
		}
		if next == at { // the step is lost in rounding
			break
		}
		at = next
	}
	return math.Inf(int(side))
}

// valueAt is the joint's value at a target, whose headings may be whole turns away from the start's.
func (w *World) valueAt(j *Joint, x []float64) float64 {
	start := j.Of(w.Start)
	if w.Model.States[j.State].Heading {
		return start + motion.Wrap(j.Of(x)-start)
	}
	return j.Of(x)
}

// straightened returns the state of a target in which a joint is nearest to straight.
func (w *World) straightened(t Target, j *Joint) []float64 {
	value, leeway := w.valueAt(j, t.State), w.leeway(t, j.State)
	if j.Less != motion.None {
		leeway += w.leeway(t, j.Less)
	}
	return j.set(slices.Clone(t.State), motion.Range{Min: value - leeway, Max: value + leeway}.Clamp(j.straight))
}

// RangeOf returns the range to plan a joint in: the free one, and whatever the start and the targets need
// of the little that lies between that and contact.
func (w *World) RangeOf(j *Joint) motion.Range {
	r := j.Free
	for _, t := range slices.Concat([]Target{{State: w.Start}}, w.Via, w.Targets()) {
		x := w.straightened(t, j)
		if value := j.Of(x); r.Clamp(value) != value && newBodyProbe(w).gapAt(j.Pair, x) > 0 {
			r = motion.Range{Min: min(r.Min, value), Max: max(r.Max, value)}
		}
	}
	return r
}

// withinJoints returns the kinematics whose joints keep to their free ranges.
func (w *World) withinJoints(k *motion.Kinematics) *motion.Kinematics {
	if len(w.Joints) == 0 || k == nil || k.Linkage == nil {
		return k
	}
	limits, start := slices.Clone(k.Linkage.Limits()), k.Project(w.Start).Joints
	gain := func(joint, state int) float64 {
		x := slices.Clone(w.Start)
		x[state] += probeStep
		return motion.Wrap(k.Project(x).Joints[joint]-start[joint]) / probeStep
	}
	for i := range w.Joints {
		j := &w.Joints[i]
		free, value := w.RangeOf(j), j.Of(w.Start)
		for n, limit := range limits {
			g := gain(n, j.State)
			if math.Abs(g) > unmoved && (j.Less == motion.None || math.Abs(g+gain(n, j.Less)) < unmoved) { // it is the same joint
				a, b := start[n]+g*(free.Min-value), start[n]+g*(free.Max-value)
				limits[n] = motion.Range{Min: max(limit.Min, min(a, b)), Max: min(limit.Max, max(a, b))}
			}
		}
	}
	return motion.Narrowed(*k, limits)
}

// Warnings names each joint that loses most of its range to the contact of two bodies.
func (v *Vehicle) Warnings() (warnings []string) {
	for _, j := range v.Joints {
		left := motion.Range{Min: max(j.Free.Min, j.limits.Min), Max: min(j.Free.Max, j.limits.Max)}
		if math.IsInf(j.limits.Half(), 0) || left.Half() >= j.limits.Half()/2 {
			continue
		}
		name := v.Model.States[j.State].Name
		if j.Less != motion.None {
			name += " - " + v.Model.States[j.Less].Name
		}
		warnings = append(warnings, fmt.Sprintf("%s would overlap unless %s stays in [%.3g, %.3g], though its limits are [%.3g, %.3g]: check their shapes",
			v.NameOf(j.Pair), name, left.Min, left.Max, j.limits.Min, j.limits.Max))
	}
	return warnings
}
