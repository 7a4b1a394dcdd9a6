package scenegen

import (
	"fmt"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Clutter returns a room of turned boxes and ellipsoids for the paper's quadcopter to cross. A
// crooked tube from the start to the goal is kept free, so there is a way through.
func Clutter(seed uint64) *scenario.Scenario {
	s, _ := clutter(seed)
	return s
}

// clutter also returns the corners of the way that is kept free.
func clutter(seed uint64) (*scenario.Scenario, []geom.Vec) {
	const tube = 0.42 // radius: the body's 0.25 m, the margin, and some room to steer in
	r := newRandom(seed)
	s := must(scenario.Example("quadcopter-window"))
	s.Name, s.Obstacles, s.Margin = fmt.Sprintf("Random clutter %d", seed), nil, nil
	var corners []geom.Vec
	for _, x := range [4]float64{1, 3.7, 6.8, 9.5} {
		corners = append(corners, geom.Vec{X: x, Y: r.between(2, 8.5), Z: r.between(1, 4.5)})
	}
	stateAt := func(p geom.Vec) scenario.State { return scenario.State{"x": p.X, "y": p.Y, "z": p.Z} }
	s.Start, s.Goal = stateAt(corners[0]), stateAt(corners[3])
	for wanted := 20 + r.IntN(30); len(s.Obstacles) < wanted; {
		shape := r.solid()
		part, free := must(world.ConvexParts(shape, 3, geom.Vec{}))[0], true
		for i := 1; i < len(corners) && free; i++ {
			leg := must(geom.NewPolytope(3, corners[i-1:i+1], tube))
			free = geom.SignedDistance(leg, geom.Identity(), part, geom.Identity()).Distance > 0
		}
		if free {
			s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: shape})
		}
	}
	return s, corners[:]
}

func (r random) solid() scenario.Shape {
	centre := []float64{r.between(1.5, 9), r.between(0.5, 10), r.between(0.5, 5)}
	size, turn := []float64{r.ratio(0.3, 4), r.ratio(0.5, 3), r.ratio(0.5, 3)}, [3]float64{r.angle(), r.angle() / 2, r.angle()}
	if r.chance(0.5) {
		return scenario.Box{Size: size, Center: centre, RPY: turn}
	}
	return scenario.Ellipsoid{Radii: []float64{size[0] / 2, size[1] / 2, size[2] / 2}, Center: centre, RPY: turn}
}
