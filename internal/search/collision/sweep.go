package collision

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
)

// Sweep returns the fraction of a move for which a body keeps the margin, and the first body keeps
// the bounds. If the move is wanted whole or not at all, it stops at the first obstacle that it finds.
//
// It is conservative advancement. Each obstacle is held off by a fixed plane that the body nears at
// a known rate, so a body that slides along a wall or leaves it takes long strides however near it is.
func (c *Checker) Sweep(body int, from motion.Pose, m motion.Move, whole bool) float64 {
	if !(m.Travel(1)+from.Norm()+math.Abs(from.Yaw) < math.MaxFloat64) {
		return 0
	}
	free := 1.0
	if body == 0 {
		free = c.sweepBounds(from, m)
	}
	var first, last frame
	first.set(from)
	last.follow(&first, &m, 1)
	for i := range c.bodies[body] {
		part := &c.bodies[body][i]
		// The part's centre strays from its chord by no more than an arc of its length would.
		stray := m.Travel(part.centre.Norm()) * min(math.Abs(m.Turn)/8, 0.5)
		a, b, radius := first.place(part.centre), last.place(part.centre), part.bound+stray+max(c.Margin, 0)
		for _, other := range c.along(part.height, a, b, radius) {
			if free == 0 || whole && free < 1 {
				return 0
			}
			if members, margin := c.clusterOf(other), c.Margin+c.extra(other); members != nil {
				free = c.advanceAmong(part, members, members.Along(a, b, radius+c.extra(other)), first, &m, free, margin, whole)
			} else {
				free = c.advance(part, c.obstacle(other), &first, &m, free, margin)
			}
		}
	}
	return free
}

// advance returns how much of a move, up to limit, keeps one part clear of one obstacle.
func (c *Checker) advance(part, obstacle *shape, from *frame, m *motion.Move, limit, margin float64) float64 {
	speed := m.Travel(part.lever)
	accel := math.Abs(m.Turn) * (math.Abs(m.Length) + math.Abs(m.Turn)*part.lever)
	var moved frame
	for t, sure, f, perSpeed := 0.0, 0.0, from, 1/speed; ; f = &moved {
		needed := (limit - t) * speed
		gap, away := c.separate(part, f, obstacle, max(margin, 0)+part.radius, margin+needed)
		slack := gap - margin
		switch {
		case slack >= needed:
			return limit
		case slack < 0 && t > sure || slack < -c.Resolution: // rounding may leave the first pose a little too near
			return sure
		}
		own := f.back(flat(away))
		closing := -own.X*m.Length - away.Dot(m.Shift) - part.lowest(point{own.Y, -own.X}.scale(m.Turn))
		if sure = t + max(openFor(slack, closing, accel), slack*perSpeed); !(sure < limit) {
			return limit
		}
		t = min(max(sure, t+c.Resolution*perSpeed), limit)
		moved.follow(from, m, t)
	}
}

// openFor returns how long a gap stays open that closes at a rate which grows by at most accel.
func openFor(gap, closing, accel float64) float64 {
	if gap <= 0 {
		return 0
	}
	return 2 * gap / (closing + math.Sqrt(closing*closing+2*accel*gap))
}

// sweepBounds is Sweep for the pose's origin against the bounds.
func (c *Checker) sweepBounds(from motion.Pose, m motion.Move) float64 {
	if c.depthInBounds(from.Vec) >= m.Distance() {
		return 1
	}
	w, accel := c.world, math.Abs(m.Turn*m.Length)
	for t, sure := 0.0, 0.0; ; t = min(max(sure, t+c.Resolution/m.Distance()), 1) {
		at := from.After(m.Part(t))
		if c.Work++; t > sure && !c.InBounds(at.Vec) {
			return sure
		}
		velocity, open := at.Heading().Scale(m.Length).Add(m.Shift), math.Inf(1)
		for _, axis := range []geom.Vec{{X: 1}, {Y: 1}, {Z: 1}}[:w.Dim] {
			rate := axis.Dot(velocity)
			open = min(open, openFor(axis.Dot(w.Max.Sub(at.Vec))+boundsTolerance, rate, accel), openFor(axis.Dot(at.Sub(w.Min))+boundsTolerance, -rate, accel))
		}
		if sure = t + open; !(sure < 1) {
			return 1
		}
	}
}
