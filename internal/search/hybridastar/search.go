package hybridastar

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/search/roadmap"
)

// Problem is what to search for, and the tools to do it with.
type Problem struct {
	Vehicle *path.Vehicle
	Checker *collision.Checker
	Traffic *collision.Traffic
	Start   motion.Projection
	Legs    []Leg
	Disc    collision.Disc
	// Hold is for how many seconds the vehicle must stay clear at the goal.
	Hold float64
	// Without has the heuristics that are turned off.
	Without Heuristics

	// Margin is the clearance wanted. If the checker's is less, the difference has a penalty: a mild one,
	// or if Intrusive one so high that the overlap is the least there can be.
	Margin    float64
	Intrusive bool
	// Unavoidable is how far inside the margin every path is sure to get.
	Unavoidable float64
	// Caution scales the allowance for the clock's error among moving obstacles, and Leniency that for
	// joints that miss.
	Caution, Leniency float64
	// Spread is how many times the best cost a path may have, and still be of interest.
	Spread float64
}

// Search holds the trees. The zero Search is ready for Reset, which reuses its memory.
type Search struct {
	Problem
	start   end
	legs    []leg
	reached int  // so many legs have a forward root
	timed   bool // the forward trees have windows of time
	// Joins in time wait until the checker's work has reached this.
	schedulingWork int
	turns          int
	variant        int
	source         rand.PCG
	random         *rand.Rand

	unsafe    map[[2]motion.Pose][]collision.Interval // by the poses of the first body and the last: paths share most of theirs
	found     classes
	landmarks []geom.Vec
	scratch
}

// scratch is memory that no call needs of another.
type scratch struct {
	moves             []motion.Move
	curves            []motion.Curve
	offers, hopes     []offer
	link, best, steps []path.Step
	poses, later      []motion.Pose
	fractions         []float64
	traced            []motion.Config
	hazards           []hazard
	intervals         []collision.Interval
	blocked           []collision.Interval
	arrivals          []arrival
	labels            []label
	pending           []pendingStep
}

// end is a place on a path, with the cost up to it from the start or from the goal.
type end struct {
	motion.Config
	cost path.Cost
}

// Reset starts on a problem. The seed chooses the moves that refine the search.
func (s *Search) Reset(p Problem, seed uint64) {
	s.Problem, s.timed, s.turns, s.variant = p, false, 0, 0
	s.source.Seed(seed, 0)
	s.unsafe = map[[2]motion.Pose][]collision.Interval{}
	s.random = rand.New(&s.source)
	s.start = end{p.Start.Config, p.Vehicle.Start(p.Start)}
	bodies := len(p.Checker.World().Bodies)
	s.poses, s.later = make([]motion.Pose, bodies), make([]motion.Pose, bodies)
	s.curves, s.hopes = slices.Grow(s.curves[:0], mostCurves), slices.Grow(s.hopes[:0], mostCurves)
	s.markObstacles()
	s.plantLegs()
	s.plantStart()
	s.found.reset()
}

// plantStart clears the forward trees, and roots the first.
func (s *Search) plantStart() {
	for i := range s.legs {
		l := &s.legs[i]
		l.trees[0].reset(l, false)
		l.prefixes = map[int32]*prefix{}
	}
	t := &s.legs[0].trees[0]
	s.reached = 0
	s.enter(t, s.addRoot(t, s.start))
}

// LowerBound estimates the least that a path can cost. It knows the gears and their costs, and the disc's route.
func (s *Search) LowerBound() float64 {
	v, first := s.Vehicle, &s.legs[0].trees[0]
	route, _ := s.route(first, s.start.Config)
	seconds, _ := s.routeSeconds(first, s.start.Config, route)
	seconds += v.Ramp(motion.Forward) - first.other().least + min(s.start.cost.Floor(), 0)
	for i := 1; i < len(s.legs); i++ {
		t := &s.legs[i].trees[0]
		route, _ = s.route(t, t.other().aim)
		seconds += route.Distance * (1/v.Fastest + v.PerMetre[motion.Forward])
	}
	return seconds
}

// SearchInTime starts the forward trees again, among the moving obstacles. From then on, only paths
// that can be scheduled count as found.
func (s *Search) SearchInTime() {
	s.timed, s.schedulingWork = true, s.Checker.Work
	s.plantStart()
	s.Forget()
}

// Bound ignores paths that cost this much, until the next Forget.
func (s *Search) Bound(cost float64) {
	if cost > s.found.bound {
		s.reopen()
	}
	s.found.bound = cost
}

// Forget drops the paths found, so that nodes that cost more than they do are of interest again.
func (s *Search) Forget() {
	s.found.reset()
	s.reopen()
}

// HasDeferred reports whether any node has been put off for its cost.
func (s *Search) HasDeferred() bool {
	return slices.ContainsFunc(s.legs, func(l leg) bool { return len(l.trees[0].deferred)+len(l.trees[1].deferred) > 0 })
}

func (s *Search) reopen() {
	for i := range 2 * len(s.legs) {
		t := &s.legs[i/2].trees[i%2]
		for _, e := range t.deferred {
			t.open[e.level].Push(e.id, s.priority(&t.nodes[e.id], int(e.level)))
		}
		t.deferred = t.deferred[:0]
	}
}

// Outcome is why Run has returned.
type Outcome int

// The outcomes.
const (
	OutOfWork   Outcome = iota // or the context has ended
	FirstPath                  // only if there was none before
	Exhausted                  // a tree has tried its finest moves, so no other path leads through it
	OutOfMemory                // Reset with another seed may yet do better
)

// Run grows the trees until the checker's work reaches a limit.
func (s *Search) Run(ctx context.Context, limit int) Outcome {
	for had := len(s.found.paths) > 0; s.Checker.Work < limit; s.turns++ {
		switch {
		case s.turns%64 == 0 && ctx.Err() != nil:
			return OutOfWork
		case s.turns%64 == 0 && s.nodeCount() > mostNodes:
			return OutOfMemory
		case !s.turn(had):
			return Exhausted
		case !had && len(s.found.paths) > 0:
			return FirstPath
		}
	}
	return OutOfWork
}

func (s *Search) nodeCount() (count int) {
	for i := range s.reached {
		count += len(s.legs[i].trees[0].nodes) + len(s.legs[i].trees[1].nodes)
	}
	return count
}

// turn grows the tree whose turn it is, or else another. It reports false if that is of no more use.
func (s *Search) turn(hasPath bool) bool {
	first := s.nextLeg()
	for back := range s.reached {
		l := &s.legs[(first-back+s.reached)%s.reached]
		l.turns++
		t := s.nextTree(l)
		if s.grow(t) {
			return true
		}
		if t.backwards && l == s.lastLeg() && !hasPath && !s.timed {
			return false // nothing leads to the goal
		}
		if (hasPath || t.backwards) && s.grow(t.other()) {
			return true
		}
	}
	return false
}

// nextTree gives three turns in four to the tree that is more hemmed in, as its way out is the hard part.
// A via point's roots are only samples of it, so there the forward tree leads.
func (s *Search) nextTree(l *leg) *tree {
	hemmed := &l.trees[1]
	if s.timed || l != s.lastLeg() || l.trees[0].open[0].Len() < hemmed.open[0].Len() {
		hemmed = &l.trees[0]
	}
	if l.turns%4 == 2 {
		return hemmed.other()
	}
	return hemmed
}

// ofInterest is the cost above which a path is of none.
func (s *Search) ofInterest() float64 {
	return min(s.found.best()*s.Spread+s.Vehicle.Ramp(motion.Forward)/2, s.found.bound)
}

// Paths returns the best path of each class found so far, best first. They are valid until the search goes on.
func (s *Search) Paths() []Path { return s.found.paths }

// Front returns how far the forward trees have got: the farthest leg, the least route that a node has left of it, and where its disc is.
func (s *Search) Front() (leg int, left float64, at geom.Vec) {
	t := &s.legs[s.reached-1].trees[0]
	front := &t.nodes[t.front]
	return s.reached - 1, float64(front.route), s.discAt(front.Config)
}

// CanStop reports whether the start's tree, and the goal's, have a node at which the vehicle can be at rest.
func (s *Search) CanStop() (start, goal bool) {
	return s.legs[0].trees[0].canStop || s.reached > 1, s.lastLeg().trees[1].canStop
}

func (s *Search) discAt(c motion.Config) geom.Vec {
	s.Vehicle.Place(c, s.poses)
	return s.poses[0].Place(s.Disc.Centre)
}

// route returns the way from a configuration to the other tree's root.
func (s *Search) route(t *tree, c motion.Config) (roadmap.Route, bool) {
	disc := s.discAt(c)
	if s.Checker.Work += workPerRoute; t.leg.Fields == nil {
		target := s.discAt(t.aim)
		return roadmap.Route{Distance: target.Sub(disc).Norm(), Corner: target, Final: true}, true
	}
	field := &t.leg.Fields[0]
	if t.backwards {
		field = &t.leg.Fields[1]
	}
	return field.Route(disc, s.Vehicle.Radius/2+s.Checker.Resolution)
}

func (s *Search) isNear(distance float64) bool { return distance < s.nearDistance() }

func (s *Search) nearDistance() float64 { return nearRange * (s.Vehicle.Radius + s.Vehicle.Size) }

// routeSeconds estimates the time along a route, in the better gear for the way that the vehicle faces, and beyond its leg.
func (s *Search) routeSeconds(t *tree, c motion.Config, route roadmap.Route) (seconds, sign float64) {
	return s.routeSecondsAfter(t, c, route, new(path.Cost))
}

// routeSecondsAfter prefers a gear that is left to a path with a cost.
func (s *Search) routeSecondsAfter(t *tree, c motion.Config, route roadmap.Route, cost *path.Cost) (seconds, sign float64) {
	v, seconds := s.Vehicle, math.Inf(1)
	affords := func(gear motion.Gear) bool {
		return v.Gears[gear].Top > 0 && v.Affords(cost, gear, route.Distance-t.leg.Position)
	}
	choosy := affords(motion.Forward) != affords(motion.Reverse)
	facing := t.sign() * route.Corner.Sub(c.Vec).Unit().Dot(c.Heading())
	distance := max(route.Distance-t.leg.Position, 0)
	for _, gear := range [2]motion.Move{{Length: 1}, {Length: -1}} {
		// So near that no turn fits, the bearing says little.
		detour := min(v.Drive.Detour(v.Scale, gear.Length*facing), distance)
		if top := v.Gears[gear.Gear()].Top; top > 0 && (!choosy || affords(gear.Gear())) && (distance+detour)*(1/top+v.PerMetre[gear.Gear()]) < seconds {
			seconds, sign = (distance+detour)*(1/top+v.PerMetre[gear.Gear()]), gear.Length
		}
	}
	return seconds + t.other().least, sign
}

// Confined reports whether a tree of the farthest leg reached has filled all that it can reach on the coarse levels.
func (s *Search) Confined() bool {
	const coarse = 2
	for i := range 2 {
		t, waiting := &s.legs[s.reached-1].trees[i], 0
		for level := range coarse {
			waiting += t.open[level].Len()
		}
		if waiting == 0 && len(t.deferred) == 0 {
			return true
		}
	}
	return false
}
