package render

import (
	"math"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

func TestOnlyTheJambOfAWindowIsOpen(t *testing.T) {
	s, _ := scenario.Example("quadcopter-window")
	parts, _ := world.ConvexParts(s.Obstacles[1].Shape, 3, geom.Vec{})
	u := union{near: 1e-6}
	for _, part := range parts {
		u.solids = append(u.solids, part.Conic())
	}
	side := face{geom.Vec{Y: -1}, []geom.Vec{{X: 7, Y: 5, Z: -2}, {X: 7.5, Y: 5, Z: -2}, {X: 7.5, Y: 5, Z: 7}, {X: 7, Y: 5, Z: 7}}}
	area, length := 0.0, 0.0
	for _, piece := range u.open(side) {
		for i := 2; i < len(piece); i++ {
			area += piece[i].Sub(piece[0]).Cross(piece[i-1].Sub(piece[0])).Norm() / 2
		}
	}
	for _, edge := range u.creases(side) {
		length += edge[1].Sub(edge[0]).Norm()
	}
	if math.Abs(area-0.5) > 1e-4 || math.Abs(length-2) > 1e-4 {
		t.Errorf("%g m² are open, with %g m of edges", area, length)
	}
}

func TestVoxelsHoldEachPointAndCube(t *testing.T) {
	f := &figure{w: &world.World{Scene: &world.Scene{Origin: geom.Vec{X: 100}}}}
	f.sensed = func(_ index.Box, _ float64, visit func(index.Box)) {
		for _, p := range []geom.Vec{{X: 100.1, Y: 3.9, Z: 0.1}, {X: 1e12}} {
			visit(index.Box{Lo: p, Hi: p})
		}
		visit(index.Box{Lo: geom.Vec{X: 102, Y: -1e9}, Hi: geom.Vec{X: 104, Y: 1, Z: 1}})
	}
	g, count := f.newVoxels(index.Box{Hi: geom.Vec{X: 4, Y: 4, Z: 4}}, 1), 0
	for _, filled := range g.filled {
		if filled {
			count++
		}
	}
	if count != 3 || !g.has([3]int{0, 3, 0}) || !g.has([3]int{2, 0, 0}) || !g.has([3]int{3, 0, 0}) {
		t.Errorf("%d voxels are filled", count)
	}
}
