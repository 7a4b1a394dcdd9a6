package collision

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world/cluster"
)

// Clusters are measured member by member, and exactly. A member is its kind's shape about the
// origin, so the body is moved by minus its centre.

// workPerCluster is for looking through a cluster's members.
const workPerCluster = 2

func (c *Checker) clusterOf(part int32) *cluster.Cluster { return c.world.Obstacles.All[part].Cluster }

func (c *Checker) kind(k *cluster.Kind) *shape {
	if k != c.lastKind {
		if c.lastKind, c.lastShape = k, c.kinds[k]; c.lastShape == nil {
			c.lastShape = new(shape)
			c.lastShape.set(k.Shape())
			c.kinds[k] = c.lastShape
		}
	}
	return c.lastShape
}

// clearanceOf is Clearance for one part of a body and one cluster.
func (c *Checker) clearanceOf(part *shape, f frame, members *cluster.Cluster, limit float64) float64 {
	centre, at := f.place(part.centre), f.Vec
	c.Work += workPerCluster
	for i := range members.Along(centre, centre, part.bound+max(limit, 0)).All {
		f.Vec = at.Sub(members.Centres[i])
		if kind := members.Kind(i); part.gapToBox(&f)-kind.Reach() < limit {
			gap, _ := c.separate(part, &f, c.kind(kind), limit, limit)
			limit = min(limit, gap)
		}
	}
	return limit
}

// gapToBox is a lower bound on the signed distance from the origin to a placed shape.
func (s *shape) gapToBox(f *frame) float64 {
	p := f.back(f.origin().scale(-1))
	gap := max(math.Abs(p.X-s.centre.X)-s.half.X, math.Abs(p.Y-s.centre.Y)-s.half.Y)
	if s.half.Z > 0 {
		gap = max(gap, math.Abs(f.Z+s.centre.Z)-s.half.Z)
	}
	return gap
}

// advanceAmong is advance for some members of a cluster.
func (c *Checker) advanceAmong(part *shape, members *cluster.Cluster, near cluster.Members, f frame, m *motion.Move, limit, margin float64, whole bool) float64 {
	c.Work += workPerCluster
	at, speed := f.Vec, m.Travel(part.lever)
	for i := range near.All {
		f.Vec = at.Sub(members.Centres[i])
		if kind := members.Kind(i); part.gapToBox(&f)-kind.Reach()-margin < limit*speed {
			if limit = c.advance(part, c.kind(kind), &f, m, limit, margin); limit == 0 || whole && limit < 1 {
				break
			}
		}
	}
	return limit
}

// seesPast is Sees for one cluster.
func (c *Checker) seesPast(members *cluster.Cluster, from, to geom.Vec, radius float64) bool {
	c.Work += workPerCluster
	along := to.Sub(from)
	for i := range members.Along(from, to, radius).All {
		start, kind := from.Sub(members.Centres[i]), members.Kind(i)
		if _, meets := firstContact(0, 1, radius*contactShare, func(t float64) (float64, float64) {
			c.Work++
			gap, away := kind.Distance(start.Add(along.Scale(t)))
			return gap - radius, away.Dot(along)
		}); meets {
			return false
		}
	}
	return true
}
