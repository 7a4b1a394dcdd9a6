package ground

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/search/curves"
	"github.com/obca/obca/internal/search/frontier"
)

const (
	districtStrides = 2.5 // the side of a district, within which and next to which nodes meet
	districtScan    = 24  // nodes looked at in each
)

// aimFrom shoots from a node at the other tree's root and at its most promising near node. The
// first also gives the node its estimate of the time ahead.
func (s *Search) aimFrom(t *tree, id int32) {
	n, other := &t.nodes[id], s.other(t)
	tries := 2
	if n.parent == frontier.None {
		tries, n.price = 12, float32(s.price(&n.tally))
		n.crow = float32(s.crowTime(&n.end, &other.nodes[0].end))
	}
	round := s.wayRound(t, n.state) - s.world.Tolerance.Position
	least := s.shoot(t, id, 0, tries, 0.8*round-s.stride)
	n.ahead = float32(round / s.fastest)
	if least < math.MaxFloat32 {
		n.ahead = max(n.ahead, float32(least)-n.price)
	}
	n.ahead = s.untilVacant(t, n)
	if partner := s.partner(t, n); partner > 0 {
		s.shoot(t, id, partner, 2, 0)
	}
	latest := t.districts.At(s.district(n, 0, 0))
	n.neighbour, *latest = *latest, id
}

func (s *Search) district(n *node, di, dj float64) frontier.Key {
	scale := 1 / (districtStrides * s.stride)
	return frontier.Key(0).WithFloor(n.X*scale + di).WithFloor(n.Y*scale + dj)
}

// partner picks the near node of the other tree that looks quickest to join, or None.
func (s *Search) partner(t *tree, n *node) int32 {
	other, f := s.other(t), frameOf(n.Pose)
	best, least := frontier.None, math.Inf(1)
	thrift := 1.0 // every other time the easiest partner is taken, whatever it has cost
	if t.turns&2 == 0 {
		thrift = 0.2
	}
	for k := range 9 {
		id := other.districts.Get(s.district(n, float64(k%3-1), float64(k/3-1)))
		for range districtScan {
			if id == frontier.None {
				break
			}
			m := &other.nodes[id]
			dx, dy := m.X-n.X, m.Y-n.Y
			if score := thrift*float64(m.price) + s.detour(n, m, f.Cos*dx+f.Sin*dy, f.Cos*dy-f.Sin*dx)/s.fastest; score < least && id > 0 {
				best, least = id, score
			}
			id = m.neighbour
			s.scanned++
		}
	}
	return best
}

// detour estimates the length of a path to a near state, which lies ahead and to the left by
// the given amounts. Turning or shifting sideways more than the distance allows takes shunting.
func (s *Search) detour(n, m *node, ahead, left float64) float64 {
	turn := curves.Wrap(m.Yaw - n.Yaw)
	arc, distance := math.Abs(turn)*s.radius, math.Sqrt(ahead*ahead+left*left)
	sideways := math.Abs(left-ahead*turn/2) - max(distance*distance-arc*arc, 0)/(4*s.radius)
	length := distance + 3*max(arc-distance, 0) + 4*math.Sqrt(s.radius*max(sideways, 0))
	if s.tows {
		length += 4 * s.TrailerLength * math.Abs(turn-(m.hitch-n.hitch)-(m.hitch+n.hitch)/2*ahead/s.TrailerLength)
	}
	return length
}

// shoot tries to join a node to one of the other tree, and keeps the paths that result. It
// returns the least price that a join would have without obstacles.
func (s *Search) shoot(t *tree, id, target int32, tries int, shortest float64) float64 {
	if t.backwards {
		id, target = target, id
	}
	a, b := &s.trees[0].nodes[id], &s.trees[1].nodes[target]
	least := s.aim(&a.end, &b.end, s.worthwhile(), shortest)
	// A path no better than one with the same gears may still pass an obstacle on the other side.
	curious := s.aimed%5 == 0
	patience := 4 * tries
	for _, sh := range s.shots {
		if sh.price > 0.995*s.pool.byPattern[sh.pattern] && !curious {
			continue
		}
		if patience--; patience < 0 || tries == 0 {
			break
		}
		if !s.lay(a.state, b.state, &s.words[sh.word]) {
			continue
		}
		if tries--; s.linkIsFree(a.state) {
			s.keepJoined(id, target, sh)
		}
	}
	return least
}

// keepJoined assembles the path through s.link between two nodes, and offers it to the pool.
func (s *Search) keepJoined(fromStart, fromGoal int32, sh shot) {
	r := &s.draft
	r.steps, r.timed = r.steps[:0], s.timed
	for n := &s.trees[0].nodes[fromStart]; n.parent != frontier.None; n = &s.trees[0].nodes[n.parent] {
		r.steps = append(r.steps, step{n.arc, n.state, float64(n.wait), float64(n.toll)})
	}
	slices.Reverse(r.steps)
	checked := len(r.steps)
	r.steps = append(r.steps, s.link...)
	for n := &s.trees[1].nodes[fromGoal]; n.parent != frontier.None; n = &s.trees[1].nodes[n.parent] {
		r.steps = append(r.steps, step{Arc: n.arc, to: s.trees[1].nodes[n.parent].state, toll: float64(n.toll)})
	}
	if s.timed && !s.dodgesAll(s.trees[0].nodes[fromStart].end, r.steps[checked:]) {
		return
	}
	s.appraise(r)
	s.pool.byPattern[sh.pattern] = min(s.pool.byPattern[sh.pattern], sh.price+tolls(s.link))
	s.pool.offer(r)
}
