package ipopt

import "time"

// Solver is an nlp.Solver. The zero Solver uses the barrier and the tolerances
// of the nlp.Settings.
type Solver struct {
	// Defaults runs IPOPT as the paper does: its default options, and a tolerance of 1e-5.
	Defaults bool
	// Inside adds up the time spent in IPOPT itself, without our functions and derivatives.
	Inside time.Duration
}
