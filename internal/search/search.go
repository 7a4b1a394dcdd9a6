package search

import (
	"context"

	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/search/flight"
	"github.com/obca/obca/internal/search/ground"
	"github.com/obca/obca/internal/search/guess"
	"github.com/obca/obca/internal/world"
)

// Options say what a search looks for and how hard.
type Options = guess.Options

// Guess is a finely sampled motion in the world's local frame. It starts exactly at the start,
// ends at the goal up to whole turns, and has a sample at rest at each change of gear.
type Guess = guess.Guess

// method is a search for one family of vehicles.
type method interface {
	Reset(w *world.World, o Options)
	Next(ctx context.Context, n int) ([]Guess, error)
}

// Searcher holds the memory of the searches, for use by one goroutine.
type Searcher struct {
	method method
	ground ground.Search
	flight flight.Search
}

// New returns a Searcher. Reset it before use.
func New() *Searcher { return &Searcher{} }

// Reset starts a new search.
func (s *Searcher) Reset(w *world.World, o Options) {
	switch w.Drive.Kind {
	case builtin.Steered, builtin.Differential:
		s.method = &s.ground
	case builtin.Flying:
		s.method = &s.flight
	case builtin.Unknown:
		s.method = &custom{ground: &s.ground, grid: &s.flight}
	}
	s.method.Reset(w, o)
}

// Next returns about n new guesses, and at least one, best first. Called again, it searches on, finer and
// wider, until its budget is spent. The error tells a user why there is none.
func (s *Searcher) Next(ctx context.Context, n int) ([]Guess, error) {
	return s.method.Next(ctx, max(n, 1))
}
