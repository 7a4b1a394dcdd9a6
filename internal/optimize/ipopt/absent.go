//go:build !ipopt || !cgo

package ipopt

import (
	"context"
	"errors"

	"github.com/obca/obca/internal/optimize/nlp"
)

// Available returns nil if IPOPT is built in, and otherwise says how to get it.
func Available() error {
	return errors.New("this build has no IPOPT: install it (on Debian, apt-get install coinor-libipopt-dev pkg-config) " +
		"and build with cgo and the tag: go build -tags ipopt ./cmd/obca")
}

// Solve cannot take a step in this build. Callers ask Available first.
func (*Solver) Solve(context.Context, *nlp.Problem, nlp.Settings) nlp.Summary {
	return nlp.Summary{Outcome: nlp.Stuck}
}
