package main

import (
	"io"
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

func TestItParksWhateverTheDisturbance(t *testing.T) {
	for seed := range uint64(5) {
		c, err := park(rand.New(rand.NewPCG(seed, 0)), time.Minute, io.Discard)
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		} else if math.Hypot(c.x, c.y-1.3) > 0.11 || math.Abs(c.speed) > 0.02 {
			t.Errorf("seed %d: ends at (%g, %g) with the speed %g", seed, c.x, c.y, c.speed)
		}
	}
}
