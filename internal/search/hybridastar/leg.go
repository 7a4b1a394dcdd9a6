package hybridastar

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/search/roadmap"
)

// A route is searched over (configuration, via points passed). The nodes that have passed as many are one
// leg's. Where a leg's trees meet, the arrival becomes a root of the next leg, with its joints, its gear
// and its clock. A leg's backward roots carry an estimate of all later legs, so every cost is a whole route's.

// Leg is the part of a route that ends at a via point, or at the goal.
type Leg struct {
	Target
	// Fields lead the disc to its end and to its beginning. Without them, the heuristic is the straight line.
	Fields *[2]roadmap.Field
}

// leg is the search of a Leg.
type leg struct {
	Leg
	index    int
	trees    [2]tree   // forward and backward
	finish   path.Cost // from its end on, by the best of its roots
	prefixes map[int32]*prefix
	turns    int
}

// prefix is the way from the start to a forward root.
type prefix struct {
	before *prefix
	steps  []path.Step
}

func (s *Search) lastLeg() *leg { return &s.legs[len(s.legs)-1] }

// plantLegs roots the backward trees, from the goal on.
func (s *Search) plantLegs() {
	s.reached = 0
	s.legs = slices.Grow(s.legs[:0], len(s.Legs))[:len(s.Legs)]
	for i := len(s.legs) - 1; i >= 0; i-- {
		l := &s.legs[i]
		l.Leg, l.index, l.turns = s.Legs[i], i, 0
		forward, backward := &l.trees[0], &l.trees[1]
		forward.reset(l, false)
		backward.reset(l, true)
		forward.origin, backward.origin, backward.aim = s.Start, l.Projection, s.Start.Config
		if i > 0 {
			forward.origin, backward.aim = s.Legs[i-1].Projection, s.Legs[i-1].Roots[0]
		}
		if l == s.lastLeg() {
			s.plantGoal(l)
		} else {
			s.plantVia(l)
		}
		best := &backward.nodes[backward.anchors[0]]
		forward.aim, backward.least = best.Config, max(best.cost.Floor(), 0)
	}
}

// plantGoal roots a tree in the goal's region, or where the approach to each root begins.
func (s *Search) plantGoal(l *leg) {
	t := &l.trees[1]
	l.finish = s.Vehicle.Root(l.Projection, true)
	for _, root := range l.Roots {
		id := s.addRoot(t, end{root, l.finish})
		if l.Approach != 0 {
			entry := s.entryTo(l, root)
			step := path.Step{Move: l.approach(s.Vehicle, root), To: entry.Config}
			id = s.addNode(t, id, &step, &arrival{cost: entry.cost})
		}
		t.nodes[id].root, t.nodes[id].route = true, math.MaxFloat32
		t.open[0].Push(id, 0)
		if len(t.anchors) == 0 { // the first has most room
			t.anchors = append(t.anchors, id)
		}
	}
}

// entryTo returns where the approach to a place in a leg's target begins: that place, if it has none.
func (s *Search) entryTo(l *leg, c motion.Config) end {
	e := end{c, l.finish}
	if l.Approach != 0 {
		step := s.Vehicle.Step(l.approach(s.Vehicle, c), c)
		s.Vehicle.Add(&e.cost, &step)
		e.Config = s.Vehicle.After(c, step.Part(-1))
	}
	return e
}

// nearestEnd returns the place in a leg's target that is easiest to reach from a configuration.
func (s *Search) nearestEnd(l *leg, c motion.Config) motion.Config {
	v, from := s.Vehicle, c.Pose
	c.Pose = c.After(l.approach(v, c))
	nearest := l.Nearest(c)
	if offset := nearest.Sub(from.Vec); l.Heading > 0 && l.Approach == 0 && offset != (geom.Vec{}) { // it may end as it comes
		_, sign := s.routeSeconds(&l.trees[0], c, roadmap.Route{Distance: offset.Norm() + l.Position, Corner: nearest.Vec})
		s.curves = v.Drive.Towards(s.curves[:0], v.Scale, from, nearest.Vec, sign)
		for _, m := range s.curves[0].Moves() {
			c.Yaw += m.Turn
		}
		return l.Nearest(c)
	}
	return nearest
}

// plantVia roots a tree at each way to pass a via point, and anchors it at the most promising.
func (s *Search) plantVia(l *leg) {
	t := &l.trees[1]
	for _, root := range l.Roots {
		id := s.addRoot(t, end{root, s.costToGo(l.index+1, root)})
		s.estimate(t, id, &node{route: math.MaxFloat32})
		t.open[0].Push(id, s.priority(&t.nodes[id], 0))
		t.anchors = append(t.anchors, id)
	}
	slices.SortStableFunc(t.anchors, func(a, b int32) int { return cmp.Compare(t.nodes[a].estimate(), t.nodes[b].estimate()) })
	t.anchors = t.anchors[:min(len(t.anchors), mostAnchors)]
	l.finish = t.nodes[t.anchors[0]].cost
}

// costToGo estimates the cost from the via point before a leg to the goal, by the vehicle's own curves with no
// obstacle in the way, and no less than by the disc's route. It errs low.
func (s *Search) costToGo(index int, c motion.Config) (best path.Cost) {
	v, l, least := s.Vehicle, &s.legs[index], math.Inf(1)
	from := end{Config: c}
	if via := &s.legs[index-1]; via.Paced {
		from.cost = v.Root(via.Projection, false)
	}
	consider := func(cost path.Cost, curve *motion.Curve) {
		moves, yaw := curve.Moves(), c.Yaw
		for _, m := range moves {
			yaw += m.Turn
		}
		for i := len(moves) - 1; i >= 0; i-- {
			yaw -= moves[i].Turn
			v.AddMove(&cost, &moves[i], new(v.Pace(yaw, moves[i])))
		}
		s.pass(&cost, index, index-1)
		if total := v.Total(&cost); total < least {
			best, least = cost, total
		}
	}
	route, routed := s.route(&l.trees[0], c)
	if !routed || route.Final || s.isNear(route.Distance) {
		var ends []end
		for _, id := range l.trees[1].anchors {
			ends = append(ends, l.trees[1].nodes[id].end)
		}
		if (l == s.lastLeg() || s.reached > 0) && !l.IsPoint() {
			ends = append(ends, s.entryTo(l, s.nearestEnd(l, c)))
		}
		for i := range ends {
			if s.listOffers(&from, &ends[i], math.Inf(1), 1); len(s.offers) > 0 {
				consider(ends[i].cost, &s.curves[s.offers[0].curve])
			}
		}
	}
	if routed {
		seconds, sign := s.routeSeconds(&l.trees[0], c, route)
		if math.IsInf(least, 1) {
			consider(path.Cost{}, &v.Drive.Towards(s.curves[:0], v.Scale, c.Pose, route.Corner, sign)[0])
		}
		best.Penalise(max(seconds-best.Floor(), 0))
	}
	v.AsEstimate(&best)
	return best
}

// pass holds a cost to the speeds of the via points between two legs, in either direction.
func (s *Search) pass(cost *path.Cost, from, to int) {
	for i := min(from, to); i < min(max(from, to), len(s.legs)-1); i++ {
		if via := &s.legs[i]; via.Paced {
			s.Vehicle.Pass(cost, via.Projection, from > to)
		}
	}
}

// arriveAt makes the end of some steps, which lead from a leg's root to its via point, a root of the next leg.
func (s *Search) arriveAt(l *leg, root int32, steps []path.Step, level int) {
	from, t := &l.trees[0].nodes[root], &s.legs[l.index+1].trees[0]
	at, first := from.Config, arrival{cost: from.cost, slack: float64(from.slack)}
	if len(steps) > 0 {
		at = steps[len(steps)-1].To
	}
	arrivals := []label{{arrival: first}}
	if s.timed {
		arrivals = s.labels[s.label(from.Config, first, steps, 0):]
	} else {
		for i := range steps {
			s.Vehicle.Add(&arrivals[0].cost, &steps[i])
		}
	}
	var way *prefix
	var toGo path.Cost
	for _, a := range arrivals {
		s.pass(&a.cost, l.index, l.index+1)
		id := s.addRoot(t, end{at, a.cost})
		n := &t.nodes[id]
		n.slack = float32(a.slack)
		if a.cost.Floor() > math.MaxFloat32 || !s.claim(t, id, level+finerLevels) {
			t.nodes = t.nodes[:id]
			continue
		}
		if way == nil {
			way, toGo = &prefix{l.prefixes[root], slices.Clone(steps)}, s.costToGo(l.index+1, at)
		}
		s.estimate(t, id, &node{route: math.MaxFloat32})
		n.heuristic = max(n.heuristic, float32(min(s.Vehicle.Join(&a.cost, &toGo), math.MaxFloat32))-n.total)
		t.leg.prefixes[id] = way
		s.enter(t, id)
	}
}

// enter opens a forward root, which becomes its tree's anchor if it is the best.
func (s *Search) enter(t *tree, id int32) {
	n := &t.nodes[id]
	t.open[0].Push(id, s.priority(n, 0))
	if len(t.anchors) == 0 || n.estimate() < t.nodes[t.anchors[0]].estimate() {
		t.anchors, t.least = append(t.anchors[:0], id), max(n.cost.Floor(), 0)
	}
	s.reached = max(s.reached, t.leg.index+1)
}

// stepsTo appends the steps from a forward node's root to the node, and returns that root.
func (s *Search) stepsTo(steps []path.Step, t *tree, id int32) ([]path.Step, int32) {
	first := len(steps)
	for ; t.nodes[id].parent != frontier.None; id = t.nodes[id].parent {
		steps = append(steps, s.stepTo(t, &t.nodes[id]))
	}
	slices.Reverse(steps[first:])
	return steps, id
}

// nextLeg gives most turns to the farthest leg that has been reached, and ever fewer to those before
// it, which may find it a better beginning. Once there is a path, all take turns.
func (s *Search) nextLeg() int {
	if len(s.found.paths) > 0 {
		return s.turns % s.reached
	}
	back := max(bits.TrailingZeros(uint(s.turns+1))-1, 0)
	return s.reached - 1 - back%s.reached
}
