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
	Goal    Goal
	// Fields lead the disc to the goal and to the start. Without them, the heuristic is the straight line.
	Fields *[2]roadmap.Field
	Disc   collision.Disc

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
	start, finish end // finish has no configuration of its own
	trees         [2]tree
	timed         bool // the start's tree has windows of time
	// Joins in time wait until the checker's work has reached this.
	schedulingWork int
	turns          int
	variant        int
	source         rand.PCG
	dice           *rand.Rand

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
	s.dice = rand.New(&s.source)
	s.start, s.finish = end{p.Start.Config, p.Vehicle.Root(p.Start, false)}, end{cost: p.Vehicle.Root(p.Goal.Projection, true)}
	bodies := len(p.Checker.World().Bodies)
	s.poses, s.later = make([]motion.Pose, bodies), make([]motion.Pose, bodies)
	s.curves, s.hopes = slices.Grow(s.curves[:0], mostCurves), slices.Grow(s.hopes[:0], mostCurves)
	s.markObstacles()
	s.trees[0].reset(false)
	s.trees[1].reset(true)
	s.addRoot(&s.trees[0], s.start)
	for _, root := range p.Goal.Roots {
		s.addRoot(&s.trees[1], end{root, s.finish.cost})
	}
	s.found.reset()
}

// SearchInTime starts the start's tree again, among the moving obstacles. From then on, only paths
// that can be scheduled count as found.
func (s *Search) SearchInTime() {
	s.timed, s.schedulingWork = true, s.Checker.Work
	s.trees[0].reset(false)
	s.addRoot(&s.trees[0], s.start)
	s.Forget()
}

// Bound ignores paths that cost this much, until the next Forget.
func (s *Search) Bound(cost float64) { s.found.bound = cost }

// Forget drops the paths found, so that nodes that cost more than they do are of interest again.
func (s *Search) Forget() {
	s.found.reset()
	for i := range s.trees {
		t := &s.trees[i]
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
		if s.turns%64 == 0 && ctx.Err() != nil {
			break
		}
		if len(s.trees[0].nodes)+len(s.trees[1].nodes) > mostNodes {
			return OutOfMemory
		}
		t := s.nextTree()
		if !s.grow(t) && (!had && (!s.timed || !t.backwards) || !s.grow(s.other(t))) {
			return Exhausted
		}
		if !had && len(s.found.paths) > 0 {
			return FirstPath
		}
	}
	return OutOfWork
}

// nextTree gives three turns in four to the tree that is more hemmed in, as its way out is the hard part.
func (s *Search) nextTree() *tree {
	hemmed := &s.trees[1]
	if s.timed || s.trees[0].open[0].Len() < hemmed.open[0].Len() {
		hemmed = &s.trees[0]
	}
	if s.turns%4 == 1 {
		return s.other(hemmed)
	}
	return hemmed
}

func (s *Search) other(t *tree) *tree {
	if t.backwards {
		return &s.trees[0]
	}
	return &s.trees[1]
}

// ofInterest is the cost above which a path is of none.
func (s *Search) ofInterest() float64 {
	return min(s.found.best()*s.Spread+s.Vehicle.Ramp(motion.Forward)/2, s.found.bound)
}

// Paths returns the best path of each class found so far, best first. They are valid until the search goes on.
func (s *Search) Paths() []Path { return s.found.paths }

// Front returns how far the start's tree has got: the least route that a node has left, and where its disc is.
func (s *Search) Front() (left float64, at geom.Vec) {
	t := &s.trees[0]
	front := &t.nodes[t.front]
	return float64(front.route), s.discAt(front.Config)
}

// CanStop reports whether the start's tree, and the goal's, have a node at which the vehicle can be at rest.
func (s *Search) CanStop() (start, goal bool) { return s.trees[0].canStop, s.trees[1].canStop }

func (s *Search) discAt(c motion.Config) geom.Vec {
	s.Vehicle.Place(c, s.poses)
	return s.poses[0].Place(s.Disc.Centre)
}

// route returns the way from a configuration to the other tree's root.
func (s *Search) route(t *tree, c motion.Config) (roadmap.Route, bool) {
	disc := s.discAt(c)
	if s.Fields == nil {
		target := s.discAt(s.other(t).nodes[0].Config)
		return roadmap.Route{Distance: target.Sub(disc).Norm(), Corner: target, Final: true}, true
	}
	field := &s.Fields[0]
	if t.backwards {
		field = &s.Fields[1]
	}
	return field.Route(disc, s.Vehicle.Radius/2+s.Checker.Resolution)
}

func (s *Search) isNear(distance float64) bool { return distance < s.nearDistance() }

func (s *Search) nearDistance() float64 { return nearRange * (s.Vehicle.Radius + s.Vehicle.Size) }

// routeSeconds estimates the time along a route, in the better gear for the way that the vehicle faces.
func (s *Search) routeSeconds(t *tree, c motion.Config, route roadmap.Route) (seconds, sign float64) {
	v, seconds := s.Vehicle, math.Inf(1)
	facing := t.sign() * route.Corner.Sub(c.Vec).Unit().Dot(c.Heading())
	distance := max(route.Distance-s.Goal.Position, 0)
	for _, gear := range [2]motion.Move{{Length: 1}, {Length: -1}} {
		// So near that no turn fits, the bearing says little.
		detour := min(v.Drive.Detour(v.Scale, gear.Length*facing), distance)
		if top := v.Gears[gear.Gear()].Top; top > 0 && (distance+detour)*(1/top+v.PerMetre[gear.Gear()]) < seconds {
			seconds, sign = (distance+detour)*(1/top+v.PerMetre[gear.Gear()]), gear.Length
		}
	}
	return seconds, sign
}
