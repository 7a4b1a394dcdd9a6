package search

import (
	"context"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/search/path"
)

// These are shares of the vehicle's size.
const (
	resolution = 0.006 // of the collision checker
	// A body without width needs some margin, or no test would see it cross a wall without width.
	leastHalfWidth = 0.002
	// An intrusive search may overlap by this much more than it must.
	spareOverlap = 0.01
)

// Start prepares a search as far as its lower bound. The error tells a user why there can be no guess.
func (p *Pool) Start(ctx context.Context, problem Problem) (*Search, error) {
	if problem.refusal != nil {
		return nil, problem.refusal
	}
	s := p.take(problem)
	if !s.placeVehicle() {
		s.checker.Work, s.sureWork = 0, math.MaxInt
		return s, nil
	}
	if s.setup.Vehicle.Gears == ([motion.GearCount]motion.Gearing{}) {
		return nil, errImmobile
	}
	if most := s.Prices.Gearbox.Reverse.Most(); -s.Approach > most {
		return nil, failure.New(failure.NoWay, "the goal's approach is %g m in reverse, but max_reverse leaves %.3g m", -s.Approach, most)
	}
	if err := s.placeTargets(); err != nil {
		return nil, err
	}
	if s.Follow.Line != nil {
		return s, s.layLine()
	}
	if err := s.layRoute(ctx); err != nil {
		return nil, err
	}
	s.traffic.Reset(&s.checker)
	s.trees.Reset(s.setup, 0)
	s.lowerBound, s.slice = s.trees.LowerBound(), s.guide.firstSlice
	s.allowRivals()
	return s, nil
}

// placeVehicle sets up the vehicle, the checker and the start. It reports false if the model has no kinematics.
func (s *Search) placeVehicle() bool {
	k, c := s.World.Kinematics(), &s.checker
	if k == nil {
		return false
	}
	v := path.NewVehicle(s.World, k)
	v.SetPrices(s.Prices)
	s.World = s.World.WithSettled(settlingFactor * v.Fastest)
	c.Reset(s.World, s.Margin)
	s.poses = make([]motion.Pose, len(s.World.Bodies))
	s.setup = hybridastar.Problem{
		Vehicle: v, Checker: c, Traffic: &s.traffic, Start: k.Project(s.World.Start), Disc: c.Inscribed(), Hold: s.Hold,
		Margin: s.Margin, Intrusive: s.Intrusive, Caution: 1, Leniency: 1, Spread: efforts[s.Effort].spread, Without: s.Without,
	}
	c.Margin = max(c.Margin, leastHalfWidth*v.Size-s.setup.Disc.Least())
	return true
}

// layRoute finds the disc's route, or proves that there is none.
func (s *Search) layRoute(ctx context.Context) error {
	c, v, disc := &s.checker, s.setup.Vehicle, s.setup.Disc
	c.Resolution = resolution * v.Size
	s.guide.reset(max(finestRadii*(disc.Radius+c.Margin), finestBox*v.Size))
	if s.Intrusive {
		s.allowOverlap(ctx)
		return nil
	}
	c.Resolution, s.setup.Margin = min(c.Resolution, max(disc.Least()+c.Margin, c.Resolution/50)), c.Margin
	if s.findRouteInTow(ctx) || s.findRoute(ctx) {
		return nil
	}
	if err := s.parted(ctx); err != nil || s.Without&hybridastar.FinerRoadmap != 0 {
		return err
	}
	// The roadmap may miss a passage that the disc only just fits. It is no proof, so the trees get
	// their chance even if it has no route for a smaller disc either.
	s.guide.discShare, s.guide.finest = smallerDisc, s.guide.finest/2
	s.findRoute(ctx)
	return nil
}

// findRouteInTow is findRoute where some obstacles stop only the bodies that follow the first.
func (s *Search) findRouteInTow(ctx context.Context) bool {
	if len(s.World.Bodies) < 2 {
		return false
	}
	ends := []geom.Vec{s.discAt(s.setup.Start.Config)}
	for i := range s.setup.Legs {
		ends = append(ends, s.discsAt(s.setup.Legs[i].Entries(s.setup.Vehicle))...)
	}
	if s.checker.Tow(ends, s.setup.Disc.Radius+s.Margin) && s.findRoute(ctx) {
		return true
	}
	s.checker.Unhitch()
	return false
}

// allowOverlap lowers the margin until the disc has a route, and a little more.
func (s *Search) allowOverlap(ctx context.Context) {
	const halvings = 7
	c := &s.checker
	if !s.findRoute(ctx) {
		open, shut := -s.setup.Disc.Radius, c.Margin
		for range halvings {
			c.Margin = (open + shut) / 2
			if s.findRoute(ctx) {
				open = c.Margin
			} else {
				shut = c.Margin
			}
		}
		c.Margin = open
	}
	c.Margin -= spareOverlap * s.setup.Vehicle.Size
	s.setup.Unavoidable = s.Margin - c.Margin
	s.findRoute(ctx)
}

// overlapMore lowers the margin of an intrusive search that has found no path, by twice as much as
// all the times before. It reports false once that is absurd.
func (s *Search) overlapMore(ctx context.Context) bool {
	const mostSizes = 1000
	c, size := &s.checker, s.setup.Vehicle.Size
	c.Margin -= 2 * (s.Margin - s.setup.Unavoidable - c.Margin + spareOverlap*size)
	s.findRoute(ctx)
	s.restart()
	return c.Margin > -mostSizes*size
}
