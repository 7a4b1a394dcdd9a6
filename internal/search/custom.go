package search

import (
	"context"

	"github.com/obca/obca/internal/search/standin"
	"github.com/obca/obca/internal/world"
)

// standInRounds is how often a stand-in is asked before the grid gets its turn.
const standInRounds = 3

// custom searches for a user's model: with a stand-in if it has one, and then on the grid. The
// stand-in only resembles the model, so its failure proves nothing.
type custom struct {
	ground, grid method
	standIn      *standin.StandIn
	rounds       int
}

func (c *custom) Reset(w *world.World, o Options) {
	c.grid.Reset(w, o)
	if c.standIn, c.rounds = standin.For(w), 0; c.standIn != nil {
		c.ground.Reset(c.standIn.World, o)
	}
}

func (c *custom) Next(ctx context.Context, n int) ([]Guess, error) {
	if c.rounds++; c.standIn != nil && c.rounds <= standInRounds {
		if guesses, err := c.ground.Next(ctx, n); err == nil {
			for i := range guesses {
				guesses[i].Trajectory = c.standIn.Translate(guesses[i].Trajectory)
			}
			return guesses, nil
		}
	}
	return c.grid.Next(ctx, n)
}
