package dynamics

import "github.com/obca/obca/geom"

// Velocity returns the velocity of the first body's origin, and its rate of turn about the
// vertical if it is level, both in the world's frame.
func (e *Evaluator) Velocity(x, u []float64) (velocity geom.Vec, turn float64) {
	pose, rate := e.run(Poses, x, nil, e.results[Poses]), e.run(PoseRates, x, u, e.results[PoseRates])
	return geom.Vec{X: rate[0], Y: rate[1], Z: rate[2]}, pose[3]*rate[4] - pose[4]*rate[3]
}

// Acceleration returns that of the first body's origin, in the world's frame.
func (e *Evaluator) Acceleration(x, u []float64) geom.Vec {
	if t := e.system.tapes[poseMotion]; e.results[poseMotion] == nil { // few evaluators need it
		e.registers[poseMotion], e.results[poseMotion] = t.Registers(), make([]float64, t.Outputs())
	}
	motion := e.run(poseMotion, x, u, e.results[poseMotion])
	second := motion[2*len(motion)/3:]
	return geom.Vec{X: second[0], Y: second[1], Z: second[2]}
}

// PointMotion returns the position and the velocity of a point of the first body.
func (e *Evaluator) PointMotion(x, u []float64, point geom.Vec) (at, velocity geom.Vec) {
	apply := func(p []float64) geom.Vec {
		of := func(axis int) float64 { return p[axis] + point.X*p[3+axis] + point.Y*p[6+axis] + point.Z*p[9+axis] }
		return geom.Vec{X: of(0), Y: of(1), Z: of(2)}
	}
	return apply(e.run(Poses, x, nil, e.results[Poses])), apply(e.run(PoseRates, x, u, e.results[PoseRates]))
}
