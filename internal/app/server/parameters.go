package server

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
)

type planOptions struct {
	obca.Options
	timeout time.Duration
}

// parameter is an option in the query.
type parameter struct {
	name, doc string
	schema    object
	set       func(o *planOptions, value string) error
}

func planParameters() []parameter {
	return []parameter{
		choice("effort", "How many different guesses to optimise", func(o *planOptions) *obca.Effort { return &o.Effort },
			obca.Balanced, obca.Fast, obca.Best),
		choice("formulation", "The collision constraints", func(o *planOptions) *obca.Formulation { return &o.Formulation },
			obca.Auto, obca.Distance, obca.SignedDistance),
		toggle("least_intrusive", "Where no free trajectory is found, give the one of least penetration",
			func(o *planOptions) *bool { return &o.LeastIntrusive }),
		toggle("race", "Run the formulations side by side and take the first verified result",
			func(o *planOptions) *bool { return &o.Race }),
		toggle("as_published", "Follow the paper: forward Euler, clearance at the knots only, and its cost",
			func(o *planOptions) *bool { return &o.AsPublished }),
		toggle("explain", "Add the search's guess and the separating planes to the result",
			func(o *planOptions) *bool { return &o.Explain }),
		seconds("duration", "Fix how many seconds the manoeuvre takes", func(o *planOptions, v float64) { o.Duration = v }),
		seconds("timeout", "Give up after this many seconds, or at the server's limit if that is sooner", func(o *planOptions, v float64) {
			o.timeout = time.Duration(min(v, o.timeout.Seconds()) * float64(time.Second))
		}),
	}
}

// choice takes one of a few words. The first is the default.
func choice[T ~string](name, doc string, field func(*planOptions) *T, known ...T) parameter {
	words := make([]string, len(known))
	for i, word := range known {
		words[i] = string(word)
	}
	return parameter{name, doc, object{"type": "string", "enum": words, "default": words[0]}, func(o *planOptions, value string) error {
		if value = text.Keyword(value); !slices.Contains(words, value) {
			return errors.New(text.Suggest(value, words))
		}
		*field(o) = T(value)
		return nil
	}}
}

func toggle(name, doc string, field func(*planOptions) *bool) parameter {
	return parameter{name, doc, object{"type": "boolean", "default": false}, func(o *planOptions, value string) error {
		on, err := strconv.ParseBool(value)
		if err != nil && value != "" {
			return errors.New("expected true or false")
		}
		*field(o) = on || value == ""
		return nil
	}}
}

func seconds(name, doc string, set func(*planOptions, float64)) parameter {
	return parameter{name, doc, object{"type": "number", "exclusiveMinimum": 0}, func(o *planOptions, value string) error {
		v, err := text.Number(value)
		if err != nil || v <= 0 {
			return errors.New("expected a positive number of seconds")
		}
		set(o, v)
		return nil
	}}
}

// read refuses what it does not know, so that a misspelt option is not ignored.
func (o *planOptions) read(query url.Values, known []parameter) error {
	names := make([]string, len(known))
	for i, p := range known {
		names[i] = p.name
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		i, values := slices.Index(names, name), query[name]
		switch {
		case len(known) == 0:
			return fmt.Errorf("unknown parameter %s: this route takes none", text.Quote(name))
		case i < 0:
			return fmt.Errorf("unknown parameter %s: %s", text.Quote(name), text.Suggest(name, names))
		case len(values) > 1:
			return fmt.Errorf("the parameter %s is given %d times", name, len(values))
		}
		if err := known[i].set(o, values[0]); err != nil {
			return fmt.Errorf("the parameter %s is %s: %w", name, text.Quote(values[0]), err)
		}
	}
	return nil
}
