package chassis

import (
	"math"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// No wheel may slip: whatever the state, each hub moves along its wheel.
func TestWheelsPointTheWayThatTheyRoll(t *testing.T) {
	for name, wheels := range map[string]int{"forklift-rack": 3, "loader-bunker": 4, "trailer-dock": 6, "tugger-train": 10, "robot-in-a-room": 2} {
		s, err := scenario.Example(name)
		if err != nil {
			t.Fatal(err)
		}
		w, err := world.New(s)
		if err != nil {
			t.Fatal(err)
		}
		c, e, x := New(w), w.System.Evaluator(), make([]float64, len(w.Start))
		for i := range x {
			x[i] = 0.03 * float64(i) // gentle, since both wheels of an axle are drawn at one angle
		}
		frames := func() []geom.Pose {
			bodies := make([]geom.Pose, len(w.Bodies))
			e.Poses(x, bodies)
			return c.Frames(x, bodies)
		}
		before := frames()
		e.Advance(x, make([]float64, len(w.InputWeights)), 1e-4, 1, x)
		after, found := frames(), 0
		for _, f := range c.Fittings {
			if !f.Solid || len(f.Points) != 4 {
				continue
			}
			hub := f.Points[0].Add(f.Points[2]).Scale(0.5)
			step := after[f.Frame].Apply(hub).Sub(before[f.Frame].Apply(hub))
			if found++; math.Abs(step.Dot(before[f.Frame].R.Y)) > 0.01*step.Norm() {
				t.Errorf("%s: wheel %d slips", name, found)
			}
		}
		if found != wheels {
			t.Errorf("%s has %d wheels, want %d", name, found, wheels)
		}
	}
}
