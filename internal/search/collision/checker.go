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
	slimmest  float64
	obstacles []shape
	prepared  []bool
	dot       geom.Convex
	found     []int32
	barrier   barrier
	forDisc   *world.Parts // made when it is first needed

	kinds     map[*cluster.Kind]*shape
	lastKind  *cluster.Kind
	lastShape *shape
}

// boundsTolerance lets a vehicle that starts on the bounds move along them, in metres.
const boundsTolerance = 2e-4

// Reset prepares for a world.
func (c *Checker) Reset(w *world.World, margin float64) {
	c.world, c.Margin, c.Work, c.forDisc = w, margin, 0, nil
	if c.dot == nil || c.dot.Dim() != w.Dim {
		c.dot, _ = geom.NewPolytope(w.Dim, []geom.Vec{{}}, 0) // one finite point is always valid
	}
	c.bodies, c.slimmest = resize(c.bodies, len(w.Bodies)), math.Inf(1)
	for b, body := range w.Bodies {
		c.bodies[b] = resize(c.bodies[b], len(body.Parts))
		for i, part := range body.Parts {
			own := &c.bodies[b][i]
			own.set(part)
			own.height = body.Heights[i]
			if own.height != world.EveryHeight {
				c.slimmest = min(c.slimmest, 2*own.bound)
			}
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

// along lists the parts that may be within radius of a segment at a height. The list is valid until the next call.
func (c *Checker) along(h world.Height, from, to geom.Vec, radius float64) []int32 {
	c.found = c.world.Obstacles.Along(h, from, to, radius, c.found[:0])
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
		for _, other := range c.along(part.height, centre, centre, part.bound+max(limit, 0)) {
			var gap float64
			extra := c.extra(other)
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
