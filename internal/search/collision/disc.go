package collision

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
)

// Where a body's parts have heights, its disc is a stack of discs about one centre: to an obstacle, its
// radius is the centre's depth in the parts that can meet that obstacle. What this falls short of the widest
// is taken off the obstacle's margin, so the roadmap and the barrier proof still deal with one disc.

// Disc is a disc or a ball that is fixed to a body.
type Disc struct {
	Centre geom.Vec
	Radius float64
	// Narrower is the most by which the radius is less at the height of some obstacle. It is no more than Radius.
	Narrower float64
}

// Least is the radius where that is least.
func (d Disc) Least() float64 { return d.Radius - d.Narrower }

// tier is a height that some parts of a body have, and the signed depth of a point in them.
type tier struct {
	height world.Height
	depth  float64
}

// depthAt is the greatest in the tiers that meet a height, or −Inf.
func depthAt(tiers []tier, h world.Height) float64 {
	depth := math.Inf(-1)
	for _, t := range tiers {
		if t.height.Meets(h) {
			depth = max(depth, t.depth)
		}
	}
	return depth
}

// Inscribed returns a large disc inside the first body, near the body's origin.
func (c *Checker) Inscribed() Disc {
	disc, _ := c.inscribe()
	return disc
}

// inscribe takes the centre whose radius is greatest in the mean over the obstacles' heights.
func (c *Checker) inscribe() (best Disc, tiers []tier) {
	const places, worthMoving = 4, 0.01
	heights, bestMean := c.heightsMet(), math.Inf(-1)
	var own []tier
	for i := range c.bodies[0] {
		part := &c.bodies[0][i]
		middle := inside(part.convex)
		for step := range places + 1 {
			centre, mean := middle.Scale(float64(step)/places), 0.0
			widest, least := 0.0, math.Inf(1)
			own = c.tiersAbout(centre, part, own[:0])
			for _, h := range heights {
				depth := depthAt(own, h)
				mean, widest, least = mean+depth/float64(len(heights)), max(widest, depth), min(least, depth)
			}
			if mean > bestMean+worthMoving*part.bound {
				best, bestMean = Disc{centre, widest, widest - max(least, 0)}, mean
				tiers, own = own, tiers
			}
		}
	}
	return best, tiers
}

// tiersAbout measures a point in one part of the first body, and in all that have other heights.
func (c *Checker) tiersAbout(centre geom.Vec, own *shape, into []tier) []tier {
	for i := range c.bodies[0] {
		if part := &c.bodies[0][i]; part == own || part.height != own.height {
			gap, _ := part.distance(centre, c.dot)
			into = append(into, tier{part.height, -gap})
		}
	}
	return into
}

// heightsMet lists a few of the heights at which the first body meets still obstacles. It is never empty.
func (c *Checker) heightsMet() (heights []world.Height) {
	const most = 32
	body, parts := &c.world.Bodies[0], c.world.Obstacles.All
	for i := 0; c.isTiered() && i < len(parts) && len(heights) < most; i++ {
		if h := parts[i].Height; parts[i].Motion == nil && !slices.Contains(heights, h) && body.CanMeet(h) {
			heights = append(heights, h)
		}
	}
	if heights == nil {
		return []world.Height{world.EveryHeight}
	}
	return heights
}

// isTiered reports whether any part of the first body has a height.
func (c *Checker) isTiered() bool {
	return slices.ContainsFunc(c.world.Bodies[0].Heights, func(h world.Height) bool { return h != world.EveryHeight })
}

// ForDisc returns the obstacles as the disc meets them, in the same places of All. One that the first body
// passes over or under has an Extra of −Inf.
func (c *Checker) ForDisc() *world.Parts {
	if c.forDisc == nil {
		c.forDisc = c.metBy(nil)
	}
	return c.forDisc
}

// metBy returns the obstacles for the disc, with further tiers.
func (c *Checker) metBy(further []tier) *world.Parts {
	if !c.isTiered() {
		return c.world.Obstacles
	}
	disc, tiers := c.inscribe()
	tiers = append(tiers, further...)
	met := *c.world.Obstacles
	met.All = slices.Clone(met.All)
	for i := range met.All {
		part := &met.All[i]
		part.Extra += min(depthAt(tiers, part.Height)-disc.Radius, 0)
	}
	return &met
}

// Tow makes the disc as tall as the other bodies too, since they follow the first: but not for the obstacles
// that are within reach of an end, where the first may stand under what they cannot. That guides a search, and
// proves nothing. It reports whether anything has changed, which then lasts until Unhitch.
func (c *Checker) Tow(ends []geom.Vec, reach float64) bool {
	if len(c.bodies) < 2 || !c.isTiered() {
		return false
	}
	var towed []tier
	for _, part := range slices.Concat(c.bodies[1:]...) {
		gap, _ := part.distance(inside(part.convex), c.dot)
		towed = append(towed, tier{part.height, -gap})
	}
	alone, train := c.ForDisc(), c.metBy(towed)
	for _, end := range ends {
		for _, i := range c.along(world.EveryHeight, end, end, reach) {
			train.All[i].Extra = alone.All[i].Extra
		}
	}
	c.forDisc = train
	return !slices.EqualFunc(alone.All, train.All, func(a, b world.Part) bool { return a.Extra == b.Extra })
}

// Unhitch undoes Tow.
func (c *Checker) Unhitch() { c.forDisc = nil }

// Slimmest is the least size of any part that has a height, and so may meet an obstacle alone. It is +Inf if none has.
func (c *Checker) Slimmest() float64 { return c.slimmest }

// NearDisc appends the still parts whose boxes meet the box, less those that the disc never meets.
func (c *Checker) NearDisc(lo, hi geom.Vec, into []int32) []int32 {
	return c.heeded(c.ForDisc().Near(world.EveryHeight, lo, hi, into))
}

func (c *Checker) heeded(parts []int32) []int32 {
	if c.ForDisc() == c.world.Obstacles {
		return parts
	}
	return slices.DeleteFunc(parts, func(i int32) bool { return math.IsInf(c.forDisc.All[i].Extra, -1) })
}

// Distance returns the signed distance from the disc's centre to a part, and the direction in which it grows.
func (c *Checker) Distance(p geom.Vec, part int32) (gap float64, away geom.Vec) {
	if members := c.clusterOf(part); members != nil {
		c.Work += workPerCluster
		gap, away = members.Distance(p)
	} else {
		c.Work += 2*c.world.Dim - 3
		gap, away = c.obstacle(part).distance(p, c.dot)
	}
	return gap - c.ForDisc().All[part].Extra, away
}

// Sees reports whether the disc, with another radius, can travel along a segment.
func (c *Checker) Sees(from, to geom.Vec, radius float64) bool {
	along := to.Sub(from)
	for _, part := range c.heeded(c.along(world.EveryHeight, from, to, radius)) {
		if members := c.clusterOf(part); members != nil {
			if !c.seesPast(members, from, to, radius+c.forDisc.All[part].Extra) {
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
