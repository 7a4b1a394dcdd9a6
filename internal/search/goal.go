package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/world"
)

const (
	// A region is entered by this share, so that the solver has room on every side.
	usableTolerance = 0.98
	// A root has room enough with this share of the vehicle's size beyond the margin.
	comfortableRoom = 0.05
	// The search for roots tries so many places: the first half anywhere, the rest ever nearer the best.
	// It does that up to rootRounds times, while none keeps the margin.
	rootTrials, rootNarrowing, rootRounds = 400, 0.98, 8
	mostRoots                             = 8
)

// goalOf returns the world's goal region, with the roots of the goal's tree.
func (s *Searcher) goalOf(w *world.World) hybridastar.Goal {
	state := slices.Clone(w.Goal)
	for i, free := range w.GoalFree {
		if free {
			state[i] = math.NaN()
		}
	}
	g := hybridastar.Goal{
		Projection: s.problem.Vehicle.Project(state),
		Position:   usableTolerance * w.Target().Leeway(), Heading: min(usableTolerance*w.Tolerance.Yaw, math.Pi),
		Sides: geom.Vec{X: w.Tolerance.Along, Y: w.Tolerance.Across}.Scale(usableTolerance),
	}
	if g.Roots = []motion.Config{s.problem.Vehicle.Project(w.Goal).Config}; !g.IsPoint() {
		s.chooseRoots(&g)
	}
	return g
}

// chooseRoots samples a region. The first root is its centre if that has room enough, and else the
// roomiest place found. The others are the place nearest to the start, and more that keep the margin.
func (s *Searcher) chooseRoots(g *hybridastar.Goal) {
	v, dice := s.problem.Vehicle, rand.New(rand.NewPCG(0, 0))
	centre, comfortable := g.Roots[0], s.exact.checker.Margin+comfortableRoom*v.Size
	most := s.clearance(centre, comfortable)
	consider := func(c motion.Config) {
		room := s.clearance(c, comfortable)
		if room > most {
			g.Roots[0], c, most, room = c, g.Roots[0], room, most
		}
		if room > s.exact.checker.Margin && len(g.Roots) < mostRoots {
			g.Roots = append(g.Roots, c)
		}
	}
	consider(g.Nearest(motion.Config{Pose: s.problem.Start.Pose, Joints: centre.Joints}))
	isBlocked := func(trial int) bool { return most < s.exact.checker.Margin && trial < rootRounds*rootTrials }
	for trial := 0; isBlocked(trial) || trial < rootTrials && (most < comfortable || len(g.Roots) < mostRoots); trial++ {
		c, spread := centre, 1.0
		if narrowed := trial%rootTrials - rootTrials/2; narrowed > 0 {
			c, spread = g.Roots[0], math.Pow(rootNarrowing, float64(narrowed))
		}
		draw := func(most float64) float64 { return spread * most * (2*dice.Float64() - 1) }
		c.Vec, c.Yaw, c.Joints = c.Add(geom.Vec{X: draw(g.Position), Y: draw(g.Position)}), c.Yaw+draw(g.Heading), slices.Clone(c.Joints)
		if s.world.Dim == 3 {
			c.Z += draw(g.Position)
		}
		bend := draw(1) // a train bends one way along its length
		for i := range c.Joints {
			c.Joints[i] += (bend + draw(0.25)) * v.Linkage.Limits()[i].Half() * dice.Float64()
		}
		consider(g.Nearest(c))
	}
}

// clearance is that of a configuration, up to a limit. It is −Inf beyond the bounds or a joint's limit.
func (s *Searcher) clearance(c motion.Config, limit float64) float64 {
	v := s.problem.Vehicle
	if v.Place(c, s.poses); v.JackKnifed(c) || s.exact.checker.MeetsItself(s.poses) || !s.exact.checker.InBounds(s.poses[0].Vec) {
		return math.Inf(-1)
	}
	for body, pose := range s.poses {
		limit = s.exact.checker.Clearance(body, pose, limit)
	}
	return limit
}

// RoomiestGoal returns a state in the world's goal region that has about as much room as any. It ends the current search.
func (s *Searcher) RoomiestGoal(w *world.World) []float64 {
	if s.Reset(w, Options{Margin: w.Margin}); !s.placeEnds() {
		return w.Goal
	}
	z := make([]float64, len(w.Goal)+len(w.Model.Inputs))
	s.problem.Vehicle.Lift(motion.Sample{Config: s.problem.Goal.Roots[0], Direction: motion.Move{Length: 1}}, z)
	return z[:len(w.Goal)]
}
