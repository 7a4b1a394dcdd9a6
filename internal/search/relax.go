package search

import (
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/hybridastar"
)

// Relaxations returns the searches for the same problem that may overlap obstacles a little. The second does
// without reverse: shunting is so easy to find that it hides a long way round forwards.
func (s *Search) Relaxations() (relaxed []*Search) {
	if s.setup.Vehicle == nil || s.Intrusive || !s.guide.routed || s.Without&hybridastar.Relaxation != 0 {
		return nil
	}
	gears := &s.setup.Vehicle.Gears
	for _, forwards := range [2]bool{false, true} {
		if forwards && (s.Without&hybridastar.Forwards != 0 || min(gears[motion.Forward].Top, gears[motion.Reverse].Top) == 0) {
			break
		}
		r := s.pool.take(s.Problem)
		r.exact, r.forwards, r.setup, r.lowerBound, r.slice, r.checker.Work = s, forwards, s.setup, s.lowerBound, s.slice, 0
		r.setup.Checker, r.setup.Traffic, r.setup.Leniency, r.setup.Caution = &r.checker, &r.traffic, relaxedLeniency, 0
		r.likelyWork = 1
		relaxed = append(relaxed, r)
	}
	return relaxed
}

// relax begins again, with less overlap than the last time.
func (s *Search) relax() {
	exact, share, work := &s.exact.checker, overlaps[s.rounds], s.checker.Work
	s.checker.Reset(s.World, exact.Margin-share*(s.setup.Disc.Radius+exact.Margin))
	s.checker.Resolution, s.checker.Work = exact.Resolution, work
	s.traffic.Reset(&s.checker)
	s.setup.Vehicle, s.given = s.exact.setup.Vehicle.Relaxed(jointLeeway*share, !s.forwards), s.given[:0]
	s.restart()
}

// nearMiss returns the guess that rolls straight towards the goal's region, if it nearly gets there.
func (s *Search) nearMiss() []Guess {
	p, ok := s.trees.Direct()
	if !ok || s.traffic.Any() && !s.trees.Schedule(&p) {
		return nil
	}
	return []Guess{s.guess(p, true)}
}
