package derive

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// Vehicle is what a model's equations tell of its motion. It is safe for concurrent use.
type Vehicle struct {
	Traits     motion.Traits
	Appearance motion.Appearance

	facts     *facts
	once      sync.Once // the rest is found when it is first needed
	rolling   *motion.Rolling
	trailers  motion.Linkage // nil unless its joints are a plain chain of them
	glider    *glider
	gears     [motion.GearCount]motion.Gearing
	pace      func(yaw float64, m motion.Move) motion.Pace
	weights   twist
	basis     [][]float64
	straights [2][]float64 // the trims at the top speed, forwards and in reverse
	// steering is a rolling vehicle's Pace.Steering, or nil if it can change at once.
	steering *coordinate
	lifted   []bool // the variables that Lift writes
}

// New examines a model and its compiled system.
func New(m *vehicle.Model, system *dynamics.System) *Vehicle {
	p := examine(m, system)
	v := &Vehicle{Traits: p.traits(), facts: p.facts}
	v.Appearance = p.appearance(&v.Traits)
	return v
}

func (v *Vehicle) findDrive() {
	p := v.facts.probe()
	if p.position == nil {
		return
	}
	sideways, _ := p.topSpeed(p.rest, wish{weight: exactly}, 1, aside, v.Traits.Roles)
	if rolls := p.dim == 2 && p.yaw != nil && sideways.Top == 0; !rolls || !v.roll(p) {
		p.pivot = 0
		v.glide(p)
	} else {
		v.trailers = (&linkage{probe: p, basis: v.basis}).asTrailers(*v.rolling)
	}
	outputs := make([]int, dynamics.PoseSize)
	for i := range outputs {
		outputs[i] = i
	}
	v.lifted = p.system.Reads(dynamics.PoseRates, outputs...) // the other inputs follow by differentiation
	p.heldInputs(v.lifted)
	for i := range p.states {
		v.lifted[i] = true
	}
}

// Kinematics returns a new instance, for one goroutine. It is nil if the first body cannot be
// driven from one place to any other, as a crane's cannot.
func (v *Vehicle) Kinematics() *motion.Kinematics {
	if v.once.Do(v.findDrive); v.pace == nil {
		return nil
	}
	p := v.facts.probe()
	l := &lifter{Vehicle: v, probe: p, z: slices.Clone(p.rest)}
	k := &motion.Kinematics{Gears: v.gears, Pace: v.pace, Project: l.project, Lift: l.lift}
	if askew := p.yaw == nil && yawOf(p.posesWith(p.rest, 0, 0)[0]) != 0; len(p.poses) > 1 || p.pivot != 0 || askew {
		k.Linkage = cmp.Or[motion.Linkage](v.trailers, &linkage{probe: p, basis: v.basis})
	}
	if v.rolling == nil {
		k.Drive = motion.Holonomic{Dim: p.dim, Turns: v.gears[motion.SpinLeft].Top > 0}
		return k
	}
	drive := *v.rolling
	if k.Drive = &drive; len(p.joints) > 0 {
		drive.Linkage = k.Linkage
	}
	return k
}

// lifter turns states into configurations and back. It serves one goroutine.
type lifter struct {
	*Vehicle
	probe    *probe
	z, later []float64
}

func (l *lifter) project(x []float64) (seen motion.Projection) {
	p := l.probe
	seen.Pose = motion.Pose{Vec: p.pivotOf(x), Yaw: p.heading(x)}
	for j := range p.joints {
		seen.Joints = append(seen.Joints, motion.Wrap(p.joints[j].of(x)))
	}
	z := slices.Concat(x, p.rest[p.states:])
	if l.glider != nil {
		velocity, turn := p.evaluator.Velocity(x, z[p.states:])
		seen.Velocity, seen.Steering = motion.Move{Shift: velocity, Turn: turn}, l.glider.steering(velocity)
		return seen
	}
	if math.IsNaN(seen.Yaw) { // the speed does not depend on it
		z[p.yaw.own] = p.rest[p.yaw.own]
	}
	t := p.twistOf(z)
	seen.Velocity, seen.Steering.X = motion.Move{Length: t[ahead], Turn: t[turning]}, math.NaN()
	if l.steering != nil {
		seen.Steering.X = l.steering.of(x)
	}
	return seen
}

func (l *lifter) lift(s motion.Sample, z []float64) {
	const steeringShare = 0.3 // of its pace: fast enough to show how it steers
	const moment = 0.01       // s
	p := l.probe
	wishFor := func(velocity motion.Move) wish {
		shift := motion.Pose{Yaw: s.Yaw}.See(velocity.Shift)
		w := wish{twist: twist{velocity.Length + shift.X, shift.Y, shift.Z, velocity.Turn}}
		for i, weight := range l.weights {
			w.weight[i] = weight * soft
		}
		return w
	}
	copy(l.z, p.rest)
	p.put(l.z, s.Config)
	if l.rolling != nil {
		seconds := l.pace(s.Yaw, s.Direction).Seconds
		direction := s.Direction.Part(steeringShare / positiveOr(seconds, s.Direction.Travel(1)))
		if direction.Length == 0 { // wheels that point ahead show no way to a spin
			p.trim(l.z, wishFor(direction.Plus(motion.Move{Length: math.Copysign(smallStep*direction.Turn, l.gears[motion.Forward].Top-unchanged)})))
		}
		p.trim(l.z, wishFor(direction))
	}
	w := wishFor(s.Velocity())
	p.trim(l.z, w)
	if l.glider != nil && s.Accel != (geom.Vec{}) { // it may have to lean into the acceleration
		l.later = append(l.later[:0], l.z...)
		p.trim(l.later, wishFor(s.Velocity().Plus(motion.Move{Shift: s.Accel.Scale(moment)})))
		for i := range p.states {
			l.later[i] = (l.later[i] - l.z[i]) / moment
		}
		w.rates = l.later
		p.trim(l.z, w)
	}
	for i, value := range l.z {
		if l.lifted[i] {
			z[i] = value
		}
	}
}
