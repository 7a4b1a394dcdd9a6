package verify

import (
	"math"

	modelled "github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
)

// gearbox follows the gears along a trajectory.
type gearbox struct {
	speed int // its place among the states and inputs, or −1 if nothing limits the gears
	// gear is the last that it moved in, and moved the last instant at which it may have.
	gear, moved float64
	changes     int
	// Each is the first breach, or has no Name.
	tooMany, tooFar Fault
	reversed, most  float64
	state           []float64
}

// A stretch in which the vehicle may both move and stand is halved down to gearInstant seconds, or gearHalvings times.
const gearInstant, gearHalvings = Tolerance / 8, 18

func (v *Verifier) beginGears(o Options) {
	w, g := v.w, &v.gearbox
	if *g = (gearbox{speed: -1, state: g.state}); !w.LimitsGears() {
		return
	}
	g.speed, g.gear, g.moved, g.most = w.Traits.Find(modelled.Speed), w.Gearbox.Engaged, -w.Gearbox.Stood, w.Gearbox.Reverse.Most()
	if g.state = extend(g.state[:0], len(w.Start)); o.Recover {
		g.most = w.MostReverse()
	}
}

// followGears takes in the present step between two offsets into its piece.
func (v *Verifier) followGears(from, to float64, halvings int) {
	m, g := &v.motion, &v.gearbox
	var low, high float64
	if g.speed < m.width {
		r := m.piece.Range(g.speed, from, to)
		low, high = r.Lo, r.Hi
	} else {
		low, high = m.input[g.speed-m.width], m.input[g.speed-m.width]
	}
	if world.GearOf(low) != world.GearOf(high) && to-from > gearInstant && halvings > 0 {
		v.followGears(from, (from+to)/2, halvings-1)
		v.followGears((from+to)/2, to, halvings-1)
		return
	}
	clock, gears := m.start+m.piece.Start, [2]float64{world.GearOf(low), world.GearOf(high)}
	if g.gear > 0 { // if it has both, the present one comes first
		gears[0], gears[1] = gears[1], gears[0]
	}
	for _, gear := range gears {
		if gear != 0 {
			v.move(gear, clock+from, clock+to)
		}
	}
	if low < 0 && !math.IsInf(g.most, 1) {
		if g.reversed += v.lengthOf(from, to); g.reversed > g.most+Tolerance && g.tooFar.Name == "" {
			g.tooFar = Fault{Kind: Limit, Name: "max_reverse", Interval: v.interval, Time: clock + to}
		}
	}
}

// move notes that the vehicle moves in a gear between two times.
func (v *Verifier) move(gear, from, to float64) {
	g, limits := &v.gearbox, &v.w.Gearbox
	if gear == -g.gear {
		if g.changes++; float64(g.changes) > limits.Changes.Most() && g.tooMany.Name == "" {
			g.tooMany = Fault{Kind: Limit, Name: "max_gear_changes", Interval: v.interval, Time: from}
		}
		if stood := max(from-g.moved, 0); stood < limits.Pause-Tolerance {
			v.report.note(Fault{Kind: Limit, Name: "gear_change_time", Interval: v.interval, Time: from, Excess: limits.Pause - stood},
				"the vehicle stands for %.3g s to change gear at %.2f s, less than its gear_change_time of %g s", stood, from, limits.Pause)
		}
	}
	g.gear, g.moved = gear, to
}

// lengthOf is that of the reference point's way between two offsets into the piece, by Simpson's rule. Its panels
// are halved until that changes next to nothing, and the last change is added.
func (v *Verifier) lengthOf(from, to float64) float64 {
	const gain, mostPanels = 1e-7, 1 << 10
	m, x, before := &v.motion, v.gearbox.state, math.NaN()
	for panels := 2.0; ; panels *= 2 {
		sum := 0.0
		for k := 0.0; k <= panels; k++ {
			m.piece.State(from+(to-from)*k/panels, x)
			velocity, _ := m.evaluator.Velocity(x, m.input)
			weight := 2 + 2*math.Mod(k, 2)
			if k == 0 || k == panels {
				weight = 1
			}
			sum += weight * velocity.Norm()
		}
		length := sum * (to - from) / (3 * panels)
		if change := math.Abs(length - before); change <= gain*length || panels >= mostPanels {
			return length + change
		}
		before = length
	}
}

// endGears notes the counts that have gone over their limits.
func (v *Verifier) endGears() {
	g, limits := &v.gearbox, &v.w.Gearbox
	if f := g.tooMany; f.Name != "" {
		f.Excess = float64(g.changes) - limits.Changes.Left
		v.report.note(f, "the changes of gear come to %d, which is over max_gear_changes of %g from %.2f s", g.changes, limits.Changes.Left, f.Time)
	}
	if f := g.tooFar; f.Name != "" {
		f.Excess = g.reversed - g.most
		v.report.note(f, "the vehicle reverses %.4g m, which is over max_reverse of %.4g m by %.2f s", g.reversed, limits.Reverse.Left, f.Time)
	}
}
