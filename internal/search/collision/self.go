package collision

import (
	"github.com/obca/obca/internal/model/motion"
)

// MeetsItself reports whether two bodies overlap that no joint's limit keeps apart. It leaves out the pairs
// with an idle state, since the search does not know where those stand.
func (c *Checker) MeetsItself(poses []motion.Pose) bool {
	for _, pair := range c.world.Loose {
		a, b := poses[pair.A], poses[pair.B]
		offset, reach := b.Sub(a.Vec), c.world.Bodies[pair.A].Reach+c.world.Bodies[pair.B].Reach
		if pair.Idle > 0 || offset.Dot(offset) > reach*reach {
			continue
		}
		c.Work += len(c.bodies[pair.A]) * len(c.bodies[pair.B]) / 8
		var seen frame
		seen.set(motion.Pose{Vec: a.See(b.Vec), Yaw: b.Yaw - a.Yaw})
		for i := range c.bodies[pair.B] {
			for j := range c.bodies[pair.A] {
				if c.overlaps(&c.bodies[pair.B][i], &seen, &c.bodies[pair.A][j]) {
					return true
				}
			}
		}
	}
	return false
}

// overlaps tests a placed part against one that lies at the origin.
func (c *Checker) overlaps(placed *shape, f *frame, other *shape) bool {
	between := f.place(placed.centre).Sub(other.centre)
	if !placed.height.Meets(other.height) || between.Norm() > placed.bound+other.bound {
		return false
	}
	gap, _ := c.separate(placed, f, other, 0, 0)
	return gap < 0
}
