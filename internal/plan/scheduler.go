package plan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/world"
)

// job is a piece of work that may lead to a better answer. One that is not finished queues itself again.
type job interface {
	// outlook is the best that it can hope for.
	outlook(s *scheduler) outlook
	run(s *scheduler)
}

// outlook orders jobs and answers: by what they concede, and then by their cost in seconds.
type outlook struct {
	concession concession
	seconds    float64
}

func (a outlook) compare(b outlook) int {
	return cmp.Or(cmp.Compare(a.concession, b.concession), cmp.Compare(a.seconds, b.seconds))
}

// concession is what an answer gives up. Its values add.
type concession int

const (
	unplannedStop concession = 1 << iota // the start overshoots the margin, and not by the best stop
	tightGoal                            // the goal is inside the margin
	contact                              // it overlaps an obstacle
	concessions                          // more than any sum of them
)

// scheduler is one plan in progress: a best-first queue of jobs, an incumbent, and a budget.
type scheduler struct {
	*Planner
	ctx   context.Context
	world *world.World
	queue []job

	// The incumbent is the best verified answer so far, and cutoff what a job must hope to beat.
	incumbent attempt
	cutoff    outlook
	cheapest  float64 // the least merit of any answer that is clear
	settled   bool    // the incumbent is to be handed out as it is

	// The budget counts work, in the search's units. A greater concession gets it afresh.
	budget float64
	spent  [concessions]int

	goals     []goal
	searched  []*variant
	overshoot overshoot
	widened   bool // a way with more room has been asked for
}

func (p *Planner) newScheduler(ctx context.Context, w *world.World) *scheduler {
	p.collectStats()
	p.stats = Stats{}
	p.searches.Reset()
	return &scheduler{
		Planner: p, ctx: ctx, world: w, cutoff: outlook{concessions, 0}, cheapest: math.Inf(1),
		budget: search.UsualWork * cmp.Or(p.Budget, 1), goals: make([]goal, len(w.Targets())),
	}
}

// run works until no job can hope to beat the incumbent.
func (s *scheduler) run() {
	for len(s.queue) > 0 && !s.settled && s.ctx.Err() == nil {
		next := s.mostPromising()
		if s.queue[next].outlook(s).compare(s.cutoff) >= 0 {
			return
		}
		s.take(next).run(s)
	}
}

func (s *scheduler) spend(conceded concession, work int) {
	s.spent[conceded] += work
	s.stats.Work += work
}

func (s *scheduler) add(jobs ...job) { s.queue = append(s.queue, jobs...) }

// mostPromising is the place in the queue of the job with the best outlook, and of the oldest among equals.
func (s *scheduler) mostPromising() (place int) {
	best := s.queue[0].outlook(s)
	for i, j := range s.queue {
		if o := j.outlook(s); o.compare(best) < 0 {
			place, best = i, o
		}
	}
	return place
}

func (s *scheduler) take(place int) job {
	j := s.queue[place]
	s.queue = slices.Delete(s.queue, place, place+1)
	return j
}

// nearTie is the ratio of costs up to which the calmer of two manoeuvres wins.
const nearTie = 1.01

// offer makes an attempt the incumbent if it is better. One that is not usable only tells why its goal has failed.
func (s *scheduler) offer(a *attempt) {
	if !a.usable {
		s.goalOf(a.variant).reject(a)
		return
	}
	if a.isClear() {
		s.cheapest = min(s.cheapest, a.merit())
	}
	ties := func(a *attempt) bool { return a.isClear() && a.merit() <= s.cheapest+(nearTie-1)*math.Abs(s.cheapest) }
	wins := a.betterThan(&s.incumbent)
	if ties(a) && ties(&s.incumbent) {
		wins = a.exertion.lessThan(s.incumbent.exertion) || wins && !s.incumbent.exertion.lessThan(a.exertion)
	}
	if wins {
		s.adopt(a)
	}
}

// adopt makes a copy of an attempt the incumbent, with memory that outlasts the next solve.
func (s *scheduler) adopt(a *attempt) {
	s.incumbent, s.cutoff = *a, outlook{a.variant.concession, a.seconds}
	if a.memory != nil {
		*s.held, *a.memory = *a.memory, *s.held
		s.incumbent.memory = s.held
	}
	if a.wantedRoom > 0 {
		s.cutoff.seconds *= worthDetour
		s.seekRoom(a)
	}
}
