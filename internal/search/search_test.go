package search

import (
	"context"
	"errors"
	"fmt"
	"math"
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
				find(t, balanced(w))
			})
		}
		t.Run(fmt.Sprint("clutter", seed), func(t *testing.T) {
			w := compile(t, scenegen.Clutter(seed))
			find(t, balanced(w))
		})
	}
}

func TestAReusedPoolGivesTheSame(t *testing.T) {
	pool := new(Pool)
	for _, name := range examples {
		w := compile(t, example(t, name))
		want := find(t, balanced(w))
		for range 3 {
			if got, _ := firstGuesses(t.Context(), pool, balanced(w)); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: the guesses differ", name)
			}
		}
	}
}

func TestLaterCallsGiveNewGuessesAndThenEnd(t *testing.T) {
	s, err := new(Pool).Start(t.Context(), balanced(compile(t, example(t, "reverse-parking"))))
	seen := map[float64]bool{}
	for err == nil {
		var guesses []Guess
		guesses, err = s.Run(t.Context(), math.Inf(1), math.Inf(1))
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
		if _, err := firstGuesses(ctx, new(Pool), balanced(compile(t, example(t, name)))); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func benchmark(b *testing.B, w *world.World) {
	pool := new(Pool)
	for b.Loop() {
		if _, err := firstGuesses(b.Context(), pool, balanced(w)); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkExamples(b *testing.B) {
	for _, name := range examples {
		b.Run(name, func(b *testing.B) { benchmark(b, compile(b, example(b, name))) })
	}
}
