package rule

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// An approach keeps within these of its line and its heading: well inside what the verifier allows.
const approachWidth, approachAngle = 2e-3, 4e-3

// approach is the length of the straight line that leads to the goal; negative in reverse.
type approach float64

func newApproach(w *world.World) Rule {
	if w.Goal.Approach == 0 {
		return nil
	}
	return approach(w.Goal.Approach)
}

func (a approach) Guide(p *search.Problem) { p.Approach = float64(a) }

// Load holds the motion from the last mark on to the goal's line and to its gear, and that mark a little
// beyond the approach's length. The line is the one that the guess has chosen.
func (a approach) Load(b *ocp.Builder) ocp.Reviser {
	w, length := b.World(), float64(a)
	end, ahead, left := w.FrameOf(b.SettleGoal(1))
	first := b.Marks()[len(w.Via)]
	for k := first; w.Traits.Find(motion.Speed) >= 0 && k <= b.Intervals(); k++ {
		keepGear(b, k, length)
	}
	for k := first; len(w.Position) > 0 && k < b.Intervals(); k++ {
		b.Between(k, ocp.Origin, left, left.Dot(end), approachWidth)
		b.Between(k, ocp.XAxis, left, 0, approachAngle)
		if w.Dim == 3 {
			b.Between(k, ocp.Origin, geom.Vec{Z: 1}, end.Z, approachWidth)
			b.Between(k, ocp.YAxis, ahead, 0, approachAngle)
		}
		if k == first && k > 0 {
			b.Between(k, ocp.FirstOrigin, ahead, ahead.Dot(end)-2*length, math.Abs(length))
		}
	}
	return nil
}
