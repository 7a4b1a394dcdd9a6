package dynamics

import "github.com/obca/obca/geom"

// Velocity returns the velocity of the first body's origin, and its rate of turn about the
// vertical if it is level, both in the world's frame.
func (e *Evaluator) Velocity(x, u []float64) (velocity geom.Vec, turn float64) {
	pose, rate := e.run(Poses, x, nil, e.results[Poses]), e.run(PoseRates, x, u, e.results[PoseRates])
	return geom.Vec{X: rate[0], Y: rate[1], Z: rate[2]}, pose[3]*rate[4] - pose[4]*rate[3]
}
