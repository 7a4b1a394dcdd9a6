package flight

import (
	"math"

	"github.com/obca/obca/geom"
)

// intrusionToll is the price of moving while overlapping by the vehicle's size, as a multiple of
// the time it takes.
const intrusionToll = 1000

// pose appends the pose of each body at a spot.
func (s *Search) pose(into []geom.Pose, at spot) []geom.Pose {
	if s.flies {
		pose := geom.Identity()
		if s.turns {
			pose = geom.PlanarPose(0, 0, at.yaw)
		}
		pose.T = at.Vec
		return append(into, pose)
	}
	s.writeSpot(s.state, at)
	for range s.world.Bodies {
		into = append(into, geom.Pose{})
	}
	s.evaluator.Poses(s.state, into[len(into)-len(s.world.Bodies):])
	return into
}

// contact is what lies near a spot.
type contact struct {
	slack float64  // clearance less the margin, up to the horizon
	away  geom.Vec // from the nearest obstacle
	free  float64  // the fraction of a given move that is sure to keep the margin
}

// probe measures a spot against the still obstacles, for a move by shift and turn.
func (s *Search) probe(at spot, shift geom.Vec, turn float64) contact {
	swing := s.lever * math.Abs(turn)
	c := contact{slack: s.horizon, free: s.horizon / (shift.Norm() + swing)}
	s.posed = s.pose(s.posed[:0], at)
	s.work += 2
	for b, body := range s.world.Bodies {
		pose, far := &s.posed[b], body.Reach+s.margin+s.horizon
		box := geom.Vec{X: far, Y: far, Z: far}
		s.near = s.world.Obstacles.Near(pose.T.Sub(box), pose.T.Add(box), s.near[:0])
		for _, i := range s.near {
			for _, part := range body.Parts {
				s.work += 3
				apart := geom.SignedDistance(part, *pose, s.world.Obstacles.All[i].Shape, geom.Identity())
				slack := apart.Distance - s.margin
				if slack < c.slack {
					c.slack, c.away = slack, apart.Normal
				}
				if closing := swing - apart.Normal.Dot(shift); closing > 0 {
					c.free = min(c.free, max(slack, 0)/closing)
				}
			}
		}
	}
	return c
}

func (s *Search) slack(at spot) float64 { return s.probe(at, geom.Vec{}, 0).slack }

// toll returns what a straight move costs beyond its price: 0 if it keeps the margin with berth
// to spare, else +Inf or, where overlap is allowed, a charge for its depth.
func (s *Search) toll(a, b spot, berth float64) float64 {
	shift := b.Sub(a.Vec)
	if s.faces {
		a.yaw = math.Atan2(shift.Y, shift.X)
		b.yaw = a.yaw
	}
	length := shift.Norm() + s.lever*math.Abs(b.yaw-a.yaw)
	toll, margin := 0.0, s.margin
	s.margin += berth
	for done := 0.0; length > 0 && toll < math.MaxFloat64; {
		c := s.probe(a.towards(b, done), shift, b.yaw-a.yaw)
		stride := max(c.free, s.grain/length)
		if c.slack < -1e-9 && s.options.Intrusive {
			stride = max(stride, s.horizon/(4*length))
			toll -= intrusionToll * c.slack / max(s.reach, s.grain) * min(stride, 1-done) * length / s.fastest
		} else if c.slack < -1e-9 {
			toll = math.Inf(1)
		}
		if done == 1 || done+c.free >= 1 && c.slack >= 0 {
			break
		}
		done = min(done+stride, 1)
	}
	s.margin = margin
	return toll
}

func (s *Search) withinBounds(p geom.Vec) geom.Vec {
	if w := s.world; w.Bounded {
		return geom.Vec{X: min(max(p.X, w.Min.X), w.Max.X), Y: min(max(p.Y, w.Min.Y), w.Max.Y), Z: min(max(p.Z, w.Min.Z), w.Max.Z)}
	}
	return p
}

// nudge moves a spot by at most leeway to gain the wanted slack, and returns the best place
// found. A push that reverses the last is shortened, which centres the spot in a gap.
func (s *Search) nudge(at spot, leeway, wanted float64) (spot, float64) {
	origin := at.Vec
	c := s.probe(at, geom.Vec{}, 0)
	best, most := at, c.slack
	for range 4 {
		if most >= 0.9*wanted {
			break
		}
		push := wanted - c.slack
		next := spot{s.withinBounds(at.Add(c.away.Scale(push))), at.yaw}
		if next.Sub(origin).Norm() > leeway {
			break
		}
		there := s.probe(next, geom.Vec{}, 0)
		if there.away.Dot(c.away) < -0.5 && there.slack < 0.9*wanted {
			next = at.towards(next, min(max((there.slack+push-c.slack)/(2*push), 0), 1))
			there = s.probe(next, geom.Vec{}, 0)
		}
		if at, c = next, there; c.slack > most {
			best, most = at, c.slack
		}
	}
	return best, most
}

// dodges reports whether a move between two times avoids the moving obstacles.
func (s *Search) dodges(a, b spot, begin, finish float64) bool {
	pieces := min(math.Ceil(max((finish-begin)/s.movers.Tick, b.Sub(a.Vec).Norm()/s.size(), 1)), 500)
	for k := pieces; k > 0; k-- {
		s.posed = s.pose(s.posed[:0], a.towards(b, k/pieces))
		if s.movers.Hit(s.posed, begin+(finish-begin)*k/pieces, s.margin+0.4*s.size()) {
			return false
		}
	}
	return true
}
