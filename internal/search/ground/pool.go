package ground

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/search/room"
)

// route is a path from the start to the goal.
type route struct {
	steps []step
	price float64
	kind  kind
	timed bool // it avoids the moving obstacles at its own pace
}

// copyFrom reuses the route's memory.
func (r *route) copyFrom(other *route) {
	steps := append(r.steps[:0], other.steps...)
	*r = *other
	r.steps = steps
}

// kind is what an optimiser will not change about a route.
type kind struct {
	gears frontier.Key
	sides frontier.Key // sum over the obstacles passed above, signed by the direction of passing
	yaws  [4]float64   // at the end, and at the first gear changes
}

func (k *kind) like(other *kind) bool {
	for i, yaw := range k.yaws {
		if math.Abs(yaw-other.yaws[i]) > 0.9 {
			return false
		}
	}
	return k.gears == other.gears && k.sides == other.sides
}

// appraise makes a route's headings continuous, and finds its price and kind.
func (s *Search) appraise(r *route) {
	t, at := s.start.tally, s.start.state
	r.kind = kind{}
	changes, last := 0, neutral
	for i := range r.steps {
		st := &r.steps[i]
		st.to.Yaw = at.Yaw + st.Turn
		s.addStep(&t, st)
		if g := gearOf(st.Arc); g != last && (g == forward || g == reverse) {
			if changes < len(r.kind.yaws) {
				r.kind.yaws[changes] = at.Yaw
			}
			r.kind.gears, changes, last = r.kind.gears.With(int(g)), changes+1, g
		}
		from, pieces := room.Point{X: at.X, Y: at.Y}, math.Ceil(math.Abs(st.Turn)/0.4)
		for k := 1.0; k < pieces; k++ {
			p := at.After(st.Part(k / pieces))
			r.kind.sides += s.passed(from, room.Point{X: p.X, Y: p.Y})
			from = room.Point{X: p.X, Y: p.Y}
		}
		r.kind.sides += s.passed(from, room.Point{X: st.to.X, Y: st.to.Y})
		at = st.to
	}
	goal := &s.trees[1].nodes[0]
	r.kind.sides += s.passed(room.Point{X: at.X, Y: at.Y}, room.Point{X: goal.X, Y: goal.Y})
	r.kind.yaws[0] = at.Yaw
	r.price, _ = s.join(&t, &s.finish)
	s.room.Work += 2 * len(r.steps)
}

// markObstacles puts a landmark in each still obstacle, sorted by x.
func (s *Search) markObstacles() {
	s.landmarks = s.landmarks[:0]
	for i := range s.world.Obstacles.All {
		if part := &s.world.Obstacles.All[i]; part.Motion == nil {
			s.landmarks = append(s.landmarks, room.Point{X: (part.Lo.X + part.Hi.X) / 2, Y: (part.Lo.Y + part.Hi.Y) / 2})
		}
	}
	slices.SortFunc(s.landmarks, func(a, b room.Point) int { return cmp.Compare(a.X, b.X) })
}

// passed sums a hash of each landmark below the line from p to q, negated if it runs leftwards.
// Two paths between the same ends have equal sums if no landmark lies between them.
func (s *Search) passed(p, q room.Point) (sum frontier.Key) {
	if q.X < p.X {
		return -s.passed(q, p)
	}
	i, _ := slices.BinarySearchFunc(s.landmarks, p.X, func(m room.Point, x float64) int { return cmp.Compare(m.X, x) })
	for ; i < len(s.landmarks) && s.landmarks[i].X < q.X; i++ {
		if m := s.landmarks[i]; (m.Y-p.Y)*(q.X-p.X) < (q.Y-p.Y)*(m.X-p.X) {
			sum += frontier.Key(0).With(i)
		}
	}
	return sum
}

// pool keeps the cheapest route of each kind, cheapest first.
type pool struct {
	routes    []route
	byPattern [patterns]float64 // the least price with each pattern of gears
}

const poolSize = 16

func (p *pool) reset() {
	p.routes = p.routes[:0]
	for i := range p.byPattern {
		p.byPattern[i] = math.Inf(1)
	}
}

func (p *pool) best() float64 {
	if len(p.routes) == 0 {
		return math.Inf(1)
	}
	return p.routes[0].price
}

// offer copies the route into the pool if it is the best of its kind.
func (p *pool) offer(r *route) {
	i := slices.IndexFunc(p.routes, func(kept route) bool { return kept.kind.like(&r.kind) })
	switch {
	case math.IsInf(r.price, 1):
		return
	case i < 0 && len(p.routes) < poolSize:
		i = len(p.routes)
		p.routes = slices.Grow(p.routes, 1)[:i+1]
		p.routes[i].price = math.Inf(1)
	case i < 0:
		i = poolSize - 1
	}
	if r.price >= p.routes[i].price {
		return
	}
	p.routes[i].copyFrom(r)
	for ; i > 0 && p.routes[i-1].price > r.price; i-- {
		p.routes[i-1], p.routes[i] = p.routes[i], p.routes[i-1]
	}
}
