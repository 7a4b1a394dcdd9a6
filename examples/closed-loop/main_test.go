package main

import (
	"io"
	"math"
	"math/rand/v2"
	"testing"
)

func TestItParksWhateverTheDisturbance(t *testing.T) {
	for seed := range uint64(3) {
		c, err := park(rand.New(rand.NewPCG(seed, 0)), io.Discard)
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		} else if math.Hypot(c.x, c.y-1.3) > 0.15 || math.Abs(c.speed) > 0.05 {
			t.Errorf("seed %d: ends at (%g, %g) with the speed %g", seed, c.x, c.y, c.speed)
		}
	}
}
