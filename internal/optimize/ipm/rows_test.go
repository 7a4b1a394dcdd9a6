package ipm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// runRowKernels returns all that the kernels write and return, for the rows of a seed.
func runRowKernels(k *rowKernels, seed uint64) []float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	n := 4 * random.IntN(200)
	draw := func(f func(float64) float64) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = f(random.NormFloat64())
		}
		return v
	}
	signed, positive := func(x float64) float64 { return x }, func(x float64) float64 { return math.Exp(2*x - 1) }
	r, d := rowState{draw(positive), draw(signed), draw(signed), draw(signed)}, rowStep{draw(signed), draw(signed)}
	slacks, moved, held := draw(positive), draw(signed), draw(signed)
	for range n / 8 {
		slacks[random.IntN(n)] = 0
	}
	k.stiffen(&r, slacks, 50)
	k.pull(&r, slacks, 0.01)
	growth, primal, dual := k.complete(&r, slacks, draw(signed), &d)
	k.advance(moved, slacks, d.slacks, 0.3, math.NaN())
	k.advance(held, slacks, d.slacks, 0.3, 0.05)
	sum, worst, logs := k.settle(slacks, draw(signed))
	k.moveMultipliers(r.multipliers, d.multipliers, slacks, &dualMove{0.5, 0.2, 0.35, 0.01, 10})
	return slices.Concat([]float64{growth, primal, dual, sum, worst, logs}, slacks, moved, held, r.multipliers, r.stiffness, r.pull, d.slacks, d.multipliers)
}

func TestRowKernelsMatchTheirTwins(t *testing.T) {
	for seed := range uint64(200) {
		got := runRowKernels(&kernels, seed)
		for i, want := range runRowKernels(&portable, seed) {
			if !(math.Abs(got[i]-want) <= 1e-10*(1+math.Abs(want))) {
				t.Fatalf("seed %d: result %d is %v, want %v", seed, i, got[i], want)
			}
		}
	}
	if sum, worst, _ := kernels.settle([]float64{1, 1, 1, 0}, []float64{1, math.NaN(), 1, 1}); !math.IsNaN(sum) || !math.IsNaN(worst) {
		t.Errorf("a row that is NaN gives a violation of %v, and %v at worst", sum, worst)
	}
}
