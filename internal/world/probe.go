package world

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
)

// bodyProbe tries out how the states place the bodies.
type bodyProbe struct {
	w         *World
	evaluator *dynamics.Evaluator
	poses     []geom.Pose
	// These are found when they are first needed.
	reads [][]bool // for each of the system's limits
	idle  []bool   // for each state
}

func newBodyProbe(w *World) *bodyProbe {
	return &bodyProbe{w: w, evaluator: w.System.Evaluator(), poses: make([]geom.Pose, len(w.Bodies))}
}

// posesAt is valid until the next call.
func (p *bodyProbe) posesAt(x []float64) []geom.Pose {
	p.evaluator.Poses(x, p.poses)
	return p.poses
}

func (p *bodyProbe) gapAt(pair BodyPair, x []float64) float64 {
	return p.w.Separation(pair, p.posesAt(x), math.Inf(1)).Distance
}

// relative is B's pose in A's frame.
func (pair BodyPair) relative(poses []geom.Pose) geom.Pose {
	return poses[pair.A].Inverse().Mul(poses[pair.B])
}

// displacement bounds how far apart two poses put any point of a body.
func (b Body) displacement(from, to geom.Pose) float64 {
	x, y, z := to.R.X.Sub(from.R.X), to.R.Y.Sub(from.R.Y), to.R.Z.Sub(from.R.Z)
	return to.T.Sub(from.T).Norm() + b.Reach*math.Sqrt(x.Dot(x)+y.Dot(y)+z.Dot(z))
}

// A state is moved by probeStep to see what it does. Less than unmoved metres is rounding.
const probeStep, unmoved = 0.1, 1e-6

// askew returns the start with every state a little changed, so that no symmetry hides what one of them does.
// Should a dependence still be missed, a plan may fail, but the verifier judges every pair.
func (p *bodyProbe) askew() []float64 {
	x := slices.Clone(p.w.Start)
	for i := range x {
		x[i] += probeStep * math.Sin(float64(1+i*i))
	}
	return x
}

// moves reports whether the pair's bodies lie otherwise to each other in two sets of poses.
func (p *bodyProbe) moves(pair BodyPair, before, after []geom.Pose) bool {
	return !(p.w.Bodies[pair.B].displacement(pair.relative(before), pair.relative(after)) < unmoved)
}

// findStates sets the states of each pair.
func (p *bodyProbe) findStates(pairs []BodyPair) {
	x := p.askew()
	before := slices.Clone(p.posesAt(x))
	for i, value := range x {
		x[i] += probeStep
		after := p.posesAt(x)
		for n, pair := range pairs {
			if p.moves(pair, before, after) {
				pairs[n].States = append(pair.States, i)
			}
		}
		x[i] = value
	}
}

// countIdle counts the states that do not move the first body, and whose rates read nothing that does.
func (p *bodyProbe) countIdle(states []int) (count int) {
	if p.idle == nil {
		outputs := make([]int, dynamics.PoseSize)
		for i := range outputs {
			outputs[i] = i
		}
		driving := p.w.System.Reads(dynamics.PoseRates, outputs...)
		for i, places := range p.w.System.Reads(dynamics.Poses, outputs...)[:len(p.w.Start)] {
			idle := !places && !driving[i]
			for j, read := range p.w.System.Reads(dynamics.Rates, i) {
				idle = idle && (!read || !driving[j])
			}
			p.idle = append(p.idle, idle)
		}
	}
	for _, i := range states {
		if p.idle[i] {
			count++
		}
	}
	return count
}
