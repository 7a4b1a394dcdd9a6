package search

import (
	"context"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/hybridastar"
)

// relaxation is what sets one apart from the others.
type relaxation int

// The way that is easiest to find hides a long way round that is better, so two go looking for that.
const (
	plain    relaxation = iota
	forwards            // does without reverse
	detour              // is guided the other way round, with the middle of the disc's route closed
)

// Relaxations returns the searches for the same problem that may overlap obstacles a little.
func (s *Search) Relaxations() (relaxed []*Search) {
	if s.setup.Vehicle == nil || s.Intrusive || s.Follow.Line != nil || !s.guide.routed || s.Without&hybridastar.Relaxation != 0 {
		return nil
	}
	gears := &s.setup.Vehicle.Gears
	for kind, ofUse := range [...]bool{
		plain:    true,
		forwards: s.Without&hybridastar.Forwards == 0 && min(gears[motion.Forward].Top, gears[motion.Reverse].Top) > 0,
		detour:   s.Without&hybridastar.Detours == 0 && s.setup.Vehicle.Drive.Detour(s.setup.Vehicle.Scale, -1) > 0,
	} {
		if ofUse {
			r := s.pool.take(s.Problem)
			r.exact, r.kind, r.lowerBound, r.slice, r.likelyWork, r.checker.Work = s, relaxation(kind), s.lowerBound, s.slice, 1, 0
			r.setup.Vehicle = s.setup.Vehicle
			relaxed = append(relaxed, r)
		}
	}
	return relaxed
}

// beginRelaxed takes over what the exact search has learnt. It reports false if there is nothing to look for.
func (s *Search) beginRelaxed(ctx context.Context) bool {
	exact := s.exact
	s.setup, s.poses, s.inTime, s.likelyWork = exact.setup, exact.poses, exact.inTime, min(exact.Work(), s.slice)
	s.setup.Checker, s.setup.Traffic, s.setup.Leniency, s.setup.Caution = &s.checker, &s.traffic, relaxedLeniency, 0
	if s.kind == detour {
		s.checker.Reset(s.World, exact.checker.Margin)
		s.checker.Resolution, s.setup.Legs = exact.checker.Resolution, slices.Clone(s.setup.Legs)
		s.guide.reset(exact.guide.finest)
		s.guide.discShare, s.guide.closed = exact.guide.discShare, append(append(s.guide.closed, exact.guide.closed...), exact.midway())
		if !s.findRoute(ctx) {
			return false
		}
	}
	s.relax()
	s.lowerBound = max(s.lowerBound, s.trees.LowerBound())
	return true
}

// relax begins again, with less overlap than the last time.
func (s *Search) relax() {
	exact, share, work := &s.exact.checker, overlaps[s.rounds], s.checker.Work
	s.checker.Reset(s.World, exact.Margin-share*(s.setup.Disc.Least()+exact.Margin))
	s.checker.Resolution, s.checker.Work = exact.Resolution, work
	s.traffic.Reset(&s.checker)
	s.setup.Vehicle, s.given = s.exact.setup.Vehicle.Relaxed(jointLeeway*share, s.kind != forwards), s.given[:0]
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
