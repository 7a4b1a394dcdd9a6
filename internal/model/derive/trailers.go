package derive

import (
	"math"
	"math/rand/v2"

	"github.com/obca/obca/internal/model/motion"
)

// asTrailers returns the plain chain of trailers that moves and lies as the linkage does, or nil if there is none.
// The search follows that ten times as fast as it does the equations.
func (l *linkage) asTrailers(drive motion.Rolling) motion.Linkage {
	n := len(l.joints)
	if n == 0 || len(l.poses) != n+1 {
		return nil
	}
	chain, poses := make([]motion.Trailer, n), make([]motion.Pose, n+1)
	for j := range chain {
		bent := motion.Config{Joints: make([]float64, n)}
		bent.Joints[j] = largeStep
		l.Place(bent, poses)
		axle := poses[j].See(poses[j+1].Vec)
		length := axle.Y / math.Sin(largeStep)
		if chain[j] = (motion.Trailer{Length: length, Offset: -axle.X - length*math.Cos(largeStep), Hitch: l.swings[j]}); !(length > unchanged) {
			return nil
		}
	}
	if trailers := motion.Tow(motion.Kinematics{Drive: &drive}, chain).Linkage; alike(l, trailers) {
		return trailers
	}
	return nil
}

// alike compares two linkages at a few configurations and moves.
func alike(a, b motion.Linkage) bool {
	const trials, tolerance = 4, 1e-4
	n, random := len(a.Limits()), rand.New(rand.NewPCG(1, 1))
	changes, poses := make([]float64, 2*n), make([]motion.Pose, 2*(n+1))
	for range trials {
		c := motion.Config{Pose: motion.Pose{Yaw: random.Float64()}}
		for _, limit := range a.Limits() {
			c.Joints = append(c.Joints, limit.Min+random.Float64()*(limit.Max-limit.Min))
		}
		m := motion.Move{Length: random.NormFloat64(), Turn: random.NormFloat64()}
		a.Change(c.Joints, m, changes[:n])
		b.Change(c.Joints, m, changes[n:])
		a.Place(c, poses[:n+1])
		b.Place(c, poses[n+1:])
		for j, p := range poses[:n+1] {
			q := poses[n+1+j]
			if !(p.Sub(q.Vec).Norm()+math.Abs(p.Yaw-q.Yaw) < tolerance) || j < n && !(math.Abs(changes[j]-changes[n+j]) < tolerance) {
				return false
			}
		}
	}
	return true
}
