package ground

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/search/guess"
)

// harvest shortens the pool's best routes, and times up to n that have not been given before.
func (s *Search) harvest(ctx context.Context, n int) ([]guess.Guess, error) {
	s.polished.reset()
	for i := range min(len(s.pool.routes), n+1+2*s.options.Thoroughness*s.options.Thoroughness+len(s.given)) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if r := &s.pool.routes[i]; r.price <= s.worthwhile() {
			s.draft.copyFrom(r)
			s.shorten(&s.draft, s.effort.passes)
			s.polished.offer(&s.draft)
		}
	}
	sameKind := func(r, old *route) bool { return r.timed == old.timed && r.kind.like(&old.kind) }
	guesses := s.handOut(nil, &s.polished, n, sameKind)
	if s.effort == efforts[2] { // shortening may have turned several kinds into one
		guesses = s.handOut(guesses, &s.pool, n, sameKind)
	}
	// Failing a new kind, another path of an old kind may yet suit the optimiser better.
	for _, p := range [2]*pool{&s.polished, &s.pool} {
		if len(guesses) == 0 {
			guesses = s.handOut(guesses, p, n, func(r, old *route) bool { return math.Abs(r.price-old.price) < 1e-6 })
		}
	}
	return guesses, nil
}

func (s *Search) handOut(guesses []guess.Guess, p *pool, n int, same func(r, old *route) bool) []guess.Guess {
	for i := 0; i < len(p.routes) && len(guesses) < n; i++ {
		r := &p.routes[i]
		if slices.ContainsFunc(s.given, func(old route) bool { return same(r, &old) }) {
			continue
		}
		s.given = append(s.given, route{price: r.price, kind: r.kind, timed: r.timed})
		if g, ok := s.timeRoute(r); ok {
			guesses = append(guesses, g)
		}
	}
	return guesses
}

// timeRoute turns a route into a guess, unless the moving obstacles leave no way to drive it.
func (s *Search) timeRoute(r *route) (guess.Guess, bool) {
	if s.layCourse(r); len(s.places) == 1 {
		return guess.Guess{Trajectory: s.standStill(), Cost: r.price}, true
	}
	marks, cost := s.course.Fastest(), r.price
	if s.movers.Any() {
		unhindered := marks[len(marks)-1].Time
		if marks = s.giveWay(); marks == nil {
			if !s.options.Intrusive {
				return guess.Guess{}, false
			}
			marks, cost = s.course.Fastest(), 10*cost
		}
		for _, st := range r.steps {
			cost -= st.wait
		}
		if arrival := marks[len(marks)-1].Time; arrival > unhindered {
			cost = max(cost+arrival-unhindered, min(r.price, arrival))
		}
	}
	return guess.Guess{Trajectory: s.sample(marks), Cost: cost}, true
}
