package hybridastar

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/frontier"
)

// connect tries a node's analytic expansions: at the other tree's anchors, which also sharpens the
// node's heuristic, and at the most promising near node of that tree.
func (s *Search) connect(t *tree, id int32) {
	n, tries, anchors := &t.nodes[id], curvesFromNode, t.other().anchors
	n.connected = true
	route, routed := s.route(t, n.Config)
	if n.root {
		tries, n.route, n.straight = curvesFromRoot, float32(route.Distance), float32(s.straightSeconds(n.Pose, t.aim.Pose))
	} else {
		anchors = anchors[int(id)%len(anchors):][:1]
	}
	if !routed || route.Final || s.isNear(route.Distance) {
		least := math.Inf(1)
		for _, anchor := range anchors {
			least = min(least, s.join(t, id, anchor, tries))
		}
		if !t.backwards && !t.leg.IsPoint() {
			least = min(least, s.join(t, id, frontier.None, tries))
		}
		if routed {
			seconds, _ := s.routeSecondsAfter(t, n.Config, route, &n.cost)
			n.heuristic = float32(seconds)
		}
		if least < math.MaxFloat32 && s.isNear(route.Distance) {
			n.heuristic = max(n.heuristic, float32(least)-n.total)
		}
	}
	if partner := s.partner(t, n); partner != frontier.None {
		s.join(t, id, partner, curvesFromNode)
	}
	latest := t.districts.At(s.district(n, 0, 0))
	n.neighbour, *latest = *latest, id
}

func (s *Search) district(n *node, dx, dy float64) frontier.Key {
	perMetre := 1 / (districtStrides * s.Vehicle.Stride)
	return frontier.Key(0).WithFloor(n.X*perMetre + dx).WithFloor(n.Y*perMetre + dy)
}

// partner picks the near node of the other tree that looks quickest to join, or None.
func (s *Search) partner(t *tree, n *node) int32 {
	v, other, heading := s.Vehicle, t.other(), n.Heading()
	best, least, scanned := frontier.None, math.Inf(1), 0
	for k := range 9 {
		id := other.districts.Get(s.district(n, float64(k%3-1), float64(k/3-1)))
		for count := 0; count < districtScan && id != frontier.None; count, scanned = count+1, scanned+1 {
			m := &other.nodes[id]
			seen := motion.Pose{Vec: m.Sub(n.Vec), Yaw: motion.Wrap(m.Yaw - n.Yaw)}
			seen.X, seen.Y = heading.Dot(seen.Vec), heading.Cross(seen.Vec).Z
			if score := float64(m.total) + v.Drive.Separation(v.Scale, seen)/v.Fastest; score < least && id != other.anchors[0] {
				best, least = id, score
			}
			id = m.neighbour
		}
	}
	s.Checker.Work += scanned / 4
	return best
}

// join tries curves between a node and one of the other tree, or for None the nearest place in the
// leg's target, and keeps the paths that result. It returns the least that one could cost.
func (s *Search) join(t *tree, id, target int32, tries int) float64 {
	l, level := t.leg, int(t.nodes[id].level)
	forward, backward := &l.trees[0], &l.trees[1]
	if t.backwards {
		id, target = target, id
	}
	var b end
	var inside motion.Config
	if target == frontier.None {
		inside = s.nearestEnd(l, forward.nodes[id].Config)
		b = s.entryTo(l, inside)
	} else {
		b = backward.nodes[target].end
	}
	wanted := tries
	if len(b.Joints) > 0 { // most are refused for their joints, which takes no try
		wanted *= offersPerJointedTry
	}
	least := s.listOffers(&forward.nodes[id].end, &b, s.ofInterest(), wanted)
	for _, o := range s.offers {
		if tries == 0 || s.timed && s.Checker.Work < s.schedulingWork && l == s.lastLeg() {
			break
		}
		s.moves = append(s.moves[:0], s.curves[o.curve].Moves()...)
		first, last, to, region := s.lengthen(forward, id), target, inside, &l.Target
		if target != frontier.None {
			last = s.lengthen(backward, target)
			to = backward.nodes[last].Config
			if backward.nodes[last].parent != frontier.None || slices.ContainsFunc(s.moves, reverses) {
				region = nil
			}
		} else if l.Approach != 0 {
			s.moves = append(s.moves, l.approach(s.Vehicle, inside))
		}
		from := forward.nodes[first].Config
		if !s.lay(from, to, s.moves, region) {
			continue
		}
		tries--
		if !s.isFree(from, s.link) {
			continue
		}
		s.keep(l, first, last, level)
		if l != s.lastLeg() { // other curves to the same place have no classes to add
			break
		}
	}
	return least
}

func reverses(m motion.Move) bool { return m.Length < 0 }

// lengthen adds to s.moves the moves between a node and its root over which an error in the joints
// dies away: forwards to the goal, or in reverse from the start. It returns the node at which they end.
func (s *Search) lengthen(t *tree, id int32) int32 {
	unsettles := func(m motion.Move) bool { return m.Length*t.sign() >= 0 }
	if len(s.start.Joints) == 0 || slices.ContainsFunc(s.moves, unsettles) {
		return id
	}
	left := joinedSettlings * s.Vehicle.Linkage.Settling()
	for n := &t.nodes[id]; left > 0 && n.parent != frontier.None && !unsettles(n.move); n = &t.nodes[id] {
		place := 0
		if t.backwards {
			place = len(s.moves)
		}
		s.moves, id, left = slices.Insert(s.moves, place, n.move), n.parent, left-n.move.Distance()
	}
	return id
}

// keep assembles a leg's steps through s.link, between a node of each tree. They lead to the next leg,
// or complete a path that is offered to the classes.
func (s *Search) keep(l *leg, forward, backward int32, level int) {
	steps, root := s.stepsTo(s.steps[:0], &l.trees[0], forward)
	steps = append(steps, s.link...)
	for t := &l.trees[1]; backward != frontier.None && t.nodes[backward].parent != frontier.None; backward = t.nodes[backward].parent {
		steps = append(steps, s.stepTo(t, &t.nodes[backward]))
	}
	for i := range steps {
		steps[i].Leg = l.index
	}
	s.steps = steps
	if l != s.lastLeg() {
		s.arriveAt(l, root, steps, level)
		return
	}
	if l.Approach != 0 {
		steps[len(steps)-1].Leg++
	}
	slices.Reverse(steps)
	for way := l.prefixes[root]; way != nil; way = way.before {
		for _, step := range slices.Backward(way.steps) {
			steps = append(steps, step)
		}
	}
	slices.Reverse(steps)
	s.steps = steps
	p, before := Path{Steps: steps}, s.Checker.Work
	if !s.timed || s.Schedule(&p) {
		s.appraise(&p)
		s.found.offer(&p)
	}
	s.schedulingWork = s.Checker.Work + schedulingPause*(s.Checker.Work-before)
}

// offer is a curve that joins two ends, with the cost of the whole path through it.
type offer struct {
	curve int
	cost  float64
}

// listOffers fills s.offers with the best curves from a to b, up to the number wanted, that cost less
// than bound. It returns the least cost of any curve, or bound if that is less.
func (s *Search) listOffers(a, b *end, bound float64, wanted int) float64 {
	v := s.Vehicle
	// A path takes at least as long as one part with its stop, the other without, and the curve at top speed.
	floor := max(v.Total(&a.cost)+b.cost.Floor(), a.cost.Floor()+v.Total(&b.cost))
	if a.cost.Gear() == b.cost.Gear() { // a longer run hides more of the steering
		floor = (floor + a.cost.Floor() + b.cost.Floor()) / 2
	}
	s.variant++
	s.curves, s.offers = v.Drive.Connect(s.curves[:0], v.Scale, a.Pose, b.Pose, (bound-floor)*v.Fastest, s.variant), s.offers[:0]
	s.Checker.Work += workPerExpansion + workPerCurve*len(s.curves)
	hopes := s.hopes[:0]
	for i := range s.curves {
		if atLeast := v.AtLeast(&a.cost, &b.cost, s.curves[i].Moves()); atLeast < bound {
			hopes = append(hopes, offer{curve: i, cost: max(atLeast, 0)})
		}
	}
	for s.hopes = hopes; len(hopes) > 0; hopes = hopes[:len(hopes)-1] {
		best := &hopes[cheapest(hopes)]
		if best.cost >= bound {
			break
		}
		if cost := s.costThrough(a, b, &s.curves[best.curve]); cost < bound {
			if s.offers = inserted(s.offers, offer{best.curve, cost}); len(s.offers) >= wanted {
				s.offers, bound = s.offers[:wanted], s.offers[wanted-1].cost
			}
		}
		*best = hopes[len(hopes)-1]
	}
	if len(s.offers) == 0 {
		return bound
	}
	return s.offers[0].cost
}

// cheapest compares the bits of the costs, which are not negative, as that needs no branch.
func cheapest(offers []offer) (best int) {
	least := math.Float64bits(offers[0].cost)
	for i := range offers {
		if bits := math.Float64bits(offers[i].cost); bits < least {
			best, least = i, bits
		}
	}
	return best
}

// inserted keeps offers in order of cost.
func inserted(offers []offer, o offer) []offer {
	offers = append(offers, o)
	for i := len(offers) - 1; i > 0 && offers[i-1].cost > o.cost; i-- {
		offers[i-1], offers[i] = o, offers[i-1]
	}
	return offers
}

// costThrough returns the cost of the whole path through a curve.
func (s *Search) costThrough(a, b *end, curve *motion.Curve) float64 {
	v, cost, yaw, moves := s.Vehicle, a.cost, a.Yaw, curve.Moves()
	for i := range moves {
		pace := v.Pace(yaw, moves[i])
		v.AddMove(&cost, &moves[i], &pace)
		yaw += moves[i].Turn
	}
	return v.Join(&cost, &b.cost)
}

// lay turns moves into s.link, and reports whether the joints can nearly follow it. If it ends
// in a region, they may end anywhere in that.
func (s *Search) lay(a, b motion.Config, moves []motion.Move, region *Target) bool {
	s.link = s.link[:0]
	at, distance := a.Pose, 0.0
	for _, m := range moves {
		at, distance = at.After(m), distance+m.Distance()
		s.link = append(s.link, s.Vehicle.Step(m, motion.Config{Pose: at}))
	}
	return len(a.Joints) == 0 || s.layJoints(a, b, distance, region)
}

// layJoints integrates the joints the way they settle: from a over the moves up to the first in
// reverse, and from b back over the rest. If the two nearly agree, their difference is spread over the link.
func (s *Search) layJoints(a, b motion.Config, distance float64, region *Target) bool {
	v, split, span := s.Vehicle, 0, a.Sub(s.start.Vec).Norm()+distance+b.Sub(s.lastLeg().Vec).Norm()
	s.Checker.Work += workPerNode * len(s.link) * len(a.Joints)
	for ; split < len(s.link) && s.link[split].Length >= 0; split++ {
		if a = v.After(a, s.link[split].Move); v.JackKnifed(a) {
			return false
		}
		s.link[split].To.Joints = a.Joints
	}
	if region != nil {
		b = region.Nearest(motion.Config{Pose: b.Pose, Joints: a.Joints})
	}
	for i := len(s.link) - 1; i >= split; i-- {
		s.link[i].To.Joints = v.CloneJoints(b.Joints)
		if b = v.After(b, s.link[i].Part(-1)); v.JackKnifed(b) {
			return false
		}
	}
	settling := v.Linkage.Settling()
	room := min(span/(roomySettlings*settling), 1)
	allowed := s.Leniency*jointLeniency*min(distance/settling, mostSettlings)*room*room*room + 1e-4
	for j := range a.Joints {
		miss, driven := b.Joints[j]-a.Joints[j], 0.0
		if math.Abs(miss) > allowed {
			return false
		}
		for i := 0; i < len(s.link) && distance > 0; i++ {
			step := &s.link[i]
			driven += step.Distance()
			if step.To.Joints[j] += miss * driven / distance; i >= split {
				step.To.Joints[j] -= miss
			}
			step.Penalty += missPenalty * math.Abs(miss) * step.Distance() / distance * settling / v.Fastest
		}
	}
	return true
}
