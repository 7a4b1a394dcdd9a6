package route

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
)

// Searcher is a search.Searcher that follows a world's route. The zero Searcher is ready for Reset. It serves one goroutine.
type Searcher struct {
	inner   search.Searcher
	survey  survey
	world   *world.World
	options search.Options

	prepared bool
	failure  error
	last     world.Target // of the last leg: the goal, or where the approach begins
	approach path.Step
	stations []station
	estimate float64 // seconds, by the stations
	variant  int     // the next to try
	legs     *legs   // those before the last, while the inner search is on that
}

// legs is a path from the start, through some of the via points.
type legs struct {
	steps    []path.Step
	ends     []motion.Pose // of each leg
	state    []float64     // at the end
	seconds  float64       // it takes; counted only among moving obstacles
	doubtful bool
}

const (
	// mostVariants bounds the tries at a route. Even ones keep to the stations. Odd ones leave each leg
	// free to end as suits it. Each pair takes later guesses for the legs than the pair before.
	mostVariants = 6
	// The second variant is tried at once if the first costs this many times its estimate.
	disappointment = 1.2
	// A leg to a station gets this share of the search's budget, since it may end elsewhere instead.
	stationPatience = 0.02
)

var errApproach = failure.New(failure.GoalBlocked, "the goal's approach is blocked: its straight line comes within the margin of an obstacle, or leaves the bounds")

// Reset starts a new search.
func (r *Searcher) Reset(w *world.World, o search.Options) {
	r.world, r.options, r.prepared, r.failure, r.variant, r.legs = w, o, false, nil, 0, nil
	r.inner.Reset(searchable(w), o)
}

// RoomiestGoal is search.Searcher's.
func (r *Searcher) RoomiestGoal(w *world.World) []float64 { return r.inner.RoomiestGoal(searchable(w)) }

// Next is search.Searcher's. The guesses have their marks.
func (r *Searcher) Next(ctx context.Context, n int) (guesses []search.Guess, err error) {
	w := r.world
	if len(w.Via) == 0 && w.Approach == 0 {
		return r.inner.Next(ctx, n)
	}
	if !r.prepared {
		if r.prepared = true; !r.survey.reset(w, r.options.Margin) {
			r.variant, r.failure = mostVariants, search.ErrNoOther
			return []search.Guess{{Trajectory: blended(w)}}, nil
		}
		r.prepare(ctx)
	}
	if len(w.Via) == 0 && r.legs != nil {
		return r.finish(ctx, n)
	}
	for ; r.variant < mostVariants && ctx.Err() == nil; r.variant++ {
		found, err := r.try(ctx, n)
		if r.failure = err; err != nil && (r.variant%2 == 1 || len(w.Via) == 0) { // the legs were as free as they can be
			r.variant = mostVariants
		}
		if guesses = append(guesses, found...); len(guesses) > 0 && (r.variant > 0 || len(w.Via) == 0 || guesses[0].Cost < disappointment*r.estimate) {
			r.variant++
			slices.SortStableFunc(guesses, func(a, b search.Guess) int { return cmp.Compare(a.Cost, b.Cost) })
			return guesses, nil
		}
	}
	return nil, cmp.Or(ctx.Err(), r.failure, search.ErrNoOther)
}

func (r *Searcher) prepare(ctx context.Context) {
	w, s := r.world, &r.survey
	if r.last = w.Target(); w.Approach != 0 {
		var found bool
		if r.last, r.approach, found = s.approach(func() []float64 { return r.RoomiestGoal(w) }); !found && !r.options.Intrusive {
			r.variant, r.failure = mostVariants, errApproach
			return
		}
	}
	if len(w.Via) == 0 {
		return
	}
	if r.stations, r.estimate = s.stations(ctx, r.last); r.stations == nil {
		r.estimate, r.stations = math.Inf(1), make([]station, len(w.Via))
		for i := range r.stations {
			r.stations[i] = station{Pose: s.config(w.Start).Pose, blocked: true}
		}
	}
	r.estimate += r.approach.Seconds
}

// try searches the legs of the present variant.
func (r *Searcher) try(ctx context.Context, n int) ([]search.Guess, error) {
	w, s := r.world, &r.survey
	r.legs = &legs{state: w.Start}
	for i, via := range w.Via {
		at := r.stations[i]
		if err := r.checkRoom(via, at); err != nil {
			return nil, failure.New(failure.ViaBlocked, "via point %d %v", i+1, err)
		}
		at.blocked = at.blocked || r.variant%2 == 1
		err := r.extend(ctx, via, at)
		if err != nil && !at.blocked {
			at.blocked = true
			err = r.extend(ctx, via, at)
		}
		if err != nil {
			return nil, failure.New(legReason(err, failure.ViaBlocked), "on the leg to via point %d, as if that were the goal, %v", i+1, err)
		}
	}
	last, hold := r.last, w.Hold
	if w.Approach != 0 {
		if hold = s.v.Ramp(motion.Forward); s.rolls() && !r.amongTraffic() && w.GearChangeWeight > 0 && r.variant%2 == 0 {
			last.State = s.stateAt(s.config(last.State), s.crawl(r.approach.Gear()))
		}
	}
	r.inner.Reset(r.legWorld(r.legs, last, hold), r.options)
	if len(w.Via) > n { // another way on the last of many legs is not worth a whole solve
		n = 1
	}
	guesses, err := r.finish(ctx, n)
	if err != nil && len(w.Via) > 0 {
		err = failure.New(legReason(err, failure.GoalBlocked), "on the leg from via point %d, as if that were the start, %v", len(w.Via), err)
	}
	return guesses, err
}

// legReason is what a leg's failure says of the route. A leg runs between poses that were chosen, so a barrier proves nothing.
func legReason(err error, endBlocked failure.Reason) failure.Reason {
	if failure.ReasonOf(err) == failure.GoalBlocked {
		return endBlocked
	}
	return failure.Undecided
}

// checkRoom returns an error if a station is blocked, and so is every pose that is tried in the via point's region.
func (r *Searcher) checkRoom(via world.Target, at station) error {
	w, s := r.world, &r.survey
	if !at.blocked || r.options.Intrusive || slices.ContainsFunc(w.Position, func(i int) bool { return via.Free[i] }) {
		return nil
	}
	best, poses := r.RoomiestGoal(r.legWorld(r.legs, s.legEnd(via, at, 0), 0)), make([]geom.Pose, len(w.Bodies))
	w.System.Evaluator().Poses(best, poses)
	still := w.Obstacles.Still()
	if nearest, found := still.Nearest(w.Bodies[:1], poses, 0, 0); found {
		return fmt.Errorf("overlaps %s by %.3g m", still.All[nearest.Part].Name, -nearest.Distance)
	}
	return nil
}

// amongTraffic means that the legs are scheduled one after the other, and so stop where they meet.
func (r *Searcher) amongTraffic() bool { return len(r.world.Obstacles.Moving) > 0 }

// legWorld is that of the leg which follows the given ones.
func (r *Searcher) legWorld(before *legs, end world.Target, hold float64) *world.World {
	leg := r.world.Later(before.seconds).Towards(end)
	leg.Start, leg.Route = before.state, world.Route{Hold: hold}
	return searchable(leg)
}

// extend adds the leg to a via point.
func (r *Searcher) extend(ctx context.Context, via world.Target, at station) error {
	s, options, speed := &r.survey, r.options, 0.0
	stops := r.amongTraffic() || s.namedSpeed(via) == 0
	if named := s.namedSpeed(via); math.Abs(named) > 0 && !stops {
		speed = s.crawl((&motion.Move{Length: named}).Gear())
	} else if !at.blocked && !stops {
		speed = s.crawl(at.through)
	}
	if !at.blocked {
		options.Patience = stationPatience
	}
	r.inner.Reset(r.legWorld(r.legs, s.legEnd(via, at, speed), s.v.Ramp(motion.Forward)), options)
	guess, err := r.legGuess(ctx, r.variant/2)
	if err != nil {
		return err
	}
	r.legs = r.legs.with(s, guess, speed)
	return nil
}

// legGuess returns the best guess that is not in doubt, or the nth of all. If there are fewer, it returns the last.
func (r *Searcher) legGuess(ctx context.Context, nth int) (search.Guess, error) {
	guesses, err := r.inner.Next(ctx, 1+nth)
	if err != nil {
		return search.Guess{}, err
	}
	if nth == 0 {
		return guesses[max(slices.IndexFunc(guesses, func(g search.Guess) bool { return !g.Doubtful }), 0)], nil
	}
	if len(guesses) <= nth {
		more, _ := r.inner.Next(ctx, nth) // those in hand will do
		guesses = append(guesses, more...)
	}
	return guesses[min(nth, len(guesses)-1)], nil
}

// with returns the legs and one more, which ends at a speed. It may write beyond the end of l's slices.
func (l legs) with(s *survey, leg search.Guess, speed float64) *legs {
	end := s.config(l.state)
	if len(leg.Steps) > 0 {
		end, l.seconds = leg.Steps[len(leg.Steps)-1].To, l.seconds+leg.Duration()
	}
	l.steps, l.ends, l.state, l.doubtful = append(l.steps, leg.Steps...), append(l.ends, end.Pose), s.stateAt(end, speed), l.doubtful || leg.Doubtful
	return &l
}

// finish returns whole guesses, with the next ways that the search finds for the last leg.
func (r *Searcher) finish(ctx context.Context, n int) ([]search.Guess, error) {
	guesses, err := r.inner.Next(ctx, n)
	if err != nil {
		return nil, failure.New(legReason(err, failure.GoalBlocked), "%v", err)
	}
	for i, leg := range guesses {
		whole := r.legs.with(&r.survey, leg, 0)
		if r.world.Approach == 0 {
			whole.ends = whole.ends[:len(whole.ends)-1]
		} else {
			whole.steps = append(whole.steps, r.timedApproach(ctx, whole)...)
		}
		guesses[i] = r.guess(whole)
	}
	return guesses, nil
}

// timedApproach is the approach's step. Among moving obstacles, it is a search's steps along the same line, with their waits.
func (r *Searcher) timedApproach(ctx context.Context, before *legs) []path.Step {
	const straightShare = 1.001
	step, entry := r.approach, r.survey.config(before.state)
	if step.To.Yaw = entry.Yaw; step.Length > 0 { // the joints settle from wherever they are
		step.To.Joints = r.survey.v.After(entry, step.Move).Joints
	}
	if r.amongTraffic() {
		var straight search.Searcher
		end := world.Target{State: r.survey.stateAt(step.To, 0), Free: r.world.GoalFree}
		straight.Reset(r.legWorld(before, end, r.world.Hold), search.Options{Margin: r.options.Margin, Patience: stationPatience})
		guesses, _ := straight.Next(ctx, 1)
		for _, g := range guesses {
			travel := 0.0
			for _, s := range g.Steps {
				travel += s.Travel(r.survey.v.Lever)
			}
			if len(g.Steps) > 0 && travel < straightShare*step.Distance() {
				return g.Steps
			}
		}
		step.Stop = true
	}
	return []path.Step{step}
}

// guess times a whole path, and marks the ends of its legs.
func (r *Searcher) guess(l *legs) search.Guess {
	w := searchable(r.world)
	v, goal := path.NewVehicle(w, r.survey.v.Kinematics), slices.Clone(w.Goal)
	for i, free := range w.GoalFree {
		if free {
			goal[i] = math.NaN()
		}
	}
	start, end := v.Project(w.Start), v.Project(goal)
	// The timing takes the headings as they are, and a leg's may differ from the last one's by whole turns.
	steps, yaw := slices.Clone(l.steps), start.Yaw
	cost, finish := v.Root(start, false), v.Root(end, true)
	for i, leg := 0, 0; i < len(steps); i++ {
		step := &steps[i]
		step.To.Yaw = yaw + step.Turn + motion.Wrap(step.To.Yaw-yaw-step.Turn)
		v.Add(&cost, step)
		for yaw = step.To.Yaw; leg < len(w.Via) && i+1 < len(steps) && r.apart(step.To.Pose, l.ends[leg]) < samePose; leg++ {
			steps[i+1].Stop = steps[i+1].Stop || r.survey.namedSpeed(w.Via[leg]) == 0
		}
	}
	seconds := v.Join(&cost, &finish)
	t, k := v.Trajectory(start, end, steps, r.amongTraffic()), 0
	for _, pose := range l.ends {
		for next, least := k, math.Inf(1); next < len(t.X) && least > samePose; next++ {
			if apart := r.apart(r.survey.config(t.X[next]).Pose, pose); apart < least {
				k, least = next, apart
			}
		}
		t.Marks = append(t.Marks, k)
	}
	return search.Guess{Trajectory: t, Cost: min(seconds, math.MaxFloat32), Doubtful: l.doubtful, Steps: steps}
}

// samePose is how far apart rounding may leave two poses, m.
const samePose = 1e-6

func (r *Searcher) apart(a, b motion.Pose) float64 {
	return a.Sub(b.Vec).Norm() + r.survey.v.Size*math.Abs(motion.Wrap(a.Yaw-b.Yaw))
}

// blended is the guess of a model that has no kinematics: its states run evenly from one target to the next.
func blended(w *world.World) traj.Trajectory {
	t := traj.Trajectory{T: []float64{0}, X: [][]float64{w.Start}}
	for _, target := range slices.Concat(w.Via, []world.Target{w.Target()}) {
		leg := w.Towards(target)
		leg.Start = t.X[len(t.U)]
		next, begun := path.Blend(leg, max(4*w.Traits.RiseTime, 1)), t.Duration()
		for _, time := range next.T[1:] {
			t.T = append(t.T, begun+time)
		}
		t.X, t.U = append(t.X, next.X[1:]...), append(t.U, next.U...)
		t.Marks = append(t.Marks, len(t.U))
	}
	if t.Marks = t.Marks[:len(w.Via)]; w.Approach != 0 {
		t.Marks = append(t.Marks, ApproachKnot(w, t))
	}
	return t
}
