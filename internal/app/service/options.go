package service

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// DefaultTimeout is that of obca plan.
const DefaultTimeout = 10 * time.Second

// Options say how to plan, and what to answer with.
type Options struct {
	obca.Options
	Timeout time.Duration
	Sample  float64 // seconds between samples, or 0 for none
	Format  string
}

// Parameter is an option by name.
type Parameter struct {
	Name, Doc string
	Schema    map[string]any // in JSON Schema
	set       func(o *Options, value string) error
}

// PlanParameters are the options of a plan.
func PlanParameters() []Parameter {
	return []Parameter{
		choice("effort", "How many different guesses to optimise", func(o *Options) *obca.Effort { return &o.Effort },
			obca.Balanced, obca.Fast, obca.Best),
		choice("formulation", "The collision constraints", func(o *Options) *obca.Formulation { return &o.Formulation },
			obca.Auto, obca.Distance, obca.SignedDistance),
		toggle("least_intrusive", "Where no free trajectory is found, give the one of least penetration",
			func(o *Options) *bool { return &o.LeastIntrusive }),
		toggle("race", "Run the formulations side by side and take the first verified result",
			func(o *Options) *bool { return &o.Race }),
		toggle("as_published", "Follow the paper: forward Euler, clearance at the knots only, and its cost",
			func(o *Options) *bool { return &o.AsPublished }),
		toggle("explain", "Add the search's guess and the separating planes to the result",
			func(o *Options) *bool { return &o.Explain }),
		seconds("duration", "Fix how many seconds the manoeuvre takes", func(o *Options, v float64) { o.Duration = v }),
		seconds("timeout", "Give up after this many seconds, or at the server's limit if that is sooner", func(o *Options, v float64) {
			const aYear = 365 * 24 * 3600
			o.Timeout = time.Duration(min(v, aYear) * float64(time.Second))
		}),
	}
}

// OutputParameters shape the answer to a plan.
func OutputParameters() []Parameter {
	return []Parameter{
		seconds("sample", "Also give the motion at every such step, as samples and braking_samples, or as a table's rows",
			func(o *Options, v float64) { o.Sample = v }),
		choice("format", "Answer with a table or a picture, in place of JSON", func(o *Options) *string { return &o.Format }, formats...),
	}
}

// ReadOptions reads the options of a plan in this process from a mapping in JSON or YAML, which may be empty.
func ReadOptions(source string) (Options, error) {
	o, given := Options{Timeout: DefaultTimeout}, url.Values{}
	root, err := ParseMapping(source, "the options")
	if err != nil {
		return o, err
	}
	for _, item := range root.Items {
		if item.Kind != tree.Null {
			given.Add(item.Key, cmp.Or(item.Text, string(item.JSON())))
		}
	}
	workers := Parameter{Name: "workers", set: func(o *Options, value string) (err error) {
		if o.Workers, err = strconv.Atoi(value); err != nil {
			return errors.New("expected a whole number")
		}
		return nil
	}}
	err = o.Read(given, append(PlanParameters(), workers))
	return o, err
}

// choice takes one of a few words. The first is the default.
func choice[T ~string](name, doc string, field func(*Options) *T, known ...T) Parameter {
	words := make([]string, len(known))
	for i, word := range known {
		words[i] = string(word)
	}
	return Parameter{name, doc, map[string]any{"type": "string", "enum": words, "default": words[0]}, func(o *Options, value string) error {
		if value = text.Keyword(value); !slices.Contains(words, value) {
			return errors.New(text.Suggest(value, words))
		}
		*field(o) = T(value)
		return nil
	}}
}

func toggle(name, doc string, field func(*Options) *bool) Parameter {
	return Parameter{name, doc, map[string]any{"type": "boolean", "default": false}, func(o *Options, value string) error {
		on, err := strconv.ParseBool(value)
		if err != nil && value != "" {
			return errors.New("expected true or false")
		}
		*field(o) = on || value == ""
		return nil
	}}
}

func seconds(name, doc string, set func(*Options, float64)) Parameter {
	return Parameter{name, doc, map[string]any{"type": "number", "exclusiveMinimum": 0}, func(o *Options, value string) error {
		v, err := text.Number(value)
		if err != nil || v <= 0 {
			return errors.New("expected a positive number of seconds")
		}
		set(o, v)
		return nil
	}}
}

// Read refuses what it does not know, so that a misspelt option is not ignored.
func (o *Options) Read(query url.Values, known []Parameter) error {
	names := make([]string, len(known))
	for i, p := range known {
		names[i] = p.Name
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
