package ground

import (
	"math"

	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/frontier"
)

// expand tries a node's moves. The first time they are the sharpest turns and the straight. Later,
// on finer grids, their lengths and curvatures vary, so that in the end every move is tried.
func (s *Search) expand(t *tree, id int32, level int) {
	n := t.nodes[id]
	t.nodes[id].expanded = true
	dice := frontier.Key(id).With(level)
	for _, g := range [2]gear{forward, reverse} {
		if s.gearing[g].top == 0 || n.rush > 0 && g != n.gear {
			continue
		}
		for side := -1; side <= 1; side++ {
			length, bend := s.stride, float64(side)
			if dice = dice.With(side); n.expanded {
				length *= 0.15 + 0.85*dice.Fraction()/math.Sqrt(float64(level))
				if side == 0 || s.tows || dice.With(1).Fraction() < 0.3 {
					bend = (2*bend + 2*dice.With(2).Fraction() - 1) / 3
				}
			}
			if length *= g.sign(); t.backwards {
				length = -length
			}
			a := s.move(&n, length, bend)
			if s.spins && n.expanded && dice.With(4).Fraction() < 0.5 { // slower, it can turn more sharply
				a.Length, a.Turn = a.Length*(0.2+dice.With(5).Fraction()), 2*a.Turn
			}
			s.try(t, id, level, a)
		}
	}
	if s.spins && n.rush == 0 {
		turn := math.Pi / 4
		if n.expanded {
			turn *= 2 * dice.With(3).Fraction()
		}
		s.try(t, id, level, curves.Arc{Turn: turn})
		s.try(t, id, level, curves.Arc{Turn: -turn})
	}
	if s.timed && !t.backwards && n.rush == 0 {
		if now := s.price(&n.tally); now < s.movers.Until {
			s.sprout(t, id, step{to: n.state, wait: s.epochLength(now)}, level)
		}
	}
}

const (
	usableHitch   = 0.95 // of its limit
	hitchPerMove  = 1    // rad
	sidestepLevel = 3    // the coarsest grid on which a move sideways leaves its cell
)

// move returns an arc of the given length. bend runs from −1 for the sharpest right turn to 1
// for the sharpest left; with a trailer it names the hitch angle to steer for instead.
func (s *Search) move(n *node, length, bend float64) curves.Arc {
	side := 0
	if bend > 0 {
		side = 1
	}
	curvature := math.Abs(bend) * s.curvature[side]
	if s.tows {
		target := usableHitch * math.Abs(bend) * min(max(s.Hitch[side], -1.3), 1.3)
		curvature = s.curvatureFor(n.hitch, min(max(target, n.hitch-hitchPerMove), n.hitch+hitchPerMove), length)
	}
	if n.rush > 0 && !s.spins && !math.IsNaN(n.steer) { // the wheels have only so long to turn
		slowed := n.tally
		most := s.steerRate * s.slowDown(&slowed, math.Abs(length)) / 2
		scale := s.sharpest / max(-s.steer[0], s.steer[1], 1e-9)
		curvature = min(max(curvature, (n.steer-most)*scale), (n.steer+most)*scale)
	}
	return curves.Arc{Length: length, Turn: length * min(max(curvature, s.curvature[0]), s.curvature[1])}
}

// curvatureFor returns the curvature that changes the hitch angle as given within a length.
func (r *rig) curvatureFor(from, to, length float64) float64 {
	sin, cos := math.Sincos((from + to) / 2)
	return ((to-from)/length + sin/r.TrailerLength) / max(1+r.HitchOffset*cos/r.TrailerLength, 0.1)
}

// try adds as much of a move as is free.
func (s *Search) try(t *tree, id int32, level int, a curves.Arc) {
	n := &t.nodes[id]
	undo := n.arc
	if !t.backwards {
		undo = undo.Part(-1)
	}
	if a == undo && !s.timed {
		return
	}
	st, whole := s.sweep(n.state, a, 0)
	if math.Abs(st.Length)+math.Abs(st.Turn)*s.size <= s.stride/float64(int(16)<<level) {
		return
	}
	s.sprout(t, id, st, level)
	if !whole && level >= sidestepLevel && st.Turn != 0 && !s.spins && !s.tows {
		s.sidestep(t, id, level, st.Arc)
	}
}

// sidestep splits the room that a turn had into a bend and its counter-bend. Repeated to and fro,
// that moves the vehicle sideways in a slot too short to turn out of.
func (s *Search) sidestep(t *tree, id int32, level int, free curves.Arc) {
	half, _ := s.sweep(t.nodes[id].state, free.Part(0.5), 0)
	middle := s.graft(t, id, half)
	if middle == frontier.None {
		return
	}
	counter, _ := s.sweep(half.to, curves.Arc{Length: free.Length, Turn: -free.Turn}, 0)
	if math.Abs(counter.Length) < 0.1*math.Abs(free.Length) || !s.sprout(t, middle, counter, level) {
		t.nodes = t.nodes[:middle]
	}
}
