package track

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// rules say how a motion is fitted: the limits' tolerance is divided by firmness, and the position may slip by a share of the way.
type rules struct{ firmness, slip float64 }

var (
	// The equations are tightened by stages, since a stiff problem is hard to solve from afar.
	loosenesses = [...]float64{100, 10, 1}
	// If no motion fits, the rules yield by stages. The mildest stage that lets one fit shows what to blame.
	strict  = rules{firmness: 3, slip: slipShare}
	lenient = [...]rules{{0.1, slipShare}, {3, 0.3}, {0.003, slipShare}, {0.0001, slipShare}}
	// From rest with straight wheels nothing shows that steering would help to turn on the spot, so there are other guesses.
	guesses = [...]float64{0, 0.5, -0.5}
)

// fitMotion fits a motion to the poses, and returns why it is no witness at its knots, if it is none.
func (f *fit) fitMotion(ctx context.Context) []verify.Fault {
	found := func() bool { return f.worstMiss().share <= 1 && len(f.brokenLimits()) == 0 }
	attempt := func(guess float64) (cost float64) {
		f.guess(guess)
		for _, f.looseness = range loosenesses {
			cost = f.descend(ctx, found)
		}
		return cost
	}
	best, bestGuess, least := slices.Clone(f.z), 0.0, math.Inf(1)
	f.rules = strict
	for _, guess := range guesses {
		cost := attempt(guess)
		if found() {
			return nil
		}
		if cost < least/2 {
			best, bestGuess, least = append(best[:0], f.z...), guess, cost
		}
	}
	for _, f.rules = range lenient {
		if attempt(bestGuess); f.worstMiss().share <= 1 {
			f.rules = strict
			return f.blame()
		}
	}
	copy(f.z, best)
	f.rules = strict
	return f.blame()
}

// blame returns why the present motion is no witness.
func (f *fit) blame() []verify.Fault {
	if worst := f.worstMiss(); !(worst.share <= 1) {
		return []verify.Fault{f.describe(worst)}
	}
	return f.brokenLimits()
}

// miss is by how much the motion fails to meet a row or to keep an equation.
type miss struct {
	state             int
	time, size, share float64 // share is the size over its tolerance
}

func (f *fit) worstMiss() (worst miss) {
	note := func(state int, time, size, tolerance float64) {
		if share := math.Abs(size) / tolerance; !(share <= worst.share) && !math.IsNaN(worst.share) {
			worst = miss{state, time, math.Abs(size), share}
		}
	}
	for _, s := range f.sightings {
		note(s.state, f.times[s.knot+int(math.Round(s.share))], f.stateAt(s.knot, s.share, s.state)-s.value, s.tolerance)
	}
	values := make([]float64, f.states+len(f.limits))
	for k := range f.travel {
		f.predict(k, f.at(k), values)
		for i, reached := range values[:f.states] {
			note(i, f.times[k], reached-f.at(k + 1)[i], f.leakAllowed(k, i, 1))
		}
	}
	return worst
}

func (f *fit) describe(m miss) verify.Fault {
	fault := verify.Fault{Kind: verify.Dynamics, Name: f.w.Model.States[m.state].Name, Time: m.time, Excess: m.size}
	if math.IsNaN(m.share) {
		fault.Excess, fault.Text = math.Inf(1), fmt.Sprintf("the vehicle's equations give no finite %s near %.2f s", fault.Name, m.time)
		return fault
	}
	how := fault.Name + " changes"
	if slices.Contains(f.poses.position, m.state) {
		fault.Kind, fault.Name, how = verify.Limit, "slip", "the vehicle slips or leaps: it moves"
	}
	fault.Text = fmt.Sprintf("near %.2f s %s in a way that no motion within the limits was found to follow", m.time, how)
	if k := f.poses.Interval(m.time); k+1 < len(f.poses.T) && f.poses.T[k+1]-f.poses.T[k] >= wideGap {
		fault.Text += ", or the rows are too sparse to tell"
	}
	return fault
}

// brokenLimits returns the worst breach of each limit that is beyond doubt.
func (f *fit) brokenLimits() (faults []verify.Fault) {
	values := make([]float64, f.states+len(f.limits))
	worst, at, value := make([]float64, len(f.limits)), make([]float64, len(f.limits)), make([]float64, len(f.limits))
	for k, time := range f.times {
		f.predict(k, f.at(k), values)
		for i, v := range values[f.states:] {
			if over := math.Abs(f.limits[i].over(v, time)); !(over <= worst[i]) && !math.IsNaN(worst[i]) {
				worst[i], at[i], value[i] = over, time, v
			}
		}
	}
	for i, l := range f.limits {
		if !(worst[i] <= l.doubt) && !l.judged {
			faults = append(faults, limitFault(l.Limit, "an estimated ", at[i], value[i]))
		}
	}
	return faults
}

func limitFault(l dynamics.Limit, qualifier string, time, value float64) verify.Fault {
	fault := verify.Fault{Kind: verify.Limit, Name: l.Name, Time: time, Excess: max(l.Low-value, value-l.High)}
	switch {
	case notFinite(value):
		fault.Excess, fault.Text = math.Inf(1), fmt.Sprintf("%s is not a finite number near %.2f s", l.Name, time)
	case l.State < 0:
		fault.Text = fmt.Sprintf("%s leaves its limits by %s%.3g at %.2f s", l.Name, qualifier, value, time)
	default:
		fault.Text = fmt.Sprintf("%s is %s%.3g at %.2f s, outside its limits [%.4g, %.4g]", l.Name, qualifier, value, time, l.Low, l.High)
	}
	return fault
}

// inputFaults checks the inputs that the rows give, whether or not they lead from one row to the next.
func inputFaults(w *world.World, p *poses) (faults []Fault) {
	for i, input := range w.Model.Inputs {
		low, high := input.Limits()
		at, most := -1, verify.Tolerance
		for k, u := range p.inputs[:len(p.inputs)-1] { // the last row's holds for no time
			if over := max(low-u[i], u[i]-high); p.given[len(w.Start)+i] && over > most {
				at, most = k, over
			}
		}
		if at >= 0 {
			faults = append(faults, Fault{Fault: limitFault(dynamics.Limit{Name: input.Name, Low: low, High: high}, "", p.T[at], p.inputs[at][i])})
		}
	}
	return faults
}
