package rule

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// gearChange is the cost of one.
type gearChange float64

func newGears(w *world.World) Rule {
	if w.GearChangeWeight == 0 {
		return nil
	}
	return gearChange(w.GearChangeWeight)
}

func (g gearChange) Guide(p *search.Problem) {
	p.Prices.PerGearChange = float64(g) / p.World.SecondWeight()
}

// Load holds each knot in its guess's gear, since the solver cannot see the cost. It may still drop a run,
// by standing still. The knots beside a change stay free, so that the change can move.
func (gearChange) Load(b *ocp.Builder) ocp.Reviser {
	w := b.World()
	guessed, end := w.Gears(b.Guess()), b.Intervals()+1
	if w.Goal.Approach != 0 { // that has a gear of its own
		end = b.Marks()[len(w.Via)]
	}
	for k, gear := range guessed[:end] {
		if guessed[max(k-1, 0)] == guessed[min(k+1, len(guessed)-1)] {
			keepGear(b, k, gear)
		}
	}
	return nil
}

// keepGear holds the speed at knot k to a sign, unless it is 0 or the vehicle lacks that gear.
func keepGear(b *ocp.Builder, k int, sign float64) {
	speed := b.World().Traits.Find(motion.Speed)
	if sign == 0 {
		return
	}
	if low, high := b.Bounds(k, speed); sign > 0 && high > 0 {
		b.Narrow(k, speed, 0, math.Inf(1))
	} else if sign < 0 && low < 0 {
		b.Narrow(k, speed, math.Inf(-1), 0)
	}
}
