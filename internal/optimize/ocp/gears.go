package ocp

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
)

// gears is the Term that holds each knot in its guess's gear if a change of gear has a cost, which the solver cannot
// see. It may still drop a run, by standing still. The knots beside a change stay free, so that the change can move.
// An approach is held in its own gear.
type gears struct{}

// Load implements Term.
func (gears) Load(b *Builder) Reviser {
	p, w := b.program, b.World()
	speed := w.Traits.Find(motion.Speed)
	if speed < 0 || w.GearChangeWeight == 0 && w.Goal.Approach == 0 {
		return nil
	}
	guessed, straightFrom, at := w.Gears(p.guess), len(p.Stages), p.t.place(speed)
	if w.Goal.Approach != 0 {
		straightFrom = b.Marks()[len(w.Via)]
	}
	for k, gear := range guessed {
		if k >= straightFrom {
			gear = w.Goal.Approach
		} else if w.GearChangeWeight == 0 || guessed[max(k-1, 0)] != guessed[min(k+1, len(guessed)-1)] {
			continue
		}
		if stage := &p.Stages[k]; gear > 0 && stage.Upper[at] > 0 {
			narrow(stage, at, 0, math.Inf(1))
		} else if gear < 0 && stage.Lower[at] < 0 {
			narrow(stage, at, math.Inf(-1), 0)
		}
	}
	return nil
}
