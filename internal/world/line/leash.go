package line

import (
	"math"

	"github.com/obca/obca/geom"
)

// Leash has all the places to which one can have moved along a line, never backwards, while staying near a
// point that moves along straight segments. It is a column of the free-space diagram by which Alt and Godau
// decide the Fréchet distance. The free part of each cell is convex, so its sides tell all.
type Leash struct {
	line        *Line
	point       geom.Vec
	radius      float64
	held, spare []hold
}

// hold is the places on an edge from low metres on, as far as they are near the point.
type hold struct {
	edge int
	low  float64
}

// Attach begins at the first place within a radius of a point, and reports whether there is one.
func (s *Leash) Attach(l *Line, p geom.Vec, radius float64) bool {
	place, ok := l.First(p, radius)
	if s.line, s.point, s.radius, s.held = l, p, radius, s.held[:0]; ok {
		edge := l.edgeAt(place)
		s.held = append(s.held, hold{edge, place - l.places[edge]})
		s.Move(p, radius+rounding)
	}
	return ok
}

// rounding, in metres, keeps a place that lies just on the edge of a ball inside it.
const rounding = 1e-9

// Move takes the point straight to another position. If no place can stay within the radius all the way, it
// reports false and changes nothing.
func (s *Leash) Move(to geom.Vec, radius float64) bool {
	if !s.Allows(to, radius) {
		return false
	}
	s.held, s.spare, s.point, s.radius = s.spare, s.held, to, radius
	return true
}

// Allows reports whether Move would succeed.
func (s *Leash) Allows(to geom.Vec, radius float64) bool {
	l, length := s.line, to.Sub(s.point).Norm()
	along := to.Sub(s.point).Scale(1 / max(length, 1e-300))
	s.spare = s.spare[:0]
	// entered is how far the point has moved when the place can first be at the edge's beginning.
	entered, held := math.Inf(1), s.held
	for edge := 0; edge+1 < len(l.Points) && (len(held) > 0 || entered <= length); edge++ {
		if entered > length {
			edge = held[0].edge
		}
		least, soonest := 0.0, entered
		if len(held) > 0 && held[0].edge == edge {
			if low, high, near := l.inside(edge, s.point, radius); near && held[0].low <= high+rounding {
				if soonest = 0; entered > length {
					least = max(low, held[0].low)
				}
			}
			held = held[1:]
		}
		if entered = math.Inf(1); soonest > length {
			continue
		}
		if low, high, near := l.inside(edge, to, radius); near && least <= high+rounding {
			s.spare = append(s.spare, hold{edge, max(low, least)})
		}
		if low, high, near := chord(s.point, along, length, l.Points[edge+1], radius); near && soonest <= high {
			entered = max(low, soonest)
		}
	}
	return len(s.spare) > 0
}

// Farthest returns the last of the places.
func (s *Leash) Farthest() float64 {
	edge := s.held[len(s.held)-1].edge
	_, high, _ := s.line.inside(edge, s.point, s.radius)
	return s.line.places[edge] + high
}
