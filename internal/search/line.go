package search

import (
	"context"
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/verify"
)

// A line takes the place of the roadmap's route. It is searched in so many rounds, each finer than the last, while there is no answer.
const lineRounds = 3

// layLine prepares a search along the line, or proves that its goal cannot end that.
func (s *Search) layLine() error {
	// A model of the user's may have its first body elsewhere than at the pose that it steers.
	s.setup.Vehicle.Place(s.setup.Start.Config, s.poses)
	s.Follow.Point = s.setup.Start.See(s.poses[0].Place(s.Follow.Point))
	c, v, f, goal := &s.checker, s.setup.Vehicle, s.Follow, s.goal()
	c.Resolution = min(resolution*v.Size, max(s.setup.Disc.Least()+c.Margin, resolution*v.Size/50))
	if s.Intrusive { // the line chooses the way, and the solver makes the overlap the least it can
		c.Margin = -v.Size - s.World.GreatestMargin()
	}
	s.setup.Margin = c.Margin
	gap := goal.Place(f.Point).Sub(f.Line.At(f.Line.Length())).Norm()
	if room := (goal.Position + min(goal.Heading, 2)*f.Point.Norm()) / usableTolerance; gap-room > f.Within+verify.Tolerance && goal.Free == [3]bool{} {
		return failure.New(failure.NoWay, "the goal is %.3g m from the end of the line to follow, and follow.within is %.4g m", gap, f.Within)
	}
	s.traffic.Reset(c)
	s.trees.Reset(s.setup, 0)
	s.lowerBound = (f.Line.Length() - f.Begin(s.setup.Start.Place(f.Point)).Place) / v.Fastest / 2 // corners may be cut
	s.slice, s.sureWork = sliceWork+int(workPerStride*f.Line.Length()/v.Stride), math.MaxInt
	return nil
}

// runLine searches one round.
func (s *Search) runLine(ctx context.Context) ([]Guess, error) {
	course := hybridastar.Course{Follow: s.Follow}
	if s.rounds > 0 {
		course = s.bypassed(ctx)
	}
	// Until the solver has failed, the vehicle may overlap a little, as in a relaxation.
	if exact := s.checker.Margin; len(s.given) == 0 && !s.Intrusive {
		s.checker.Margin -= overlaps[1] * (s.setup.Disc.Least() + exact)
		defer func() { s.checker.Margin = exact }()
	}
	p, impasse := s.trees.Along(ctx, course, s.rounds, s.inTime)
	if impasse == nil && !s.inTime && s.traffic.Any() && !s.trees.Schedule(&p) && !s.Intrusive {
		s.inTime = true
		return nil, nil
	}
	s.rounds++
	switch {
	case impasse == nil:
		guesses := []Guess{s.guess(p, false)}
		s.given = append(s.given, hybridastar.Path{Cost: p.Cost})
		if s.lowerBound = LastResort; s.rounds == lineRounds {
			return guesses, errNoOther
		}
		return guesses, nil
	case s.rounds == 1:
		s.impasse = s.errImpasse(impasse) // its places are those of the line itself
		return nil, nil
	}
	return nil, s.Failure(true)
}

// errImpasse words where a search along the line has stuck, and what is there.
func (s *Search) errImpasse(at *hybridastar.Impasse) error {
	w, v, limit := s.World, s.setup.Vehicle, ""
	if s.Follow.IsRule() {
		limit = fmt.Sprintf(" within %.4g m", s.Follow.Within)
	}
	v.Place(at.Config, s.poses)
	poses, still := make([]geom.Pose, len(s.poses)), w.Obstacles.Still()
	for i, pose := range s.poses {
		poses[i] = geom.PlanarPose(pose.X, pose.Y, pose.Yaw)
		poses[i].T.Z = pose.Z
	}
	cause := "the vehicle cannot turn so sharply, or a bound or a rule forbids it"
	if nearest, found := still.Nearest(w.Bodies, poses, 0, w.GreatestMargin()+v.Size); s.inTime {
		cause = "a moving obstacle is in the way"
	} else if found {
		cause = still.All[nearest.Part].Name + " is in the way"
	}
	return fmt.Errorf("the search found no way to follow the line%s: it gets no farther than %s, where %s", limit, w.Where(at.Led, at.Place)[len("at "):], cause)
}
