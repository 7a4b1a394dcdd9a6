package path

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
)

// Blend returns a trajectory whose states run evenly from the start to the goal. It is the guess
// where there is no path to follow.
func Blend(w *world.World, seconds float64) traj.Trajectory {
	const intervals = 20
	times, z := make([]float64, intervals+1), traj.Rows(intervals+1, len(w.Start)+len(w.Model.Inputs))
	for k := range z {
		times[k] = seconds * float64(k) / intervals
		for i := range z[k] {
			z[k][i] = math.NaN()
		}
	}
	return complete(w, times, z)
}

// table has the states and then the inputs at each of some times. What is not known yet is NaN.
type table struct {
	w         *world.World
	evaluator *dynamics.Evaluator
	times     []float64
	z         [][]float64
	limits    []motion.Range
}

// complete fills in a table and makes it a trajectory. What is the rate of a known state follows by
// differences. Other states run evenly from the start to the goal, and other inputs rest.
func complete(w *world.World, times []float64, z [][]float64) traj.Trajectory {
	t, states := table{w: w, evaluator: w.System.Evaluator(), times: times, z: z}, len(w.Start)
	for _, variable := range slices.Concat(w.Model.States, w.Model.Inputs) {
		low, high := variable.Limits()
		t.limits = append(t.limits, motion.Range{Min: low, Max: high})
	}
	for i := range states {
		if t.knows(i) {
			t.pin(i)
			t.differentiate(i)
		}
	}
	for i := range states {
		if !t.knows(i) {
			t.blend(i)
			t.differentiate(i)
		}
	}
	t.detour()
	out := traj.New(len(z)-1, states, len(w.Model.Inputs))
	out.T = times
	for k := range z {
		copy(out.X[k], z[k])
	}
	for k, u := range out.U {
		for i, input := range w.Model.Inputs {
			if u[i] = z[k][states+i]; math.IsNaN(u[i]) {
				u[i] = input.Rest
			}
			u[i] = t.limits[states+i].Clamp(u[i])
		}
	}
	return out
}

func (t *table) knows(i int) bool { return !math.IsNaN(t.z[0][i]) }

// pin keeps a state within its limits, and makes its ends exact unless the goal leaves it a choice.
func (t *table) pin(i int) {
	w, turns := t.w, 0.0
	heading := w.Model.States[i].Heading
	if heading {
		turns = w.Start[i] - t.z[0][i] - motion.Wrap(w.Start[i]-t.z[0][i])
	}
	for _, row := range t.z {
		row[i] = t.limits[i].Clamp(row[i] + turns)
	}
	t.z[0][i] = w.Start[i]
	switch last := &t.z[len(t.z)-1][i]; {
	case w.Goal.Free[i] || w.Goal.Leeway() > 0 && slices.Contains(w.Position, i) || heading && w.Goal.Tolerance.Yaw > 0:
	case heading:
		*last += motion.Wrap(w.Goal.State[i] - *last)
	default:
		*last = w.Goal.State[i]
	}
}

func (t *table) blend(i int) {
	w := t.w
	change := w.Goal.State[i] - w.Start[i]
	if w.Goal.Free[i] {
		change = 0
	} else if w.Model.States[i].Heading {
		change = motion.Wrap(change)
	}
	for k, row := range t.z {
		row[i] = w.Start[i] + change*t.times[k]/t.times[len(t.z)-1]
	}
}

// differentiate fills in the variable that drives a state, if there is just one and it is unknown.
func (t *table) differentiate(i int) {
	driver, gain := t.driverOf(i)
	if driver < 0 || t.knows(driver) {
		return
	}
	if t.w.Traits.Roles[i] != motion.Speed { // which the timing has limited already
		t.limitRate(i, math.Abs(gain)*t.limits[driver].Half())
	}
	isState, last := driver < len(t.w.Start), len(t.z)-1
	for k, row := range t.z {
		from, to := min(k, last-1), min(k+1, last) // an input is held until the next time
		if isState {
			from = max(k-1, 0)
		}
		row[driver] = (t.z[to][i] - t.z[from][i]) / (t.times[to] - t.times[from]) / gain
	}
	if isState {
		t.pin(driver)
		t.differentiate(driver)
	}
}

// driverOf returns the one variable that a state's rate depends on, or −1, and the rate for each unit of it.
func (t *table) driverOf(i int) (driver int, gain float64) {
	reads := t.w.System.Reads(dynamics.Rates, i)
	if driver = slices.Index(reads, true); driver < 0 || slices.Contains(reads[driver+1:], true) {
		return -1, 0
	}
	z, rates := make([]float64, len(reads)), make([]float64, len(t.w.Start))
	z[driver] = 1
	t.evaluator.Derivative(z[:len(rates)], z[len(rates):], rates)
	if gain = rates[i]; gain == 0 || math.IsNaN(gain-gain) {
		return -1, 0
	}
	return driver, gain
}

// limitRate turns a state's jumps into ramps. Limiting the rate forwards delays a jump and limiting
// it backwards hastens it; at twice the rate, their mean is a centred ramp.
func (t *table) limitRate(i int, rate float64) {
	last, traits := len(t.z)-1, t.w.Traits
	follow := func(value float64, k, from int, share float64) float64 {
		most := rate
		if speed := traits.Find(motion.Speed); traits.SteerPerMetre > 0 && traits.Roles[i] == motion.Steer && t.knows(speed) {
			most = min(most, traits.SteerPerMetre*math.Abs(t.z[k][speed]+t.z[from][speed])/2)
		}
		most = share * most * math.Abs(t.times[k]-t.times[from])
		return min(max(t.z[k][i], value-most), value+most)
	}
	late := append(make([]float64, 0, len(t.z)), t.z[0][i])
	for k := 1; k <= last; k++ {
		late = append(late, follow(late[k-1], k, k-1, 2))
	}
	early := t.z[last][i]
	for k := last - 1; k > 0; k-- {
		early = follow(early, k, k+1, 2)
		t.z[k][i] = (early + late[k]) / 2
	}
	for k := last - 1; k > 0; k-- {
		t.z[k][i] = follow(t.z[k+1][i], k, k+1, 1)
	}
	for k := 1; k < last; k++ {
		t.z[k][i] = follow(t.z[k-1][i], k, k-1, 1)
	}
}
