package hybridastar

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/line"
)

// A line is searched over (configuration, place on the line, via points passed), by weighted A* from the start.
// A node first tries pure pursuit, and its primitives only if the search comes back to it. So a free line takes
// one node a stride, and the search spreads out only where something is in the way.

const (
	// greed is the heuristic's weight. Above 1, a setback reopens only the nodes shortly before it.
	greed = 2
	// A second off the line costs up to this many more. That must be less than greed gains, or a detour floods the plane.
	strayingCost = 0.7
	// Among the farthest nodes, the cost counts by this share.
	forgivenShare = 0.05
	// Two places are as near to a via point within this share of the vehicle's size.
	viaTie = 0.02
	// The solver can make up for this share of the vehicle's size beyond the corridor,
	corridorSlack = 0.02
	// and for a target that is missed by this share of it, and so many radians.
	nearMissShare, nearMissAngle = 0.08, 0.15
	// After so many nodes that have got no farther, a setback such as a three-point turn seems unavoidable. One
	// turn in a few then goes to the farthest node, and forgives its cost. After the last number, the search gives up.
	patience, forgivingTurns, mostStalled = 1200, 4, 4000
)

// Course is a line to search along.
type Course struct {
	world.Follow
	// Lead is the metres at its beginning that only lead to the line to follow, and have no corridor.
	Lead float64
}

// lineNode is the end of a step along a line.
type lineNode struct {
	path.Step
	arrival
	foot     line.Foot
	led      geom.Vec
	parent   int32
	leg      int     // the targets passed
	strayed  float64 // the cost of that so far
	joined   bool    // it has been in the corridor, and must stay there
	priority float64
	turns    int // that it has had: for pursuit, and then for its primitives
}

// lineSearch is one search along a line.
type lineSearch struct {
	*Search
	Course
	stride, reach float64 // of a move, and of the corridor with its slack
	pace          float64 // the usual cost of a metre
	round         int
	stalled       int // the nodes since one got farther
	// Pushed trailers are unstable. If steadied, they are taken to settle as pulled ones do, and pathTo works them out from the far end.
	steadied       bool
	inTime         bool
	stops          []lineStop // for each leg
	toGo           []float64  // the seconds from each whole stride of the line to its end
	nodes          []lineNode
	open, farthest frontier.Queue
	level          float64 // the priority of the last node that had its turn
	closed         frontier.Table
}

// lineStop is where a leg leaves the line for its target.
type lineStop struct {
	place float64
	led   geom.Vec // the led point at the target
	later float64  // the metres to and from the later targets
}

// Impasse is how far a search along a line has got.
type Impasse struct {
	motion.Config
	Led   geom.Vec
	Place float64
}

// Along searches for a path that leads a point along a line. Later rounds search more finely. If inTime, the path is scheduled.
func (s *Search) Along(ctx context.Context, f Course, round int, inTime bool) (Path, *Impasse) {
	v := s.Vehicle
	l := &lineSearch{Search: s, Course: f, reach: f.Within + corridorSlack*v.Size, round: round, inTime: inTime}
	// An arc of this length stays in the corridor even where the line runs straight.
	l.stride = min(v.Stride, max(math.Sqrt(2*l.reach*max(v.Radius, v.Size)), v.Stride/4)) / (1 + float64(round)/2)
	led := s.start.Place(f.Point)
	root := lineNode{Step: path.Step{To: s.start.Config}, arrival: arrival{cost: s.start.cost}, foot: f.Begin(led), led: led, parent: frontier.None}
	root.joined = root.foot.Distance <= f.Within && f.Lead == 0
	l.chooseGear(root.foot.Place)
	l.placeStops(root.foot.Place)
	l.tabulate()
	l.closed.Reset()
	l.nodes = append(l.nodes, root)
	l.open.Push(0, 0)
	front, least := int32(0), math.Inf(1)
	for l.open.Len() > 0 && l.stalled < mostStalled*(1+round) && (l.stalled%64 != 0 || ctx.Err() == nil) {
		id := l.next()
		if l.nodes[id].leg == len(l.stops) {
			if p, ok := l.pathTo(id); ok {
				return p, nil
			}
			l.stalled += mostStalled / 100
		} else if l.expand(id) {
			if l.stalled++; l.heuristic(&l.nodes[id]) < least-l.stride/v.Fastest/8 {
				front, least, l.stalled = id, l.heuristic(&l.nodes[id]), 0
			}
		}
	}
	return Path{}, &Impasse{l.nodes[front].To, l.nodes[front].led, l.nodes[front].foot.Place}
}

// placeStops gives each via point the last place that is about as near to it as any, up to that of the next.
// It may be passed before that.
func (l *lineSearch) placeStops(from float64) {
	last, tie := len(l.legs)-1, viaTie*l.Vehicle.Size
	l.stops = make([]lineStop, len(l.legs))
	l.stops[last] = lineStop{place: l.Line.Length(), led: l.nearestTo(l.lastLeg(), l.Line.Length(), l.lastLeg().Yaw).Place(l.Point)}
	for i := last - 1; i >= 0; i-- {
		via, next, stop, least := &l.legs[i], l.stops[i+1], &l.stops[i], math.Inf(1)
		for place := next.place; least > tie; {
			at := via.Nearest(motion.Config{Pose: motion.Pose{Vec: l.Line.At(place)}, Joints: via.Roots[0].Joints}).Vec
			foot := l.Line.Nearest(at, max(place-l.stride/2, from), place)
			gap := foot.Distance - l.Point.Norm() // whatever the heading there
			if gap < least-tie {
				stop.place, least = foot.Place, gap
			}
			if place -= max(l.stride/2, gap-least); place < from {
				break
			}
		}
		stop.led = l.nearestTo(via, stop.place, via.Roots[0].Yaw).Place(l.Point)
		// A via point counts as a little more way, so that it is passed at the first chance.
		stop.later = next.later + l.Vehicle.Size + next.led.Sub(l.Line.At(next.place)).Norm() + max(least, 0)
	}
}

// nearestTo returns the configuration of a target that best puts the led point at a place, along the line and about at a heading.
func (l *lineSearch) nearestTo(target *leg, place, yaw float64) motion.Config {
	c := motion.Config{Pose: motion.Pose{Yaw: yaw + motion.Wrap(2*(l.heading(place, yaw)-yaw))/2}, Joints: target.Roots[0].Joints}
	c.Yaw = target.Nearest(c).Yaw
	c.Vec = l.Line.At(place).Sub(c.Place(l.Point))
	return target.Nearest(c)
}

// heading is that of the line about a place, or another where that is vertical.
func (l *lineSearch) heading(place, otherwise float64) float64 {
	if way := l.Line.At(place + l.stride).Sub(l.Line.At(place - l.stride)); way.X != 0 || way.Y != 0 {
		return math.Atan2(way.Y, way.X)
	}
	return otherwise
}

// tabulate times the line by the site's rules, so that a slow zone is no reason to look for another way.
func (l *lineSearch) tabulate() {
	v := l.Vehicle
	l.toGo = make([]float64, int(l.Line.Length()/l.stride)+2)
	for i := len(l.toGo) - 2; i >= 0; i-- {
		from, to, metres := l.Line.At(float64(i)*l.stride), l.Line.At(float64(i+1)*l.stride), l.stride
		if share := v.Equivalent(from, to) / to.Sub(from).Norm(); share < math.MaxFloat32 {
			metres *= share
		}
		l.toGo[i] = l.toGo[i+1] + metres*l.pace
	}
}

// chooseGear expects reverse if the vehicle has its back to the line both at a place and at the goal.
func (l *lineSearch) chooseGear(place float64) {
	v := l.Vehicle
	backs := func(place, yaw float64) bool { return math.Cos(l.heading(place, yaw)-yaw) < 0 }
	backing := v.Gears[motion.Reverse].Top > 0 && backs(place, l.start.Yaw) && backs(l.Line.Length(), l.lastLeg().Yaw)
	l.steadied = backing == (l.round%2 == 0)
	if l.pace = 1/v.Fastest + v.PerMetre[motion.Forward]; backing {
		l.pace = 1/v.Gears[motion.Reverse].Top + v.PerMetre[motion.Reverse]
	}
}

func (l *lineSearch) heuristic(n *lineNode) float64 {
	if n.leg == len(l.stops) {
		return 0
	}
	whole, share := math.Modf(n.foot.Place / l.stride)
	stop, i := l.stops[n.leg], int(whole)
	aside := n.led.Sub(stop.led).Norm()
	if !l.atStop(n) {
		aside = n.foot.Distance + stop.led.Sub(l.Line.At(stop.place)).Norm()
	}
	if !n.joined { // to come back is more pressing than to get on
		aside += n.foot.Distance
	}
	return (1-share)*l.toGo[i] + share*l.toGo[i+1] + (aside+stop.later)*l.pace
}

// atStop reports whether a node has followed the line as far as its leg does.
func (l *lineSearch) atStop(n *lineNode) bool { return n.foot.Place >= l.stops[n.leg].place-1e-9 }

func (l *lineSearch) spent(n *lineNode) float64 { return l.Vehicle.Total(&n.cost) + n.strayed }

// push opens a node, as if it cost so much more.
func (l *lineSearch) push(id int32, extra float64) {
	n := &l.nodes[id]
	toGo := l.heuristic(n)
	n.priority = l.spent(n) + greed*toGo + extra
	l.open.Push(id, n.priority)
	l.farthest.Push(id, toGo+forgivenShare*n.priority)
}

// next returns the node whose turn it is.
func (l *lineSearch) next() int32 {
	if l.stalled > patience && l.stalled%forgivingTurns == 0 && l.farthest.Len() > 0 {
		id := l.farthest.Pop()
		l.nodes[id].strayed -= max(l.nodes[id].priority-l.level, 0)
		return id
	}
	id := l.open.Pop()
	l.level = l.nodes[id].priority
	return id
}

// strideAt is longer far from the line and the targets, where only the way round something large is sought.
func (l *lineSearch) strideAt(n *lineNode) float64 {
	sizes := min(n.foot.Distance, n.led.Sub(l.stops[n.leg].led).Norm()) / (l.Vehicle.Size * float64(1+l.round))
	return l.stride * math.Exp2(math.Floor(math.Log2(max(sizes, 1))/2))
}

// expand tries a node's next moves, and reports false if its cell is taken.
func (l *lineSearch) expand(id int32) bool {
	v, n := l.Vehicle, l.nodes[id]
	stride := l.strideAt(&n)
	switch {
	case n.turns == 1:
		l.moves = v.Drive.Primitives(l.moves[:0], v.Scale, &n.To, stride, nil)
		if l.round > 0 {
			l.moves = v.Drive.Primitives(l.moves, v.Scale, &n.To, stride, l.random)
		}
		l.moves = l.pivots(l.moves, &n, stride)
	case n.turns == 0 && l.claim(&n, stride):
		l.push(id, stride*l.pace/2)
		if l.stalled < patience/8 || l.stalled%forgivingTurns == 0 { // it takes most of a node's work
			l.connect(id)
		}
		l.moves = l.pursuits(l.moves[:0], &n, stride)
	default:
		return false
	}
	l.nodes[id].turns++
	for _, m := range l.moves {
		step, whole := l.sweep(n.To, m)
		if travel := step.Travel(v.Size); travel > shortestMove*stride || whole && travel > 1e-6 {
			for child := l.add(id, step); int(child) < len(l.nodes); child++ {
				l.push(child, 0)
			}
		}
	}
	return true
}

// claim takes a node's cell, if that is free.
func (l *lineSearch) claim(n *lineNode, stride float64) bool {
	const perStride, perRadian = 2, 5
	v, perMetre := l.Vehicle, perStride/stride
	changes, shares := v.Spending(&n.cost)
	key := frontier.Key(n.cost.Gear()).With(n.leg).With(changes).With(shares).WithFloor(n.foot.Place / (4 * stride)).WithFloor(2 * n.foot.Distance / l.reach).
		WithFloor(n.To.X * perMetre).WithFloor(n.To.Y * perMetre).WithFloor(n.To.Z * perMetre)
	if v.Radius > 0 {
		key = key.WithFloor(motion.Wrap(n.To.Yaw) * max(perRadian, v.Radius*perMetre))
	}
	for _, joint := range n.To.Joints {
		key = key.WithFloor(joint * perRadian)
	}
	if l.inTime { // by the end of its window
		key = key.WithFloor(min(v.Clock(&n.cost)+n.slack, math.MaxInt32) / (v.Ramp(motion.Forward) + v.Size/v.Fastest))
	}
	if n.foot.Place+1e-6 >= l.stops[n.leg].place || len(l.Line.CornersIn(n.foot.Place-1e-6, n.foot.Place+1e-6)) > 0 {
		key = key.With(1) // the last short move to a corner is not in vain
	}
	cell := l.closed.At(key)
	free := *cell == frontier.None
	*cell = 0
	return free
}

// add appends a node for each way to take a step that keeps to the corridor, and returns the first.
func (l *lineSearch) add(parent int32, step path.Step) (first int32) {
	v, from := l.Vehicle, l.nodes[parent]
	l.Checker.Work += workPerNode
	first, step.Leg = int32(len(l.nodes)), from.leg
	if l.steadied && step.Length < 0 {
		step.To.Joints = v.After(from.To, step.Part(-1)).Joints
	}
	n := lineNode{led: step.To.Place(l.Point), parent: parent, leg: from.leg, strayed: from.strayed}
	var cut float64
	n.foot, cut = l.Line.Next(from.foot, from.led, n.led, l.stops[from.leg].place)
	off := max(n.foot.Distance, cut)
	if n.joined = from.joined || n.foot.Distance <= l.Within && n.foot.Place >= l.Lead-l.Within; from.joined && off > l.reach || from.cost.Rolling() > 0 && step.Gear() != from.cost.Gear() {
		return first
	}
	if v.Price(&step, from.To.Pose); !l.atStop(&from) {
		n.strayed += strayingCost * min(off/l.Scale, 1) * step.Distance() * l.pace
	}
	n.Step, n.cost = step, from.cost
	v.Add(&n.cost, &step)
	arrivals := []arrival{n.arrival}
	if l.inTime {
		l.survey(from.To, &step)
		arrivals = l.departures(from.cost, from.slack, &step)
	}
	for _, n.arrival = range arrivals {
		if n.cost.Floor() < math.MaxFloat32 {
			l.nodes = append(l.nodes, n)
		}
	}
	return first
}

// pathTo returns the path to a node at the goal, unless it cannot be driven so.
func (l *lineSearch) pathTo(id int32) (p Path, ok bool) {
	p.Cost = l.Vehicle.Join(&l.nodes[id].cost, &l.lastLeg().finish)
	for ; id != 0; id = l.nodes[id].parent {
		step := l.nodes[id].Step
		if n := len(p.Steps); n > 0 && l.steadied && p.Steps[n-1].Length < 0 {
			step.To.Joints = l.Vehicle.After(p.Steps[n-1].To, p.Steps[n-1].Part(-1)).Joints
		}
		if step.Gear() != motion.Neutral {
			p.Steps = append(p.Steps, step)
		}
	}
	slices.Reverse(p.Steps)
	return p, p.Cost < math.MaxFloat32 && (!l.inTime || l.Schedule(&p))
}
