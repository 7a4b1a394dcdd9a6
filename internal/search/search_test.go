package search

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/obca/obca/internal/dev/scenegen"
	"github.com/obca/obca/internal/world"
)

var examples = []string{"reverse-parking", "parallel-parking", "trailer-dock", "quadcopter-window"}

func TestSolvableScenes(t *testing.T) {
	for seed := range uint64(16) {
		for _, model := range []string{"car", "diffdrive", "trailer"} {
			t.Run(fmt.Sprint(model, seed), func(t *testing.T) {
				w := compile(t, scenegen.Solvable(model, seed, seed%4 == 0))
				find(t, w, balanced(w))
			})
		}
		t.Run(fmt.Sprint("clutter", seed), func(t *testing.T) {
			w := compile(t, scenegen.Clutter(seed))
			find(t, w, balanced(w))
		})
	}
}

func TestAReusedSearcherGivesTheSame(t *testing.T) {
	s := New()
	for _, name := range examples {
		w := compile(t, example(t, name))
		want := find(t, w, balanced(w))
		for range 3 {
			s.Reset(w, balanced(w))
			if got, _ := s.Next(t.Context(), 3); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: the guesses differ", name)
			}
		}
	}
}

func TestLaterCallsGiveNewGuessesAndThenEnd(t *testing.T) {
	w, s := compile(t, example(t, "reverse-parking")), New()
	s.Reset(w, Options{Margin: w.Margin})
	seen := map[float64]bool{}
	for guesses, err := s.Next(t.Context(), 2); err == nil; guesses, err = s.Next(t.Context(), 2) {
		for _, g := range guesses {
			if seen[g.Cost] || len(seen) > 50 {
				t.Fatalf("guess %d costs %g, after %v", len(seen), g.Cost, seen)
			}
			seen[g.Cost] = true
		}
	}
	if len(seen) < 4 {
		t.Errorf("only %d guesses", len(seen))
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range examples {
		w, s := compile(t, example(t, name)), New()
		s.Reset(w, balanced(w))
		if _, err := s.Next(ctx, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func benchmark(b *testing.B, w *world.World) {
	s := New()
	for b.Loop() {
		s.Reset(w, balanced(w))
		if _, err := s.Next(b.Context(), 2); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkExamples(b *testing.B) {
	for _, name := range examples {
		b.Run(name, func(b *testing.B) { benchmark(b, compile(b, example(b, name))) })
	}
}
