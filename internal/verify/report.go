package verify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/obca/obca/geom"
)

// Tolerance is how far the ends, the limits, the bounds, the dynamics and the margin may be missed, each in its own unit.
const Tolerance = 1e-3

// Kind is the sort of rule that a Fault breaks.
type Kind int

// The kinds of fault.
const (
	Malformed Kind = iota // the rows do not line up, or hold a number that is not finite
	Start
	Goal
	Limit
	Dynamics
	Bounds
	Via
	SelfCollision // two of the vehicle's bodies overlap
	Zone
	Follow
)

func (k Kind) String() string {
	return [...]string{"malformed", "start", "goal", "limit", "dynamics", "bounds", "via", "self", "zone", "follow"}[k]
}

// Fault is the worst breach of one rule other than clearance.
type Fault struct {
	Kind         Kind
	Name         string // the quantity, such as "speed" or "position"
	Interval     int
	Time, Excess float64
	Text         string
}

// Encounter is the instant at which the vehicle comes closest to a part.
type Encounter struct {
	Interval, Part int // Part is a place in the world's Exact parts
	Name           string
	Time           float64
	Clearance      float64  // a lower bound
	Point          geom.Vec // on the obstacle
}

// Report is the outcome of a check. It shares no memory with the Verifier.
type Report struct {
	Faults []Fault
	// Via has the knot at which each via point is passed, and Goal the place among the world's Targets of the one reached.
	Via  []int
	Goal int
	// Clearance is a proven lower bound on the signed distance at every instant, within about 1 mm of the truth
	// where that is under 0.5 m. It is +Inf with no obstacles, and −Inf if a fault kept the motion from being followed.
	Clearance float64
	Closest   Encounter
	// Thin has, for each interval and part whose clearance is below the need or too near it to prove, its worst instant.
	Thin []Encounter
	// Defects has, for each interval, the largest miss of the next knot.
	// It is at least Tolerance where smaller misses have added up to too much.
	Defects []float64
	// Outside has, for each interval, an upper bound on how far the reference point leaves the bounds,
	// or a state or a constraint its limits. It is sharp only where it exceeds Tolerance.
	Outside []float64
	// Abrupt lists, in order, the intervals that miss their knot or break a limit at a feature far shorter than themselves.
	Abrupt []int
}

// Verdict sums up a Report.
type Verdict int

// The verdicts, from worst to best.
const (
	Broken    Verdict = iota // it has faults
	Colliding                // contact cannot be ruled out
	Tight                    // no contact, but less than the margin
	Clear
)

// Verdict sums up the report.
func (r *Report) Verdict() Verdict {
	switch {
	case len(r.Faults) > 0:
		return Broken
	case !(r.Clearance > 0):
		return Colliding
	case len(r.Thin) > 0:
		return Tight
	}
	return Clear
}

// note records f if it is the worst so far for its quantity.
func (r *Report) note(f Fault, format string, args ...any) {
	i := slices.IndexFunc(r.Faults, func(g Fault) bool { return g.Kind == f.Kind && g.Name == f.Name })
	if i >= 0 && f.Excess <= r.Faults[i].Excess {
		return
	}
	f.Text = fmt.Sprintf(format, args...)
	if i >= 0 {
		r.Faults[i] = f
	} else {
		r.Faults = append(r.Faults, f)
	}
}

// abruptShare is the share of an interval below which a feature may lie between all the instants that the solver looks at.
const abruptShare = 1.0 / 8

func (r *Report) noteAbrupt(interval int) {
	if len(r.Abrupt) == 0 || r.Abrupt[len(r.Abrupt)-1] != interval {
		r.Abrupt = append(r.Abrupt, interval)
	}
}

// noteThin records e if it is the worst so far for its part in the latest interval.
func (r *Report) noteThin(e Encounter) {
	for i := len(r.Thin) - 1; i >= 0 && r.Thin[i].Interval == e.Interval; i-- {
		if r.Thin[i].Part == e.Part {
			if e.Clearance < r.Thin[i].Clearance {
				r.Thin[i] = e
			}
			return
		}
	}
	r.Thin = append(r.Thin, e)
}

// Episodes returns the worst of Thin for each run of intervals at one obstacle, in order of time.
func (r *Report) Episodes() []Encounter {
	type run struct{ place, lastInterval int }
	var worst []Encounter
	latest := map[string]run{}
	for _, e := range r.Thin {
		open, met := latest[e.Name]
		if !met || e.Interval > open.lastInterval+1 {
			open.place, worst = len(worst), append(worst, e)
		} else if e.Clearance < worst[open.place].Clearance {
			worst[open.place] = e
		}
		latest[e.Name] = run{open.place, e.Interval}
	}
	slices.SortStableFunc(worst, func(a, b Encounter) int { return cmp.Compare(a.Time, b.Time) })
	return worst
}
