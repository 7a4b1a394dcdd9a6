package rule

import (
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// viaPoints must be passed in order.
type viaPoints []world.Target

func newViaPoints(w *world.World) Rule {
	if len(w.Via) == 0 {
		return nil
	}
	return viaPoints(w.Via)
}

func (v viaPoints) Guide(p *search.Problem) { p.Via = v }

// Load holds each marked knot in its via point's region.
func (v viaPoints) Load(b *ocp.Builder) ocp.Reviser {
	for i, via := range v {
		if k := b.Marks()[i]; k > 0 {
			b.Meet(k, via)
		}
	}
	return nil
}
