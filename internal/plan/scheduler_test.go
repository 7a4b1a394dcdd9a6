package plan

import (
	"slices"
	"testing"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
)

// scripted is a job that notes its turn, and may offer an answer.
type scripted struct {
	name   string
	hope   outlook
	answer *attempt
	turns  *[]string
}

func (j *scripted) outlook(*scheduler) outlook { return j.hope }

func (j *scripted) run(s *scheduler) {
	*j.turns = append(*j.turns, j.name)
	if j.answer != nil {
		s.offer(j.answer)
	}
}

func answer(seconds float64, gearChanges int) *attempt {
	return &attempt{
		variant: new(variant), trajectory: traj.New(1, 1, 1), report: verify.Report{Clearance: 1}, usable: true,
		cost: seconds, seconds: seconds, exertion: exertion{gearChanges, 1},
	}
}

func TestJobsRunBestFirstUntilNoneCanBeatTheIncumbent(t *testing.T) {
	var turns []string
	s := New(options(1)).newScheduler(t.Context(), parse(t, openFloor))
	for _, j := range []*scripted{
		{name: "too dear", hope: outlook{0, 12}},
		{name: "concedes contact", hope: outlook{contact, 1}},
		{name: "better", hope: outlook{0, 9}, answer: answer(11, 0)},
		{name: "first", hope: outlook{0, 3}, answer: answer(14, 0)},
		{name: "in vain", hope: outlook{0, 10}, answer: answer(13, 0)},
	} {
		j.turns = &turns
		s.add(j)
	}
	s.run()
	if !slices.Equal(turns, []string{"first", "better", "in vain"}) || s.incumbent.cost != 11 {
		t.Errorf("the turns are %q, and the incumbent costs %g", turns, s.incumbent.cost)
	}
}

func TestAConcessionComesOnlyAfterAllElse(t *testing.T) {
	var turns []string
	s := New(options(1)).newScheduler(t.Context(), parse(t, openFloor))
	s.add(&scripted{"contact", outlook{contact, 1}, nil, &turns}, &scripted{"tight", outlook{tightGoal, 5}, nil, &turns}, &scripted{"clear", outlook{0, 1e13}, nil, &turns})
	s.run()
	if !slices.Equal(turns, []string{"clear", "tight", "contact"}) {
		t.Errorf("the turns are %q", turns)
	}
}

func TestTheCalmerOfANearTieWinsButTiesDoNotAddUp(t *testing.T) {
	for _, order := range [][]int{{0, 1, 2}, {1, 0, 2}, {0, 2, 1}} {
		s, offers := New(options(1)).newScheduler(t.Context(), parse(t, openFloor)), []*attempt{answer(100, 3), answer(100.5, 2), answer(101.2, 0)}
		for _, i := range order {
			s.offer(offers[i])
		}
		if s.incumbent.cost != 100.5 {
			t.Errorf("in the order %v, the incumbent costs %g", order, s.incumbent.cost)
		}
	}
}
