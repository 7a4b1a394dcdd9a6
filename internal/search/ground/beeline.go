package ground

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/guess"
	"github.com/obca/obca/internal/search/room"
)

// A beeline follows the field's shortest way by pure pursuit, and may graze the obstacles. The
// trees are slow to thread a winding passage, and may go round instead; an optimiser needs only to
// be put inside it.

// grazeShare is the overlap allowed, as a share of the vehicle's half width. Any deeper, and the
// way out may be on the far side.
const grazeShare = 0.9

// addBeelines adds to the guesses each beeline that is of a new kind and promises to be quicker.
func (s *Search) addBeelines(guesses []guess.Guess) []guess.Guess {
	root, best := &s.trees[0].nodes[0], s.polished.best()
	if s.options.Intrusive || s.start.rush > 0 || s.wayRound(&s.trees[0], root.state) < s.closingRange() || float64(root.ahead) > 0.95*best {
		return guesses
	}
	for _, g := range [2]gear{forward, reverse} {
		// Pursuit weaves, so its price is too high until it has been shortened, and a little after.
		if s.gearing[g].top == 0 || s.tows && g == reverse || !s.findBeeline(g, 1.3*best) {
			continue
		}
		s.shorten(&s.beeline, s.effort.passes)
		if s.beeline.price > 1.08*best || slices.ContainsFunc(s.given, func(old route) bool { return old.kind.like(&s.beeline.kind) }) {
			continue
		}
		if g, ok := s.timeRoute(&s.beeline); ok {
			g.Grazes = true
			guesses = append(guesses, g)
		}
	}
	return guesses
}

// closingRange is the way to the goal from which a beeline tries to end in one curve.
func (s *Search) closingRange() float64 { return 3*s.radius + s.size }

// findBeeline sets s.beeline to the best in one gear, and reports whether it is below a price.
func (s *Search) findBeeline(g gear, bound float64) bool {
	margin, leniency := s.room.Margin, s.leniency
	s.room.Margin, s.leniency = margin-grazeShare*(s.disc.Radius+margin), 3*leniency
	s.beeline.price = bound
	for _, lookahead := range [...]float64{0.5, 0.8, 1.3} {
		s.pursue(g, lookahead*s.size, margin)
	}
	s.room.Margin, s.leniency = margin, leniency
	return s.beeline.price < bound
}

// pursue follows the field, and keeps in s.beeline the best path that a curve can close.
func (s *Search) pursue(g gear, lookahead, margin float64) {
	s.draft.steps = s.draft.steps[:0]
	at, stride := s.start, min(s.stride, lookahead)/2
	for {
		left := s.wayRound(&s.trees[0], at.state)
		if left < lookahead || s.price(&at.tally)+left/s.fastest > s.beeline.price {
			return
		}
		if left < s.closingRange() {
			s.closeBeeline(&at)
		}
		a := s.towards(at.state, s.field.Ahead(1, s.discAt(at.state), lookahead), g.sign()*stride)
		st := step{Arc: a, to: s.advance(at.state, at.state, a, 0, 0, 1)}
		clearance := s.clearance(st.to)
		if clearance < s.room.Margin || s.jackKnifed(st.to.hitch) {
			return
		}
		st.toll = max(margin-clearance, 0) / s.size * stride / s.fastest
		s.addStep(&at.tally, &st)
		s.draft.steps, at.state = append(s.draft.steps, st), st.to
	}
}

// towards returns an arc of the given length towards a point, or a turn on the spot.
func (s *Search) towards(at state, target room.Point, length float64) curves.Arc {
	dx, dy := target.X-at.X, target.Y-at.Y
	bearing := curves.Wrap(math.Atan2(dy*length, dx*length) - at.Yaw)
	if spin := (curves.Arc{Turn: min(max(bearing, -0.3), 0.3)}); s.spins && math.Abs(bearing) > 1 && s.gearing[gearOf(spin)].top > 0 {
		return spin
	}
	curvature := math.Copysign(2, length) * math.Sin(min(max(bearing, -math.Pi/2), math.Pi/2)) / math.Hypot(dx, dy)
	if s.tows {
		curvature = min(max(curvature, s.curvatureFor(at.hitch, usableHitch*s.Hitch[0], length)), s.curvatureFor(at.hitch, usableHitch*s.Hitch[1], length))
	}
	if !s.spins {
		curvature = min(max(curvature, s.curvature[0]), s.curvature[1])
	}
	return curves.Arc{Length: length, Turn: length * curvature}
}

// closeBeeline ends s.draft with a curve to the goal, and keeps that path if it is the best so far.
func (s *Search) closeBeeline(at *end) {
	goal := &s.trees[1].nodes[0].end
	s.aim(at, goal, s.beeline.price, 0)
	for _, sh := range s.shots[:min(len(s.shots), 3)] {
		if s.lay(at.state, goal.state, &s.words[sh.word]) && s.linkIsFree(at.state) && sh.price+tolls(s.link) < s.beeline.price {
			s.beeline.steps = append(append(s.beeline.steps[:0], s.draft.steps...), s.link...)
			s.appraise(&s.beeline)
			return
		}
	}
}
