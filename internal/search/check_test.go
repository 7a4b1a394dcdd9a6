package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func example(t testing.TB, name string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Example(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func compile(t testing.TB, s *scenario.Scenario) *world.World {
	t.Helper()
	if err := s.Validate(); err != nil {
		t.Fatal(err)
	}
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func balanced(w *world.World) Problem { return Problem{World: w, Margin: w.Margin, Effort: Balanced} }

// firstGuesses runs a search and its relaxations, the most promising first, until none can hope for a better guess.
func firstGuesses(ctx context.Context, pool *Pool, p Problem) (guesses []Guess, failure error) {
	pool.Reset()
	exact, failure := pool.Start(ctx, p)
	if failure != nil {
		return nil, failure
	}
	open, best := append([]*Search{exact}, exact.Relaxations()...), math.Inf(1)
	for len(open) > 0 && ctx.Err() == nil {
		s := slices.MinFunc(open, func(a, b *Search) int { return cmp.Compare(a.Priority(), b.Priority()) })
		if s.Priority() >= best {
			break
		}
		more, err := s.Run(ctx, math.Inf(1), best)
		for _, g := range more {
			guesses, best = append(guesses, g), min(best, g.Cost)
		}
		if err != nil || s.Work() > UsualWork {
			open = slices.DeleteFunc(open, func(other *Search) bool { return other == s })
		}
		if s == exact {
			failure = err
		}
	}
	if len(guesses) == 0 {
		return nil, cmp.Or(ctx.Err(), failure, exact.Failure(false))
	}
	slices.SortStableFunc(guesses, func(a, b Guess) int { return cmp.Compare(a.Cost, b.Cost) })
	return guesses, nil
}

// find returns a first call's guesses, each checked against what a Guess promises.
func find(t *testing.T, o Problem) []Guess {
	t.Helper()
	w := o.World
	guesses, err := firstGuesses(t.Context(), new(Pool), o)
	if err != nil {
		t.Fatal(err)
	}
	for _, g := range guesses {
		if !g.Relaxed {
			checkEnds(t, w, g)
		}
		checkMotion(t, w, g)
		share := 0.02
		if len(w.Obstacles.Moving) > 0 { // they are tested against poses a quarter of a length apart
			share = 0.1
		}
		if got, least := clearance(w, g), o.Margin-share*w.Bodies[0].Reach; !o.Intrusive && !g.Relaxed && got < least {
			t.Errorf("the clearance is %g, want %g", got, least)
		}
	}
	return guesses
}

func checkEnds(t *testing.T, w *world.World, g Guess) {
	t.Helper()
	if !slices.Equal(g.X[0], w.Start) || g.T[0] != 0 || len(g.X) != len(g.T) || len(g.U) != len(g.T)-1 {
		t.Fatalf("starts at %v with %d times, %d states and %d inputs", g.X[0], len(g.T), len(g.X), len(g.U))
	}
	for i, state := range w.Model.States {
		miss, allowed := g.X[len(g.X)-1][i]-w.Goal.State[i], 0.0
		if state.Heading {
			miss, allowed = motion.Wrap(miss), w.Goal.Tolerance.Yaw
		} else if slices.Contains(w.Position, i) {
			allowed = w.Goal.Tolerance.Position
		}
		if !w.Goal.Free[i] && !(math.Abs(miss) <= allowed+1e-9) {
			t.Errorf("%s misses the goal by %g", state.Name, miss)
		}
	}
}

// checkMotion wants the limits kept, no jumps, and on the ground a stop at each change of gear and
// steps that the true dynamics nearly reproduce.
func checkMotion(t *testing.T, w *world.World, g Guess) {
	t.Helper()
	evaluator, reached := w.System.Evaluator(), slices.Clone(w.Start)
	wheeled := w.Traits.Find(motion.Speed) == 3
	slip := 0.3 * max(w.Bodies[0].Reach, 1) // a flight's velocity rounds the corners, and its position does not
	if wheeled {
		slip /= 10
	}
	for k, u := range g.U {
		x, next, seconds := g.X[k], g.X[k+1], g.T[k+1]-g.T[k]
		if !(seconds > 0) || wheeled && x[3]*next[3] < 0 {
			t.Fatalf("interval %d lasts %g s, from %v to %v", k, seconds, x, next)
		}
		for i, input := range w.Model.Inputs {
			if !(u[i] >= input.Min && u[i] <= input.Max) {
				t.Fatalf("%s is %g in interval %d", input.Name, u[i], k)
			}
		}
		evaluator.Advance(x, u, seconds, 2, reached)
		for i, state := range w.Model.States {
			if !(next[i] >= state.Min && next[i] <= state.Max) || state.Heading && math.Abs(next[i]-x[i]) > 0.5 {
				t.Fatalf("%s goes from %g to %g in interval %d", state.Name, x[i], next[i], k)
			}
			if miss := math.Abs(next[i] - reached[i]); slices.Contains(w.Position, i) && miss > slip {
				t.Fatalf("%s misses the dynamics by %g in interval %d", state.Name, miss, k)
			}
		}
	}
}

// clearance is the least signed distance at the samples and between them. The search's clock is only an
// estimate, so each place may be passed a little earlier or later.
func clearance(w *world.World, g Guess) float64 {
	evaluator, poses, x := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies)), slices.Clone(w.Start)
	least := math.Inf(1)
	for k := range g.U {
		for u := 0.0; u < 1; u += 0.25 {
			for i := range x {
				x[i] = g.X[k][i] + u*(g.X[k+1][i]-g.X[k][i])
			}
			evaluator.Poses(x, poses)
			most := math.Inf(-1)
			for _, late := range [3]float64{0, -w.Traits.RiseTime / 4, w.Traits.RiseTime / 4} {
				contact, near := w.Obstacles.Nearest(w.Bodies, poses, g.T[k]+u*(g.T[k+1]-g.T[k])+late, least)
				if most = max(most, contact.Distance); !near {
					most = least
					break
				}
			}
			least = most
		}
	}
	return least
}

// gearsOf spells a ground vehicle's runs, such as "FR".
func gearsOf(g Guess) string {
	var gears []byte
	for _, x := range g.X {
		if x[3] > 0 {
			gears = append(gears, 'F')
		} else if x[3] < 0 {
			gears = append(gears, 'R')
		}
	}
	return string(slices.Compact(gears))
}

func duration(g Guess) float64 { return g.T[len(g.T)-1] }

func box(x0, y0, x1, y1 float64) scenario.Obstacle {
	return scenario.Obstacle{Shape: scenario.Box{Min: []float64{x0, y0}, Max: []float64{x1, y1}}}
}
