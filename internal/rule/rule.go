package rule

import (
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search"
)

// Guide adds the world's rules to a search's problem.
func Guide(p *search.Problem) {
	w := p.World
	p.Via, p.Approach, p.Hold = w.Via, w.Goal.Approach, w.Hold
	guideConstraints(p)
	second := w.SecondWeight()
	p.Prices.PerMetre[motion.Forward], p.Prices.PerMetre[motion.Reverse] = w.DistanceWeight/second, (w.DistanceWeight+w.ReverseWeight)/second
	p.Prices.PerGearChange = w.GearChangeWeight / second
}
