package derive

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// findSwings finds how far each joint can turn either way. Without a limit it is a right angle.
func (p *probe) findSwings() {
	const halfTurn = 0.999 * math.Pi
	p.swings = make([]motion.Range, len(p.joints))
	for j := range p.joints {
		z, angles := slices.Clone(p.rest), make([]float64, len(p.joints))
		reach := func(sign float64) float64 {
			allowed := func(angle float64) bool {
				angles[j] = angle
				p.turn(z, 0, angles)
				return p.allowed(z)
			}
			if square := sign * math.Pi / 2; !allowed(square) || allowed(sign*halfTurn) {
				return farthest(0, square, allowed)
			}
			return farthest(sign*math.Pi/2, sign*halfTurn, allowed)
		}
		p.swings[j] = motion.Range{Min: reach(-1), Max: reach(1)}
	}
}

// dropIdleJoints leaves to the solver the joints that driving does not move, such as an arm's.
func (p *probe) dropIdleJoints(basis [][]float64) {
	for j := len(p.joints) - 1; j >= 0; j-- {
		if !slices.ContainsFunc(basis, func(z []float64) bool {
			z = slices.Clone(z)
			p.turn(z, 0, slices.Repeat([]float64{smallStep}, len(p.joints)))
			return math.Abs(p.joints[j].rate(p.derivative(z))) > 1e-4
		}) {
			p.joints = slices.Delete(p.joints, j, j+1)
		}
	}
}

// linkage is the motion.Linkage of a model. It serves one goroutine.
type linkage struct {
	*probe
	// basis has trims whose twists span all that it can do. Whatever the joints' angles, their
	// rates are linear in the twist, so any move is a blend of these.
	basis    [][]float64
	z, swing []float64
}

func (l *linkage) Limits() []motion.Range { return l.swings }

func (l *linkage) Change(joints []float64, m motion.Move, change []float64) {
	n, count := len(l.basis), len(l.joints)
	if count == 0 {
		return
	}
	var twists [len(twist{})]twist
	var normal [len(twists) * len(twists)]float64
	var blend [len(twists)]float64
	// A Shift is in the world's frame, and the heading is not known here, so only its length counts.
	wanted := twist{ahead: m.Length + m.Shift.Norm(), turning: m.Turn}
	l.swing = l.swing[:0]
	for a, trim := range l.basis {
		l.z = append(l.z[:0], trim...)
		l.turn(l.z, 0, joints)
		twists[a] = l.twistOf(l.z)
		twists[a][aside] = 0
		rates := l.derivative(l.z)
		for j := range l.joints {
			l.swing = append(l.swing, l.joints[j].rate(rates))
		}
		for b := range a + 1 {
			normal[b*n+a] = dot(twists[a][:], twists[b][:])
		}
		blend[a] = dot(twists[a][:], wanted[:])
	}
	solveSymmetric(normal[:n*n], blend[:n])
	clear(change[:count])
	for a := range n {
		for j := range count {
			change[j] += blend[a] * l.swing[a*count+j]
		}
	}
}

func (l *linkage) Place(c motion.Config, poses []motion.Pose) {
	l.z = append(l.z[:0], l.rest...)
	l.put(l.z, c)
	l.evaluator.Poses(l.z, l.poses)
	yaw := c.Yaw
	for b, pose := range l.poses {
		yaw += motion.Wrap(yawOf(pose) - yaw)
		poses[b] = motion.Pose{Vec: pose.T, Yaw: yaw}
	}
}

func (l *linkage) Settling() (longest float64) {
	n := len(l.joints)
	joints, change := make([]float64, n), make([]float64, n)
	for j := range joints {
		joints[j] = smallStep
		l.Change(joints, motion.Move{Length: 1}, change)
		longest, joints[j] = max(longest, positiveOr(math.Sin(smallStep)/math.Abs(change[j]), 0)), 0
	}
	return longest
}

// put sets the states of z that make up the configuration.
func (p *probe) put(z []float64, c motion.Config) {
	p.turn(z, c.Yaw, c.Joints)
	miss := components(c.Sub(p.pivotOf(z)))
	for axis, coordinate := range p.position {
		z[coordinate.own] += miss[axis] / coordinate.gain
	}
}

func (p *probe) pivotOf(x []float64) geom.Vec {
	p.evaluator.Poses(x, p.poses)
	if p.pivot == 0 {
		return p.poses[0].T
	}
	return p.poses[0].Apply(geom.Vec{X: p.pivot})
}
