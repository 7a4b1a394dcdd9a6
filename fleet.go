package obca

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/fleet"
	"github.com/obca/obca/internal/plan"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// mostListed is how many vehicles' causes or warnings the fleet's result repeats.
const mostListed = 5

// planFleet is Plan for a scenario with a fleet.
func (p *Planner) planFleet(ctx context.Context, s *scenario.Scenario) (*Result, error) {
	began := time.Now()
	switch {
	case p.guess != nil:
		return nil, errors.New("a guess is for one vehicle, but the scenario has a fleet")
	case p.options.Scheme.AsPublished:
		return nil, errors.New("the paper's method as published is for one vehicle, but the scenario has a fleet")
	}
	members, err := compileFleet(ctx, s, p.world)
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return &Result{Version: resultVersion, Status: Failed, Reason: Reason(failure.ReasonOf(ctx.Err())), Message: whileCompiling(ctx), StateNames: []string{}, InputNames: []string{}}, nil
	}
	if err != nil {
		return nil, err
	}
	p.world, p.last = members[0].World, nil
	if p.fleet == nil {
		p.fleet = fleet.New(*p.options)
	}
	return newFleetResult(members, p.fleet.Plan(ctx, members), began), nil
}

// compileFleet reuses what it can of the last world, which may be nil.
func compileFleet(ctx context.Context, s *scenario.Scenario, last *world.World) ([]fleet.Member, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if len(s.Fleet) == 0 {
		return nil, errors.New("the scenario has no fleet")
	}
	if last == nil {
		last = new(world.World)
	}
	worlds, err := last.Fleet(ctx, s)
	members := make([]fleet.Member, len(worlds))
	for i, w := range worlds {
		if e, tooFar := errors.AsType[*scenario.Error](checkExtent(s.Alone(i))); tooFar {
			e.Path = fmt.Sprintf("fleet[%d].%s", i, e.Path)
			return nil, e
		}
		members[i] = fleet.Member{Name: s.Fleet[i].Name, World: w, Hold: s.Hold}
	}
	return members, err
}

func newFleetResult(members []fleet.Member, o fleet.Outcome, began time.Time) *Result {
	r := &Result{Version: resultVersion, Status: Failed, Message: o.Message, StateNames: []string{}, InputNames: []string{}}
	var reports []*Report
	for i, own := range o.Plans {
		part := newResult(members[i].World, own, began)
		part.Name, r.Vehicles = members[i].Name, append(r.Vehicles, part)
		part.Stats = statsOf(own.Stats)
		r.Duration, r.Cost, r.MaxLateralAccel = max(r.Duration, part.Duration), r.Cost+part.Cost, max(r.MaxLateralAccel, part.MaxLateralAccel)
		r.Distance, r.ReverseDistance, r.GearChanges = r.Distance+part.Distance, r.ReverseDistance+part.ReverseDistance, r.GearChanges+part.GearChanges
		if len(part.Warnings) > 0 && len(r.Warnings) < mostListed {
			r.Warnings = append(r.Warnings, part.Name+": "+strings.Join(part.Warnings, "; "))
		}
		reports = append(reports, &Report{Name: part.Name, Status: part.Status, Message: part.Message, MinClearance: part.MinClearance, Contacts: part.Contacts})
	}
	if o.Plans == nil {
		r.Contacts = fleetContacts(members, o.Contacts)
	} else {
		whole := newFleetReport(members, reports, &o.Separation)
		r.Status, r.Message, r.MinClearance, r.MaxPenetration, r.Contacts = whole.Status, whole.Message, whole.MinClearance, whole.MaxPenetration, whole.Contacts
	}
	if r.Status == Failed {
		r = &Result{Version: r.Version, Status: r.Status, Reason: cmp.Or(Reason(o.Reason), Undecided), Message: r.Message, StateNames: r.StateNames, InputNames: r.InputNames, Contacts: r.Contacts}
	}
	r.Stats = statsOf(o.Stats)
	r.Stats.TotalMS = milliseconds(time.Since(began))
	return r
}

func statsOf(s plan.Stats) Stats {
	return Stats{
		SearchMS: milliseconds(s.Search), SolveMS: milliseconds(s.Solve), VerifyMS: milliseconds(s.Verify),
		Iterations: s.Iterations, Converged: s.Converged, Stationary: s.Stationary, WarmStarted: s.WarmStarted,
	}
}

func fleetContacts(members []fleet.Member, found []fleet.Contact) (contacts []Contact) {
	for _, c := range found {
		if !math.IsInf(c.Clearance, 0) && !math.IsNaN(c.Clearance) {
			contact := contactAt(members[c.Member].World, c.Encounter)
			contact.Vehicle = members[c.Member].Name
			contacts = append(contacts, contact)
		}
	}
	return contacts
}

// newFleetReport sums up the members' reports, and how far apart they stay.
func newFleetReport(members []fleet.Member, own []*Report, apart *fleet.Separation) *Report {
	r := &Report{Status: statusOf(apart.Verdict()), Vehicles: own, Contacts: fleetContacts(members, apart.Contacts)}
	var causes []string
	for _, c := range r.Contacts {
		if c.Clearance <= 0 {
			causes = append(causes, fmt.Sprintf("%s overlaps %s by %.3f m at %.2f s", c.Vehicle, c.Obstacle, math.Abs(c.Clearance), c.Time))
		} else {
			causes = append(causes, fmt.Sprintf("%s passes %.3f m from %s at %.2f s, inside the margin", c.Vehicle, c.Clearance, c.Obstacle, c.Time))
		}
	}
	if closest := fleetContacts(members, []fleet.Contact{apart.Closest}); closest != nil {
		r.Closest, r.MinClearance = &closest[0], new(closest[0].Clearance)
	}
	worstFirst := []Status{Failed, Colliding, Tight, OK}
	for _, part := range own {
		named := func(c Contact) Contact {
			c.Vehicle = part.Name
			return c
		}
		r.Status = worstFirst[min(slices.Index(worstFirst, r.Status), slices.Index(worstFirst, part.Status))]
		r.Estimated = r.Estimated || part.Estimated
		if part.MinClearance != nil && (r.MinClearance == nil || *part.MinClearance < *r.MinClearance) {
			r.MinClearance, r.Closest = new(*part.MinClearance), nil
			if part.Closest != nil {
				r.Closest = new(named(*part.Closest))
			}
		}
		for _, c := range part.Contacts {
			r.Contacts = append(r.Contacts, named(c))
		}
		for _, rule := range part.Unjudged {
			r.Unjudged = append(r.Unjudged, part.Name+": "+rule)
		}
		for _, v := range part.Violations {
			v.Message = part.Name + ": " + v.Message
			r.Violations = append(r.Violations, v)
		}
		if part.Message != "" {
			causes = append(causes, part.Name+": "+part.Message)
		}
	}
	if r.MinClearance != nil {
		r.MaxPenetration = max(-*r.MinClearance, 0)
	}
	if more := len(causes) - mostListed; more > 0 {
		causes = append(causes[:mostListed], fmt.Sprintf("and %d more", more))
	}
	r.Message = strings.Join(causes, "; ")
	return r
}

// readFleetResult is ReadResult for a scenario with a fleet.
func readFleetResult(data []byte, s *scenario.Scenario) (*Result, error) {
	members, err := compileFleet(context.Background(), s, nil)
	if err != nil {
		return nil, err
	}
	r, err := decodeResult(data)
	if err != nil {
		return nil, err
	}
	if len(r.Vehicles) != len(members) && (r.Status != Failed || len(r.Vehicles) > 0) {
		return nil, fmt.Errorf("the fleet has %d vehicles, but the result has %d", len(members), len(r.Vehicles))
	}
	for i, part := range r.Vehicles {
		if part == nil || part.Name != members[i].Name {
			return nil, fmt.Errorf("the result's vehicle %d is not %s", i+1, members[i].Name)
		}
		if err := part.bind(members[i].World); err != nil {
			return nil, fmt.Errorf("%s: %w", part.Name, err)
		}
	}
	return r, nil
}
