package rule

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// gearbox keeps the changes of gear that the search has chosen, and the pause at each. The solver cannot count,
// so the program is one of several phases: each interval has its gear, and the vehicle is at rest between two that differ.
type gearbox struct{}

func newGearbox(w *world.World) Rule {
	if !w.StopsAtKnots() {
		return nil
	}
	return gearbox{}
}

func (gearbox) Guide(p *search.Problem) {
	if w := p.World; w.LimitsGears() {
		p.Prices.Gearbox = w.Gearbox
		p.Prices.Gearbox.Engaged, p.Prices.Gearbox.Stood = w.FirstGear(), w.Gearbox.Pause-w.FirstPause()
		p.Prices.Gearbox.Reverse.Left = w.MostReverse()
	}
}

// phase is what the vehicle does in an interval: it drives in a gear, 1 or −1, or stands for at least so many seconds.
type phase struct{ gear, pause float64 }

// phasesOf reads them from a program's guess.
func phasesOf(b *ocp.Builder) []phase {
	w, guess := b.World(), b.Guess()
	moving := make([]float64, len(guess.U))
	for k, u := range guess.U {
		moving[k] = world.GearOf((w.Speed(guess.X[k], u) + w.Speed(guess.X[k+1], u)) / 2)
	}
	if rolling := world.GearOf(w.Speed(w.Start, w.RestInputs())); rolling != 0 {
		moving[0] = rolling
	}
	gear, pause := w.FirstGear(), w.FirstPause()
	if k := slices.IndexFunc(moving, func(gear float64) bool { return gear != 0 }); gear == 0 && k >= 0 {
		gear = moving[k]
	}
	gear = cmp.Or(gear, 1)
	phases, since := make([]phase, len(moving)), 0 // it has stood since this interval
	for k, own := range moving {
		if phases[k].gear = cmp.Or(own, gear); own == -gear && pause > 0 {
			end := max(k, since+1) // a guess with no pause gives up an interval for it
			for i := since; i < end; i++ {
				phases[i] = phase{0, pause * (guess.T[i+1] - guess.T[i]) / (guess.T[end] - guess.T[since])}
			}
		}
		if own != 0 {
			gear, since, pause = own, k+1, w.Gearbox.Pause
		}
	}
	return phases
}

// Load holds each interval's speed in its gear.
func (g gearbox) Load(b *ocp.Builder) ocp.Reviser {
	const creep = traj.StandingSpeed / 4 // leaves the rows between two knots at rest an interior
	w := b.World()
	speed, bends := w.Traits.Find(motion.Speed), w.SpeedBends()
	for k, p := range phasesOf(b) {
		low, high := 0.0, 0.0
		switch {
		case p.gear > 0:
			high = math.Inf(1)
		case p.gear < 0:
			low = math.Inf(-1)
		default:
			b.LastAtLeast(k, p.pause)
		}
		if b.Narrow(k, speed, low, high); speed < len(w.Start) {
			b.Narrow(k+1, speed, low, high)
		}
		for side, sign := range [2]float64{1, -1} {
			if bends && p.gear != -sign {
				b.Require(k, side, g, ocp.Fixed{sign, creep})
			}
		}
	}
	return nil
}

// Parameters implements ocp.Function: the speed's sign, and by how much it may miss that.
func (gearbox) Parameters() int { return 2 }

// Express implements ocp.Function.
func (gearbox) Express(in ocp.Interval, parameters []sym.Expr) (rows []sym.Expr) {
	points := in.States()
	for _, x := range points[1:max(len(points)-1, 2)] { // the knots have bounds
		rows = append(rows, x[in.World().Traits.Find(motion.Speed)].Mul(parameters[0]).Add(parameters[1]))
	}
	return rows
}
