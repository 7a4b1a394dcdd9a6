package dynamics

import (
	"math"

	"github.com/obca/obca/geom"
)

// Evaluator computes with a System. It serves one goroutine and allocates only on the first use of a method.
type Evaluator struct {
	system             *System
	registers, results [functionCount][]float64
	slope, sum, probe  []float64
	jacobian           []float64

	motion, limits enclosure
}

// Evaluator returns new scratch memory for the system.
func (s *System) Evaluator() *Evaluator {
	e := &Evaluator{
		system: s,
		slope:  make([]float64, s.states), sum: make([]float64, s.states), probe: make([]float64, s.states),
	}
	for f, t := range s.tapes[:poseMotion] {
		e.registers[f], e.results[f] = t.Registers(), make([]float64, t.Outputs())
	}
	return e
}

func (e *Evaluator) run(f Function, x, u, out []float64) []float64 {
	s, registers := e.system, e.registers[f]
	copy(registers[:s.states], x)
	copy(registers[s.states:s.states+s.inputs], u)
	s.tapes[f].Run(registers, out)
	return out
}

// Derivative writes ẋ to dx.
func (e *Evaluator) Derivative(x, u, dx []float64) { e.run(Rates, x, u, dx) }

// Advance writes to out, which may be x, the state after the given time under a
// constant input, by equal steps of the classical Runge-Kutta method. A stiff model
// gets more steps than asked for. The error is not known: for that there is Flow.
func (e *Evaluator) Advance(x, u []float64, seconds float64, steps int, out []float64) {
	const mostSteps = 1000 // that stiffness can ask for
	steps = max(steps, int(min(math.Abs(seconds)*e.system.Stiffness()+1, mostSteps)))
	out = out[:e.system.states]
	copy(out, x)
	h := seconds / float64(steps)
	for range steps {
		copy(e.probe, out)
		clear(e.sum)
		for _, stage := range [4]struct{ weight, next float64 }{{1, 0.5}, {2, 0.5}, {2, 1}, {1, 0}} {
			e.Derivative(e.probe, u, e.slope)
			for i, slope := range e.slope {
				e.sum[i] += stage.weight * slope
				e.probe[i] = out[i] + stage.next*h*slope
			}
		}
		for i, sum := range e.sum {
			out[i] += h / 6 * sum
		}
	}
}

// Poses writes each body's pose to out.
func (e *Evaluator) Poses(x []float64, out []geom.Pose) {
	flat := e.run(Poses, x, nil, e.results[Poses])
	for b := range e.system.Bodies() {
		p := (*[PoseSize]float64)(flat[b*PoseSize:])
		out[b] = geom.Pose{
			T: geom.Vec{X: p[0], Y: p[1], Z: p[2]},
			R: geom.Mat{
				X: geom.Vec{X: p[3], Y: p[4], Z: p[5]},
				Y: geom.Vec{X: p[6], Y: p[7], Z: p[8]},
				Z: geom.Vec{X: p[9], Y: p[10], Z: p[11]},
			},
		}
	}
}

// Constraints returns h, which must not be positive. The slice is valid until
// the next call.
func (e *Evaluator) Constraints(x, u []float64) []float64 {
	return e.run(Constraints, x, u, e.results[Constraints])
}

// Cost returns the model's own cost per second.
func (e *Evaluator) Cost(x, u []float64) float64 { return e.run(Cost, x, u, e.results[Cost])[0] }
