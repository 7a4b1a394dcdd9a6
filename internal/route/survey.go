package route

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/search/roadmap"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// survey answers quick questions about a world, without a search.
type survey struct {
	w       *world.World
	v       *path.Vehicle
	checker collision.Checker
	poses   []motion.Pose
	curves  []motion.Curve

	radius  float64 // of the disc inside the vehicle, with the margin
	roadmap roadmap.Roadmap
	field   roadmap.Field
}

// reset reports false if the model has no kinematics.
func (s *survey) reset(w *world.World, margin float64) bool {
	k := w.Kinematics()
	if s.w, s.v = w, nil; k == nil {
		return false
	}
	s.v, s.poses = path.NewVehicle(w, k), make([]motion.Pose, len(w.Bodies))
	s.checker.Reset(w, margin)
	const resolution, leastRadius, finestBox, finestRadii, coarsestBox = 0.006, 0.01, 0.15, 1.5, 3 // as the search's are
	s.checker.Resolution, s.radius = resolution*s.v.Size, max(s.checker.Inscribed(0).Radius+margin, leastRadius*s.v.Size)

	extent := index.Box{Lo: s.config(w.Start).Vec, Hi: s.config(w.Start).Vec}
	for _, t := range slices.Concat(w.Via, w.Targets()) {
		extent = extent.Union(index.Box{Lo: s.config(t.State).Vec, Hi: s.config(t.State).Vec}.Grow(t.Leeway()+math.Abs(t.Approach), w.Dim))
	}
	for i := range w.Obstacles.All {
		if part := &w.Obstacles.All[i]; part.Motion == nil {
			extent = extent.Union(index.Box{Lo: part.Lo, Hi: part.Hi})
		}
	}
	if extent = extent.Grow(2*(s.v.Size+s.radius), w.Dim); w.Bounded {
		extent = index.Box{Lo: w.Min, Hi: w.Max}.Grow(s.checker.Resolution, w.Dim)
	}
	finest := max(finestRadii*s.radius, finestBox*s.v.Size)
	s.roadmap.Reset(&s.checker, roadmap.Settings{Radius: s.radius, Finest: finest, Coarsest: coarsestBox * finest, Extent: extent})
	return true
}

func (s *survey) config(x []float64) motion.Config { return s.v.Project(x).Config }

// clear reports whether the vehicle keeps the bounds, and its first so many bodies the margin.
func (s *survey) clear(c motion.Config, bodies int) bool {
	s.v.Place(c, s.poses)
	for body, pose := range s.poses[:bodies] {
		if s.checker.Clearance(body, pose, s.checker.Margin) < s.checker.Margin {
			return false
		}
	}
	return s.checker.InBounds(c.Vec)
}

// way is the disc's shortest from one place to another.
type way struct {
	length           float64
	leaves, arrives  geom.Vec // unit vectors
	straight, exists bool
}

func (s *survey) way(ctx context.Context, from, to geom.Vec) way {
	const sightShare = 0.9 // of the disc: an end may lie as near to an obstacle as the margin allows
	line := way{length: to.Sub(from).Norm(), straight: true, exists: true}
	if line.length > 0 {
		line.leaves, line.arrives = to.Sub(from).Unit(), to.Sub(from).Unit()
	}
	if s.checker.Sees(from, to, sightShare*s.radius) {
		return line
	}
	s.field.Reset(ctx, &s.roadmap, []geom.Vec{to}, from, nil)
	out, found := s.field.Route(from, s.v.Radius/2)
	s.field.Reset(ctx, &s.roadmap, []geom.Vec{from}, to, nil)
	if line.exists = found; !found || out.Final {
		return line
	}
	if back, found := s.field.Route(to, s.v.Radius/2); found {
		line.arrives = to.Sub(back.Corner).Unit()
	}
	return way{length: out.Distance, leaves: out.Corner.Sub(from).Unit(), arrives: line.arrives, exists: true}
}

// eachCost visits the cost so far after each curve that may follow a way between two poses, and the
// curve's first gear. Round obstacles, it is the way's length with a detour for turning at each end.
func (s *survey) eachCost(before path.Cost, from, to motion.Pose, w way, visit func(after path.Cost, first motion.Gear)) {
	v := s.v
	drive := func(moves ...motion.Move) {
		cost, yaw, first := before, from.Yaw, motion.Neutral
		for i := range moves {
			pace := v.Pace(yaw, moves[i])
			v.AddMove(&cost, &moves[i], &pace)
			yaw, first = yaw+moves[i].Turn, cmp.Or(first, moves[i].Gear())
		}
		visit(cost, first)
	}
	switch {
	case w.straight:
		s.curves = v.Drive.Connect(s.curves[:0], v.Scale, from, to, w.length+2*math.Pi*v.Radius+v.Size, 0)
		if len(s.curves) == 0 {
			s.curves = v.Drive.Connect(s.curves, v.Scale, from, to, math.Inf(1), 0)
		}
		for i := range s.curves {
			drive(s.curves[i].Moves()...)
		}
	case !s.rolls():
		drive(motion.Move{Shift: w.leaves.Scale(w.length), Turn: motion.Wrap(to.Yaw - from.Yaw)})
	default:
		for _, sign := range [2]float64{1, -1} {
			detours := v.Drive.Detour(v.Scale, sign*w.leaves.Dot(from.Heading())) + v.Drive.Detour(v.Scale, sign*w.arrives.Dot(to.Heading()))
			if m := (motion.Move{Length: sign * (w.length + detours)}); v.Gears[m.Gear()].Top > 0 {
				drive(m)
			}
		}
	}
}

// rolls reports whether the vehicle moves along its heading.
func (s *survey) rolls() bool {
	_, slides := s.v.Drive.(motion.Holonomic)
	return !slides
}

// Choice is one of a world's goals, with an estimate of its cost in seconds that errs low.
type Choice struct {
	Goal    int
	Seconds float64 // +Inf if there seems to be no way
}

// Choices returns the world's goals, the most promising first. It ends the current search.
func (r *Searcher) Choices(ctx context.Context, w *world.World) []Choice {
	choices, s := make([]Choice, len(w.Goals)), &r.survey
	for i := range choices {
		choices[i].Goal = i
	}
	if !s.reset(w, w.Margin) {
		return choices
	}
	v, start := s.v, s.v.Project(w.Start)
	from, before := start.Vec, 0.0
	for _, via := range w.Via {
		next := s.nearestIn(via, from, 1)
		from, before = next, before+next.Sub(from).Norm()
	}
	s.field.Reset(ctx, &s.roadmap, []geom.Vec{from}, from, nil)
	for i, goal := range w.Goals {
		to := s.config(goal.State).Pose
		to.Vec = s.nearestIn(goal, from, 1)
		straight, detour := to.Sub(from).Norm(), 0.0
		if !s.checker.Sees(from, to.Vec, s.radius/2) {
			if route, found := s.field.Route(to.Vec, 0); found {
				detour = route.Distance - straight
			} else if goal.Leeway() == 0 { // a region may be open elsewhere
				detour = math.Inf(1)
			}
		}
		perMetre := 1/v.Fastest + v.PerMetre[motion.Forward]
		seconds := (before + straight) * perMetre
		if yaw := w.Yaw(); len(w.Via) == 0 && yaw >= 0 && !goal.Free[yaw] && goal.Leeway()+goal.Tolerance.Yaw*v.Radius < v.Size/2 {
			least := math.Inf(1)
			s.eachCost(v.Root(start, false), start.Pose, to, way{length: straight, straight: true}, func(after path.Cost, _ motion.Gear) {
				least = min(least, v.Total(&after))
			})
			if least < math.MaxFloat32 {
				seconds = least
			}
		}
		choices[i].Seconds = max(seconds, (before+straight+detour)*perMetre)
	}
	slices.SortStableFunc(choices, func(a, b Choice) int { return cmp.Compare(a.Seconds, b.Seconds) })
	return choices
}

// nearestIn returns the position that is nearest to p within a share of a target's region.
func (s *survey) nearestIn(t world.Target, p geom.Vec, share float64) geom.Vec {
	state := slices.Clone(t.State)
	for axis, i := range s.w.Position {
		if t.Free[i] {
			state[i] = [3]float64{p.X, p.Y, p.Z}[axis]
		}
	}
	region := hybridastar.Goal{Position: share * t.Leeway(), Sides: geom.Vec{X: t.Tolerance.Along, Y: t.Tolerance.Across}.Scale(share)}
	region.Pose = s.config(state).Pose
	return region.Nearest(motion.Config{Pose: motion.Pose{Vec: p}}).Vec
}

// Length returns that of the shortest way along a route for the disc inside the vehicle, with a margin, or +Inf. It ends the current search.
func (r *Searcher) Length(ctx context.Context, w *world.World, t traj.Trajectory, margin float64) (length float64) {
	s := &r.survey
	if !s.reset(w, margin) {
		return math.Inf(1)
	}
	from := s.config(t.X[0]).Vec
	for _, k := range slices.Concat(t.Marks, []int{len(t.U)}) {
		to := s.config(t.X[k]).Vec
		leg := s.way(ctx, from, to)
		if from, length = to, length+leg.length; !leg.exists {
			return math.Inf(1)
		}
	}
	return length
}
