package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// The steps by which a state is moved to see what it does, and the change that counts as none.
const smallStep, largeStep, unchanged = 0.1, 0.7, 1e-7

// coordinate is an affine function of the states, which is set by changing one of them.
type coordinate struct {
	own    int // the state that sets it
	gain   float64
	offset float64
	others []term
}

type term struct {
	state int
	gain  float64
}

// rate returns how fast the coordinate changes, given how fast the states do.
func (c *coordinate) rate(rates []float64) float64 {
	sum := c.gain * rates[c.own]
	for _, t := range c.others {
		sum += t.gain * rates[t.state]
	}
	return sum
}

func (c *coordinate) of(x []float64) float64 { return c.offset + c.rate(x) }

func (c *coordinate) set(x []float64, value float64) { x[c.own] += (value - c.of(x)) / c.gain }

// chart says which states make up the configuration.
type chart struct {
	position []coordinate // one for each axis, or none if the first body cannot be put anywhere
	yaw      *coordinate  // nil if no state turns it
	joints   []coordinate // a body's heading subtracted from that of the one before
}

// posed reports whether the state is part of the first body's pose.
func (c *chart) posed(state int) bool {
	return owns(c.position, state) || c.yaw != nil && c.yaw.own == state
}

func owns(coordinates []coordinate, state int) bool {
	return slices.ContainsFunc(coordinates, func(c coordinate) bool { return c.own == state })
}

func yawOf(p geom.Pose) float64 { return math.Atan2(p.R.X.Y, p.R.X.X) }

func components(v geom.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

func sameRotation(a, b geom.Mat) bool { return a.X.Sub(b.X).Norm()+a.Y.Sub(b.Y).Norm() < unchanged }

// posesWith returns the bodies' poses when one state of x is moved.
func (p *probe) posesWith(x []float64, state int, step float64) []geom.Pose {
	x, poses := slices.Clone(x[:p.states]), make([]geom.Pose, len(p.poses))
	x[state] += step
	p.evaluator.Poses(x, poses)
	return poses
}

func (p *probe) findChart() (c chart) {
	turned := slices.Clone(p.rest)
	if c.yaw = p.findYaw(); c.yaw != nil {
		turned[c.yaw.own] += largeStep
	}
	for axis := range p.dim {
		found, ok := p.findAxis(axis, turned)
		if !ok {
			return chart{}
		}
		c.position = append(c.position, found)
	}
	for body := 1; body < len(p.poses) && c.yaw != nil; body++ {
		if joint, ok := p.findJoint(&c, body); ok {
			c.joints = append(c.joints, joint)
		}
	}
	return c
}

// findYaw finds a state that turns the first body about the vertical, by preference a heading.
func (p *probe) findYaw() (found *coordinate) {
	before := p.posesWith(p.rest, 0, 0)[0]
	for i := range p.states {
		gain := motion.Wrap(yawOf(p.posesWith(p.rest, i, smallStep)[0])-yawOf(before)) / smallStep
		turns := math.Abs(gain) > unchanged && sameRotation(p.posesWith(p.rest, i, largeStep)[0].R, geom.RPY(0, 0, gain*largeStep).Mul(before.R))
		if turns && (found == nil || p.variables[i].Heading && !p.variables[found.own].Heading) {
			found = &coordinate{own: i, gain: gain, offset: yawOf(before) - gain*p.rest[i]}
		}
	}
	return found
}

// findAxis finds a state that shifts the first body along an axis of the world, however it is turned.
func (p *probe) findAxis(axis int, turned []float64) (coordinate, bool) {
	for i := range p.states {
		slope := func(x []float64, step float64) geom.Vec {
			return p.posesWith(x, i, step)[0].T.Sub(p.posesWith(x, i, 0)[0].T).Scale(1 / step)
		}
		shift := slope(p.rest, smallStep)
		gain := components(shift)[axis]
		if math.Abs(gain) > unchanged && shift.Norm()-math.Abs(gain) < unchanged && slope(turned, largeStep).Sub(shift).Norm() < unchanged {
			return coordinate{own: i, gain: gain}, true
		}
	}
	return coordinate{}, false
}

// findJoint succeeds if a state that is not yet in the chart turns the body against the one before.
func (p *probe) findJoint(c *chart, body int) (joint coordinate, ok bool) {
	angle := func(state int, step float64) float64 {
		poses := p.posesWith(p.rest, state, step)
		return yawOf(poses[body-1]) - yawOf(poses[body])
	}
	for i := range p.states {
		switch gain := motion.Wrap(angle(i, smallStep)-angle(i, 0)) / smallStep; {
		case !(math.Abs(gain) > unchanged):
		case !ok && !c.posed(i) && !owns(c.joints, i):
			joint.own, joint.gain, ok = i, gain, true
		default:
			joint.others = append(joint.others, term{i, gain})
		}
	}
	joint.offset = -joint.rate(p.rest) // so that it is 0 at rest
	return joint, ok
}

// turn sets the heading and the joints of x.
func (c *chart) turn(x []float64, yaw float64, joints []float64) {
	if c.yaw != nil {
		c.yaw.set(x, yaw)
	}
	for j := range c.joints {
		angle := 0.0
		if joints != nil {
			angle = joints[j]
		}
		c.joints[j].set(x, angle)
	}
}

func (c *chart) heading(x []float64) float64 {
	if c.yaw == nil {
		return 0
	}
	return c.yaw.of(x)
}
