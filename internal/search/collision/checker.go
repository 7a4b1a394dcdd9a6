package collision

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/cluster"
)

// Checker measures a vehicle's bodies against the still obstacles and the bounds. It serves one
// goroutine, and prepares only the obstacles that it is asked about.
type Checker struct {
	Margin float64 // the clearance to keep; negative where overlap is allowed
	// Resolution is how far any point may move between two tests that do not prove the way clear.
	Resolution float64
	// Work counts tests, at about 50 ns each. It measures time without a clock.
	Work int

	world     *world.World
	bodies    [][]shape
	obstacles []shape
	prepared  []bool
	dot       geom.Convex
	found     []int32
	barrier   barrier

	kinds     map[*cluster.Kind]*shape
	lastKind  *cluster.Kind
	lastShape *shape
}

// boundsTolerance lets a vehicle that starts on the bounds move along them, in metres.
const boundsTolerance = 2e-4

// Reset prepares for a world.
func (c *Checker) Reset(w *world.World, margin float64) {
	c.world, c.Margin, c.Work = w, margin, 0
	if c.dot == nil || c.dot.Dim() != w.Dim {
		c.dot, _ = geom.NewPolytope(w.Dim, []geom.Vec{{}}, 0) // one finite point is always valid
	}
	c.bodies = resize(c.bodies, len(w.Bodies))
	for b, body := range w.Bodies {
		c.bodies[b] = resize(c.bodies[b], len(body.Parts))
		for i, part := range body.Parts {
			c.bodies[b][i].set(part)
		}
	}
	c.obstacles, c.prepared = resize(c.obstacles, len(w.Obstacles.All)), resize(c.prepared, len(w.Obstacles.All))
	clear(c.prepared)
	c.kinds, c.lastKind = map[*cluster.Kind]*shape{}, nil
}

// World is the one that the checker has been reset for.
func (c *Checker) World() *world.World { return c.world }

// resize keeps the elements beyond the length too, for the memory they hold.
func resize[T any](s []T, n int) []T {
	s = s[:cap(s)]
	return slices.Grow(s, max(n-len(s), 0))[:n]
}

func (c *Checker) obstacle(part int32) *shape {
	if !c.prepared[part] {
		c.obstacles[part].set(c.world.Obstacles.All[part].Shape)
		c.prepared[part] = true
	}
	return &c.obstacles[part]
}

// extra is by how much a part's margin exceeds the checker's. It is taken off every distance to that part.
func (c *Checker) extra(part int32) float64 { return c.world.Obstacles.All[part].Extra }

// along lists the parts that may be within radius of a segment. The list is valid until the next call.
func (c *Checker) along(from, to geom.Vec, radius float64) []int32 {
	c.found = c.world.Obstacles.Along(from, to, radius, c.found[:0])
	c.Work += 2 + len(c.found)/4
	return c.found
}

func (c *Checker) separate(body *shape, f *frame, obstacle *shape, exact, enough float64) (float64, geom.Vec) {
	if c.Work++; len(body.faces) == 0 || len(obstacle.faces) == 0 {
		c.Work += 3
	}
	return separate(body, f, obstacle, exact, enough)
}

// Clearance returns a body's signed distance to the obstacles, or limit if that is less.
func (c *Checker) Clearance(body int, at motion.Pose, limit float64) float64 {
	var f frame
	f.set(at)
	for i := range c.bodies[body] {
		part := &c.bodies[body][i]
		centre := f.place(part.centre)
		for _, other := range c.along(centre, centre, part.bound+max(limit, 0)) {
			gap, extra := 0.0, c.extra(other)
			if members := c.clusterOf(other); members != nil {
				gap = c.clearanceOf(part, f, members, limit+extra)
			} else {
				gap, _ = c.separate(part, &f, c.obstacle(other), limit+extra, limit+extra)
			}
			if gap < limit+extra { // or rounding could leave a little less than the limit
				limit = gap - extra
			}
		}
	}
	return limit
}

// InBounds reports whether the bounds allow the reference point there.
func (c *Checker) InBounds(p geom.Vec) bool { return c.depthInBounds(p) >= 0 }

func (c *Checker) depthInBounds(p geom.Vec) float64 {
	w := c.world
	if !w.Bounded {
		return math.Inf(1)
	}
	depth := min(p.X-w.Min.X, w.Max.X-p.X, p.Y-w.Min.Y, w.Max.Y-p.Y)
	if w.Dim == 3 {
		depth = min(depth, p.Z-w.Min.Z, w.Max.Z-p.Z)
	}
	return depth + boundsTolerance
}

// Distance returns the signed distance from a point to a part, and the direction in which it grows.
func (c *Checker) Distance(p geom.Vec, part int32) (gap float64, away geom.Vec) {
	if members := c.clusterOf(part); members != nil {
		c.Work += workPerCluster
		gap, away = members.Distance(p)
	} else {
		c.Work += 2*c.world.Dim - 3
		gap, away = c.obstacle(part).distance(p, c.dot)
	}
	return gap - c.extra(part), away
}

// Sees reports whether a ball can travel along a segment.
func (c *Checker) Sees(from, to geom.Vec, radius float64) bool {
	along := to.Sub(from)
	for _, part := range c.along(from, to, radius) {
		if members := c.clusterOf(part); members != nil {
			if !c.seesPast(members, from, to, radius+c.extra(part)) {
				return false
			}
		} else if _, meets := firstContact(0, 1, radius*contactShare, func(t float64) (float64, float64) {
			gap, away := c.Distance(from.Add(along.Scale(t)), part)
			return gap - radius, away.Dot(along)
		}); meets {
			return false
		}
	}
	return true
}

// A gap counts as closed once it is less than this share of what it should be.
const contactShare = 1e-4

// firstContact returns the first t on the way between two values at which a convex function falls
// to tolerance. Newton's steps on a convex function never pass that place.
func firstContact(from, to, tolerance float64, gap func(t float64) (value, slope float64)) (t float64, meets bool) {
	const mostSteps = 30 // a graze halves the distance in each
	way := math.Copysign(1, to-from)
	t = from
	for range mostSteps {
		value, slope := gap(t)
		if value <= tolerance {
			break
		}
		if t -= value / slope; way*slope >= 0 || way*(t-to) > 0 {
			return to, false
		}
	}
	return t, true
}

// Disc is a disc or a ball that is fixed to a body.
type Disc struct {
	Centre geom.Vec
	Radius float64
}

// Inscribed returns a large disc inside a body, near the body's origin.
func (c *Checker) Inscribed(body int) Disc {
	const places, worthMoving = 4, 0.01
	best := Disc{Radius: math.Inf(-1)}
	for i := range c.bodies[body] {
		part := &c.bodies[body][i]
		middle := inside(part.convex)
		for step := range places + 1 {
			centre := middle.Scale(float64(step) / places)
			if gap, _ := part.distance(centre, c.dot); -gap > best.Radius+worthMoving*part.bound {
				best = Disc{centre, -gap}
			}
		}
	}
	best.Radius = max(best.Radius, 0)
	return best
}
