package fleet

import (
	"slices"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
)

// No order works where each vehicle's own best plan shuts the other out, as when two swap ends of a
// corridor with one bay. Then both must give something: one takes refuge, and the other holds back
// until it is there. So the group's plan is sought over who holds back and for how long. For each
// choice, the search in time finds the refuge.

// halvings is how often the range of the delay is halved.
const halvings = 5

// planGroup plans a vehicle together with those in its way, and reports whether anything is left to try.
func (f *fleet) planGroup(v *vehicle, blockers []*vehicle) bool {
	fresh := slices.ContainsFunc(blockers, func(o *vehicle) bool { return !slices.Contains(v.waited, o) })
	if fresh && f.holdBack(v, blockers) {
		return true
	}
	// It is the others' turn to take refuge, unless they have had it.
	v.waited = append(v.waited, blockers...)
	if !slices.ContainsFunc(blockers, func(o *vehicle) bool { return !slices.Contains(o.waited, v) }) {
		return false
	}
	for _, o := range blockers {
		o.yieldTo(v)
	}
	return true
}

// holdBack finds about the least delay of the blockers that lets a vehicle through, and puts it before them.
func (f *fleet) holdBack(v *vehicle, blockers []*vehicle) bool {
	w := f.workers[0]
	// attempt returns the vehicle's route, and the traffic that it passes.
	attempt := func(delay float64) (*route, []passer) {
		traffic := f.traffic()
		for i, o := range traffic {
			if slices.Contains(blockers, o.vehicle) {
				if traffic[i].route = f.delayed(w, o, delay); !traffic[i].route.Found {
					return traffic[i].route, nil
				}
			}
		}
		return f.planAmong(w, v, traffic), traffic
	}
	tooShort, enough := 0.0, f.end()
	best, passed := attempt(enough)
	for i := 0; i < halvings && best.Found; i++ {
		delay := (tooShort + enough) / 2
		if r, traffic := attempt(delay); r.Found {
			best, passed, enough = r, traffic, delay
		} else {
			tooShort = delay
		}
	}
	if !best.Found {
		return false
	}
	for _, o := range passed {
		if slices.Contains(blockers, o.vehicle) {
			o.now = o.route
			o.yieldTo(v)
		}
	}
	v.now, v.settled = best, true
	return true
}

// delayed returns a route that first stands at the start. It is not Found if the vehicle cannot stand there.
func (f *fleet) delayed(w *worker, p passer, seconds float64) *route {
	o := p.route.Outcome
	t := traj.Trajectory{T: []float64{0}, X: slices.Concat(o.Trajectory.X[:1], o.Trajectory.X), U: slices.Concat([][]float64{p.World.RestInputs()}, o.Trajectory.U)}
	for _, time := range o.Trajectory.T {
		t.T = append(t.T, time+seconds)
	}
	report, err := w.verifier.Check(f.ctx, p.World, t, verify.Options{Recover: true})
	o.Found = err == nil && report.Verdict() >= p.alone.Report.Verdict()
	o.Trajectory, o.Report, o.Cost, o.Guess, o.Planes = t, report, o.Cost+p.World.TimeWeight*seconds, nil, nil
	return w.follow(f.ctx, p.World, o)
}
