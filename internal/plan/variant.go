package plan

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/rule"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// variant is one way to pose the problem: one goal, one model of the obstacles, and what may be conceded.
type variant struct {
	world      *world.World
	ends       ends
	concession concession
	guessed    []float64 // the estimates of its guesses so far
}

func (s *scheduler) newVariant(w *world.World, conceded concession) *variant {
	v := &variant{world: w, ends: s.inspectEnds(w), concession: conceded}
	if v.ends.goalIsTight {
		v.concession |= tightGoal
	}
	s.overshoot.excuse(&v.ends)
	return v
}

func (s *scheduler) task(v *variant) ocp.Task {
	task := ocp.Task{
		World: v.world, Scheme: s.options.Scheme, Formulation: s.options.Formulations[0], Terms: rule.Terms(v.world),
		Margin: askedMargin(v.world), Crowded: v.ends.crowded, Overshoot: s.overshoot.seconds, Intrusive: v.concession&contact != 0,
	}
	if task.Intrusive && task.Formulation == avoid.Distance {
		task.Formulation = avoid.SignedDistance
	}
	return task
}

// askedMargin leaves the verifier's tolerance between what is asked and what
// must be proven. It also keeps λ = 0 from passing as a certificate.
func askedMargin(w *world.World) float64 { return max(w.Margin, verify.Tolerance) }

// opening is the job that begins on a goal: it inspects the ends, and queues the work that they leave.
type opening struct {
	goal int
	hope outlook
	// exact is for a map's own cells, since their cover may have closed a gap that they leave open.
	exact bool
	guess *traj.Trajectory // the caller's, if any
}

// openGoals queues every goal by its distance. The caller's guess, if there is one, goes first, for the goal that it ends at.
func (s *scheduler) openGoals(guess *traj.Trajectory) {
	w, speed := s.world, math.Inf(1)
	if len(w.Goals) > 1 {
		speed = search.TopSpeed(w)
	}
	for i, goal := range w.Targets() {
		o := opening{goal: i, hope: outlook{0, max(w.Distance(w.Start, goal.State)-goal.Leeway(), 0) / speed}}
		if guess != nil && i == verify.NearestGoal(w, guess.X[len(guess.U)]) {
			o.guess, o.hope.seconds = guess, first
		}
		s.add(&o)
		if s.options.Intrusive {
			s.add(&opening{goal: i, hope: outlook{contact, o.hope.seconds}, guess: o.guess})
		}
	}
}

// first is a priority ahead of any cost.
const first = -1

func (o *opening) outlook(*scheduler) outlook { return o.hope }

func (o *opening) run(s *scheduler) {
	s.world = s.world.Covered(s.ctx)
	w := towardsRest(s.world.Choosing(o.goal))
	if o.exact {
		w = w.Among(w.Uncovered())
	}
	v := s.newVariant(w, o.hope.concession)
	if err := overlapsItself(w); err != nil {
		s.goalOf(v).failure = err
		return
	}
	if v.ends.collision != "" && v.concession&contact == 0 {
		s.goalOf(v).failure, s.goalOf(v).contacts = failure.New(v.ends.blocked, "%s", v.ends.collision), v.ends.contacts
		return
	}
	if s.standStill(v) {
		return
	}
	if o.guess != nil {
		s.judge(s.ctx, v, *o.guess)
		s.add(&solving{variant: v, guess: search.Guess{Trajectory: markedFor(w, *o.guess)}, given: true})
	}
	s.addSearches(v)
	if w.Obstacles != w.Exact && v.concession&contact == 0 {
		s.add(&opening{goal: o.goal, hope: outlook{v.concession, search.LastResort}, exact: true})
	}
}

// standStill offers to stay where the vehicle is, and reports whether that will do.
func (s *scheduler) standStill(v *variant) bool {
	w := v.world
	if s.options.Scheme.Duration > 0 || verify.Miss(w, new(w.Goal), w.Start) > verify.Tolerance || s.workers[0].hasLineLeft(w) {
		return false
	}
	still := traj.New(0, len(w.Start), 0)
	copy(still.X[0], w.Start)
	report, err := s.workers[0].verifier.Check(s.ctx, w, still, verify.Options{})
	if err != nil || report.Verdict() == verify.Broken || report.Verdict() == verify.Colliding && !s.options.Intrusive ||
		w.Hold > 0 && report.Verdict() != verify.Clear && v.ends.tight+v.ends.collision == "" { // it must step aside for something to pass
		return false
	}
	s.offer(&attempt{variant: v, usable: true, converged: true, stationary: true, trajectory: still, report: report})
	return true
}

// goal is what has gone wrong on the way to one of the goals.
type goal struct {
	failure  error
	contacts []verify.Encounter
	rejected int
	nearest  attempt // the best of those
}

func (s *scheduler) goalOf(v *variant) *goal { return &s.goals[min(v.world.GoalIndex, len(s.goals)-1)] }

func (g *goal) reject(a *attempt) {
	if g.rejected++; g.rejected == 1 || a.betterThan(&g.nearest) {
		g.nearest = *a
	}
}

// failed says why there is no answer: for the goal that came nearest to one.
func (s *scheduler) failed() (o Outcome) {
	shown, reason := 0, failure.Reason("")
	for i := range s.goals {
		g, best := &s.goals[i], &s.goals[shown]
		if g.rejected > 0 {
			g.failure = fmt.Errorf("%s", describeFailure(g.rejected, describeRejection(g.nearest.variant.world, &g.nearest)))
		}
		if cmp.Or(g.rejected-best.rejected, len(best.contacts)-len(g.contacts), g.openness()-best.openness()) > 0 {
			shown = i
		}
		reason = failure.OfEither(reason, failure.ReasonOf(g.failure))
	}
	g := &s.goals[shown]
	if o.Contacts = g.contacts; g.rejected > 0 {
		o = s.outcome(&g.nearest)
	}
	o.Reason = reason
	switch err := s.ctx.Err(); {
	case err != nil && failure.ReasonOf(err) == failure.Timeout:
		o.Reason, o.Message = failure.Timeout, "the time limit passed before a trajectory was found"
	case err != nil:
		o.Reason, o.Message = failure.Cancelled, "planning was cancelled before a trajectory was found"
	case len(s.world.Goals) > 0:
		o.Message = fmt.Sprintf("no trajectory to any of the %d goals was found. For goals[%d], %v", len(s.goals), shown, g.failure)
	default:
		o.Message = cmp.Or(g.failure, error(failure.New(reason, "no trajectory was found"))).Error()
	}
	if names := s.world.NarrowingLimits(); len(names) > 0 && o.Reason == failure.Undecided {
		o.Message = joined(o.Message, "the limits may leave none: "+strings.Join(names, ", "))
	}
	return o
}

// openness is 1 if the goal's failure is no proof that it cannot be reached, and otherwise 0.
func (g *goal) openness() int {
	if failure.ReasonOf(g.failure) == failure.Undecided {
		return 1
	}
	return 0
}
