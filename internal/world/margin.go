package world

import (
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// An obstacle's own margin is kept as its parts' Extra. So whoever widens the query's margin, as the
// driver does for its reserve, widens every obstacle's.

// MarginOf returns the clearance to keep from a part.
func (w *World) MarginOf(p *Part) float64 { return max(w.Margin+p.Extra, 0) }

// LeastMargin is the least of any part.
func (w *World) LeastMargin() float64 { return max(w.Margin+w.extras.Min, 0) }

// GreatestMargin is the greatest of any part.
func (w *World) GreatestMargin() float64 { return w.Margin + w.extras.Max }

// extraOf returns the Extra of an obstacle's parts, and notes it.
func (w *draft) extraOf(o scenario.Obstacle) float64 {
	if o.Margin == nil {
		return 0
	}
	return w.noteExtra(*o.Margin - w.Margin)
}

// noteExtra is for a scene that is not shared yet.
func (s *Scene) noteExtra(extra float64) float64 {
	s.extras.Min, s.extras.Max = min(s.extras.Min, extra), max(s.extras.Max, extra)
	return extra
}

// withExtra gives parts their Extra. Their boxes grow by it, so that a look-up with the query's margin finds them.
func withExtra(parts []Part, extra float64, dim int) []Part {
	for i := 0; extra != 0 && i < len(parts); i++ {
		p := &parts[i]
		box := index.Box{Lo: p.Lo, Hi: p.Hi}.Grow(max(extra, 0), dim)
		p.Extra, p.Lo, p.Hi = extra, box.Lo, box.Hi
	}
	return parts
}
