package world

import (
	"slices"

	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// An obstacle's own margin is kept as its parts' Extra. So whoever widens the world's margin, as the
// driver does for its reserve, widens every obstacle's.

// MarginOf returns the clearance to keep from a part.
func (w *World) MarginOf(p *Part) float64 { return max(w.Margin+p.Extra, 0) }

// LeastMargin is the least of any part.
func (w *World) LeastMargin() float64 { return max(w.Margin+w.extras.Min, 0) }

// GreatestMargin is the greatest of any part.
func (w *World) GreatestMargin() float64 { return w.Margin + w.extras.Max }

// extraOf returns the Extra of an obstacle's parts, and notes it.
func (w *World) extraOf(o scenario.Obstacle) float64 {
	if o.Margin == nil {
		return 0
	}
	extra := *o.Margin - w.Margin
	w.extras.Min, w.extras.Max = min(w.extras.Min, extra), max(w.extras.Max, extra)
	return extra
}

// withExtra gives parts their Extra. Their boxes grow by it, so that a query with the world's margin finds them.
func withExtra(parts []Part, extra float64, dim int) []Part {
	for i := 0; extra != 0 && i < len(parts); i++ {
		p := &parts[i]
		box := index.Box{Lo: p.Lo, Hi: p.Hi}.Grow(max(extra, 0), dim)
		p.Extra, p.Lo, p.Hi = extra, box.Lo, box.Hi
	}
	return parts
}

// WithExtras returns the world in which the obstacles for planning that have a margin of their own have
// another Extra, which must be no more than the greater of theirs and 0.
func (w *World) WithExtras(extraOf func(part int, extra float64) float64) *World {
	other := w
	for i := 0; w.extras != (scenario.Range{}) && i < len(w.Obstacles.All); i++ {
		own := w.Obstacles.All[i].Extra
		if extra := extraOf(i, own); own != 0 && extra != own {
			if other == w {
				other = new(*w)
				other.Obstacles = new(*w.Obstacles)
				other.Obstacles.All = slices.Clone(w.Obstacles.All)
			}
			other.Obstacles.All[i].Extra = extra
		}
	}
	return other
}
