package ocp

import "github.com/obca/obca/geom"

// Way is the control points of the cubic that the reference point follows in an interval.
type Way [4]geom.Vec

// Way is the iterate's in interval k. It is for Revise only.
func (b *Builder) Way(k int) (way Way) {
	p := b.program
	layout := p.t.layouts[0]
	if layout.Controls < len(way) { // the scheme knows only the knots
		e := p.task.World.System.Evaluator()
		from, to := p.task.World.Place(e, b.State(k)), p.task.World.Place(e, b.State(k+1))
		third := to.Sub(from).Scale(1.0 / 3)
		return Way{from, from.Add(third), to.Sub(third), to}
	}
	for j := range way {
		way[j] = layout.Pose(p.spans[k].views[0].Features, j).T
	}
	return way
}

// At returns the place at a share of the interval's time.
func (w Way) At(t float64) geom.Vec {
	s := 1 - t
	return w[0].Scale(s * s * s).Add(w[1].Scale(3 * s * s * t)).Add(w[2].Scale(3 * s * t * t)).Add(w[3].Scale(t * t * t))
}

// Velocities returns the control points of the velocity, given the interval's length.
func (w Way) Velocities(seconds float64) (velocities [3]geom.Vec) {
	for j := range velocities {
		velocities[j] = w[j+1].Sub(w[j]).Scale(3 / seconds)
	}
	return velocities
}
