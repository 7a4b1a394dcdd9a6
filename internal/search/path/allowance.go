package path

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
)

// Shares are how much has been used of a few things that a whole path may use only once.
type Shares [3]float32

// Allowance adds what a move uses.
type Allowance func(v *Vehicle, from motion.Pose, m motion.Move, used *Shares)

// add returns +Inf if the sum is too much, and otherwise 0.
func (s *Shares) add(more *Shares) float64 {
	for i := range s {
		if s[i] += more[i]; s[i] > 1 {
			return math.Inf(1)
		}
	}
	return 0
}

// Use counts what a step takes of the Allowance.
func (v *Vehicle) Use(c *Cost, s *Step) {
	if v.Allowance != nil {
		c.closed += c.used.add(&s.Used)
	}
}
