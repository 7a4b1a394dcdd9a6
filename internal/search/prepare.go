package search

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/search/path"
)

// These are shares of the vehicle's size.
const (
	resolution = 0.006 // of the collision checker
	// A body without width needs some margin, or no test would see it cross a wall without width.
	leastHalfWidth = 0.002
	// The roadmap's finest boxes are this small at most, and otherwise finestRadii of its disc.
	finestBox, finestRadii = 0.15, 1.5
	coarsestBox            = 3   // times the finest
	smallerDisc            = 0.8 // of its radius
	// An intrusive search may overlap by this much more than it must.
	spareOverlap = 0.01
)

// placeEnds sets up the vehicle, the checker and the ends. It reports false if the model has no kinematics.
func (s *Searcher) placeEnds() bool {
	w, k := s.world, s.world.Kinematics()
	if k == nil {
		return false
	}
	s.exact.checker.Reset(w, s.options.Margin)
	s.poses = make([]motion.Pose, len(w.Bodies))
	s.problem = hybridastar.Problem{
		Vehicle: path.NewVehicle(w, k), Start: k.Project(w.Start), Disc: s.exact.checker.Inscribed(0),
		Margin: s.options.Margin, Intrusive: s.options.Intrusive, Caution: 1, Leniency: 1,
	}
	s.exact.checker.Margin = max(s.exact.checker.Margin, leastHalfWidth*s.problem.Vehicle.Size-s.problem.Disc.Radius)
	s.problem.Goal = s.goalOf(w)
	return true
}

// prepare does the work that the first round shares with later ones.
func (s *Searcher) prepare(ctx context.Context) error {
	p, c := &s.problem, &s.exact.checker
	v := p.Vehicle
	if v.Gears == ([motion.GearCount]motion.Gearing{}) {
		return ErrImmobile
	}
	roomAtGoal := s.clearance(p.Goal.Roots[0], c.Margin+v.Size)
	if roomAtGoal < 0 && !p.Goal.IsPoint() && !p.Intrusive {
		return ErrNoGoal
	}
	for _, room := range [2]float64{roomAtGoal, s.clearance(p.Start.Config, c.Margin+v.Size)} {
		if !math.IsInf(room, 0) {
			c.Margin = min(c.Margin, room-1e-6)
		}
	}
	c.Resolution = resolution * v.Size
	s.closed, s.discShare, s.finest = s.closed[:0], 1, max(finestRadii*(p.Disc.Radius+c.Margin), finestBox*v.Size)
	if p.Intrusive {
		s.allowOverlap(ctx)
	} else {
		c.Resolution = min(c.Resolution, max(p.Disc.Radius+c.Margin, c.Resolution/50))
	}
	if !s.findRoute(ctx) && !p.Intrusive {
		if err := s.parted(ctx); err != nil {
			return err
		}
		// The roadmap may miss a passage that the disc only just fits. It is no proof, so the trees get
		// their chance even if it has no route for a smaller disc either.
		s.discShare, s.finest = smallerDisc, s.finest/2
		s.findRoute(ctx)
	}
	e := efforts[min(max(s.options.Thoroughness, 0), len(efforts)-1)]
	if p.Spread, s.slice, s.left = e.spread, s.firstSlice(), math.Inf(1); !p.Intrusive {
		p.Margin = c.Margin
	}
	s.exact.direct = nearlyDirect * (s.route/v.Fastest + v.Ramp(motion.Forward))
	s.exact.begin(*p, e, s.route, math.Inf(1))
	return nil
}

func (s *Searcher) discAt(c motion.Config) geom.Vec {
	s.problem.Vehicle.Place(c, s.poses)
	return s.poses[0].Place(s.problem.Disc.Centre)
}

// parted returns an error if the obstacles provably part the start from every goal.
func (s *Searcher) parted(ctx context.Context) error {
	var gap collision.Gap
	for _, root := range s.problem.Goal.Roots {
		var parted bool
		if gap, parted = s.exact.checker.Parted(ctx, s.problem.Disc, s.discAt(s.problem.Start.Config), s.discAt(root)); !parted {
			return nil
		}
	}
	reason := failure.Undecided
	if s.goalIsConnected() {
		reason = failure.NoWay
	}
	return errParted(s.world, gap, 2*(s.problem.Disc.Radius+s.exact.checker.Margin), reason)
}

// goalIsConnected reports whether no barrier can run through the goal's region, so that what holds of its
// roots holds of all of it. That is so if the disc can go straight from the first root to any place there.
func (s *Searcher) goalIsConnected() bool {
	w, disc := s.world, s.problem.Disc
	across := 2*w.Target().Leeway() + 2*disc.Centre.Norm()*min(w.Tolerance.Yaw, 1)
	wanted := s.exact.checker.Margin + across
	return !slices.ContainsFunc(w.Position, func(i int) bool { return w.GoalFree[i] }) &&
		(across == 0 || s.clearance(s.problem.Goal.Roots[0], wanted) >= wanted)
}

// allowOverlap lowers the margin until the disc has a route, and a little more.
func (s *Searcher) allowOverlap(ctx context.Context) {
	const halvings = 7
	c := &s.exact.checker
	if !s.findRoute(ctx) {
		open, shut := -s.problem.Disc.Radius, c.Margin
		for range halvings {
			if c.Margin = (open + shut) / 2; s.findRoute(ctx) {
				open = c.Margin
			} else {
				shut = c.Margin
			}
		}
		c.Margin = open
	}
	c.Margin -= spareOverlap * s.problem.Vehicle.Size
	s.problem.Unavoidable = s.options.Margin - c.Margin
}

// overlapMore lowers the margin of an intrusive search that has found no path, by twice as much as
// all the times before. It reports false once that is absurd.
func (s *Searcher) overlapMore(ctx context.Context) bool {
	const mostSizes = 1000
	c, size := &s.exact.checker, s.problem.Vehicle.Size
	c.Margin -= 2 * (s.options.Margin - s.problem.Unavoidable - c.Margin + spareOverlap*size)
	s.findRoute(ctx)
	s.restart()
	return c.Margin > -mostSizes*size
}
