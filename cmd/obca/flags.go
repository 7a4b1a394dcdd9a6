package main

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
)

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	value *T
	words []string
}

// addChoice adds a flag whose default is the first word.
func addChoice[T ~string](cmd *cobra.Command, value *T, name, usage string, words ...T) {
	c := choice[T]{value: value}
	for _, word := range words {
		c.words = append(c.words, string(word))
	}
	*value = words[0]
	cmd.Flags().Var(c, name, usage+": "+text.List(c.words, "or"))
	completeFlag(cmd, name, cobra.FixedCompletions(c.words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return "NAME" }

func (c choice[T]) Set(word string) error {
	if word = text.Keyword(word); !slices.Contains(c.words, word) {
		return errors.New(text.Suggest(word, c.words))
	}
	*c.value = T(word)
	return nil
}

// seconds is a flag that takes a time as a number of seconds, or with a unit.
type seconds float64

func (s *seconds) Type() string { return "TIME" }

func (s *seconds) String() string {
	if *s == 0 {
		return "0"
	}
	return s.duration().String()
}

func (s *seconds) Set(value string) error {
	const aYear = 365 * 24 * 3600
	v, err := text.Number(value)
	if err != nil {
		var d time.Duration
		d, err = time.ParseDuration(strings.TrimSpace(value))
		v = d.Seconds()
	}
	if err != nil || v < 0 || v > aYear {
		return errors.New("expected a time such as 2.5, 2.5s or 100ms")
	}
	*s = seconds(v)
	return nil
}

func (s *seconds) duration() time.Duration {
	return time.Duration(math.Ceil(float64(*s) * float64(time.Second)))
}

// limit returns a context that ends after this time, or never if it is 0.
func (s *seconds) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if *s == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, s.duration())
}

// plannerFlags are the flags of every command that plans.
type plannerFlags struct {
	options obca.Options
	timeout seconds
}

func (p *plannerFlags) addTo(cmd *cobra.Command) {
	o, flags := &p.options, cmd.Flags()
	p.timeout = 10
	flags.Var(&p.timeout, "timeout", "give up on a plan after this long; 0 is never")
	addChoice(cmd, &o.Effort, "effort", "how many guesses to optimise", obca.Balanced, obca.Fast, obca.Best)
	flags.BoolVar(&o.LeastIntrusive, "least-intrusive", false, "where no free trajectory is found, give the one of least penetration")
	flags.Var((*seconds)(&o.Duration), "duration", "fix how long the manoeuvre takes, instead of optimising that")
	addChoice(cmd, &o.Formulation, "formulation", "the collision constraints", obca.Auto, obca.Distance, obca.SignedDistance)
	flags.BoolVar(&o.Race, "race", false, "run the formulations side by side and take the first verified result")
	flags.BoolVar(&o.AsPublished, "as-published", false, "follow the paper: forward Euler, clearance at the knots only, its cost")
	addChoice(cmd, &o.Solver, "solver", "the nonlinear solver", obca.Native, obca.IPOPT)
}
