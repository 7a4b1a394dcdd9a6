package rule

import (
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// steering is the most that the wheels turn for each metre. Within one gear, which the gearbox holds, that limit is linear.
type steering struct{}

func newSteering(w *world.World) Rule {
	if w.Traits.SteerPerMetre == 0 {
		return nil
	}
	return steering{}
}

func (steering) Guide(p *search.Problem) { p.Prices.SteerPerMetre = p.World.Traits.SteerPerMetre }

// Load holds the wheels still in an interval that is at rest at either end, and else gives it rows.
func (s steering) Load(b *ocp.Builder) ocp.Reviser {
	w, phases := b.World(), phasesOf(b)
	speed, rate := w.Traits.Find(motion.Speed), w.Traits.Find(motion.SteerRate)
	rests := func(k int) bool {
		low, high := b.Bounds(k, speed)
		return low == 0 && high == 0 || k == 0 && w.Start[speed] == 0 || k == len(phases) && !w.Goal.Free[speed] && w.Goal.State[speed] == 0
	}
	for k, p := range phases {
		if rests(k) || rests(k+1) {
			b.Narrow(k, rate, 0, 0)
		} else {
			b.Require(k, 0, s, ocp.Fixed{p.gear})
		}
	}
	return nil
}

// Parameters implements ocp.Function: the gear.
func (steering) Parameters() int { return 1 }

// Express implements ocp.Function.
func (steering) Express(in ocp.Interval, parameters []sym.Expr) (rows []sym.Expr) {
	w, points := in.World(), in.States()
	rate := in.Input()[w.Traits.Find(motion.SteerRate)-len(w.Start)]
	for i, x := range points {
		if i == 0 || i == len(points)-1 || w.SpeedBends() {
			most := x[w.Traits.Find(motion.Speed)].Mul(parameters[0]).Scale(w.Traits.SteerPerMetre)
			rows = append(rows, most.Sub(rate), most.Add(rate))
		}
	}
	return rows
}
