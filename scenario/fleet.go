package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

// maxFleet bounds the pairs that must be verified.
const maxFleet = 1000

// Member is one vehicle of a fleet, with its route. All start at time 0, keep the
// scenario's margin from each other, and stand at their goals once there.
type Member struct {
	Name    string
	Vehicle *Vehicle // nil: the scenario's
	// The rest are as in a [Scenario].
	Start     State
	Goal      State
	Tolerance Tolerance
	Approach  float64
	Goals     []Target
	Via       []Target
	Follow    *Follow
	Hold      float64
	// MaxGearChanges and MaxReverse are the scenario's if they are nil.
	MaxGearChanges *int
	MaxReverse     *float64
}

// Alone returns the scenario of one member of the fleet, by its index, without the others. It shares memory with s.
func (s *Scenario) Alone(member int) *Scenario {
	alone, m := *s, &s.Fleet[member]
	alone.Fleet, alone.Vehicle = nil, *cmp.Or(m.Vehicle, &s.Vehicle)
	alone.routeKeys(&walk{job: separating}, m)
	alone.MaxGearChanges, alone.MaxReverse = cmp.Or(m.MaxGearChanges, s.MaxGearChanges), cmp.Or(m.MaxReverse, s.MaxReverse)
	return &alone
}

// bare is Alone without the bulk of the scene, for what depends on the member only.
func (s *Scenario) bare(member int) *Scenario {
	alone := s.Alone(member)
	alone.Obstacles, alone.Map, alone.Zones, alone.Warning = nil, nil, nil, ""
	return alone
}

// inMember returns the prefix that a path in the member's scenario alone has in the fleet's, which may be none.
func inMember(member int, path string, ownVehicle bool) string {
	key := path[:strings.IndexAny(path+".", ".[:")]
	if slices.Contains(routeNames(), key) || key == "vehicle" && ownVehicle || path == "" {
		return fmt.Sprintf("fleet[%d]", member)
	}
	return ""
}

// ofMember moves a fault in a member's scenario alone to its place in the fleet's.
func (e *Error) ofMember(member int, ownVehicle bool) *Error {
	if e != nil {
		if prefix := inMember(member, e.Path, ownVehicle); prefix != "" {
			return e.under(prefix)
		}
	}
	return e
}

func (v *Vehicle) given() bool { return v.Model != "" || v.isCustom() }

func (s *Scenario) validateFleet(filesMayBeUnread bool) *Error {
	if len(s.Fleet) > maxFleet {
		return fault("fleet", "expected at most %d vehicles, found %d", maxFleet, len(s.Fleet))
	}
	if len(s.Start)+len(s.Goal)+len(s.Goals)+len(s.Via) > 0 || s.Tolerance != (Tolerance{}) || s.Approach != 0 || s.Follow != nil {
		return fault("fleet", "a fleet takes the place of start and goal: give those to each of its vehicles")
	}
	if e := checkNotNegative(s.Hold); e != nil {
		return e.under("hold")
	}
	if e := s.checkGearKeys(); e != nil {
		return e
	}
	if s.Vehicle.given() {
		if _, e := s.Vehicle.build(); e != nil {
			return e.under("vehicle")
		}
	}
	dim, named := 0, map[string]bool{}
	for i, m := range s.Fleet {
		alone := s.bare(i)
		if i == 0 {
			alone = s.Alone(0)
		}
		if m.Name == "" || named[m.Name] {
			return fault("name", "each vehicle needs a name of its own, and %s is not", text.Quote(m.Name)).at(i).under("fleet")
		}
		if !alone.Vehicle.given() {
			return fault("", "%s has no vehicle, and the scenario has none either", text.Quote(m.Name)).at(i).under("fleet")
		}
		built, e := alone.Vehicle.build()
		if e == nil && i > 0 && built.Model.Dim != dim {
			return fault("vehicle", "%s moves in %d dimensions, but %s in %d: all share one scene",
				text.Quote(m.Name), built.Model.Dim, text.Quote(s.Fleet[0].Name), dim).at(i).under("fleet")
		}
		if e := cmp.Or(checkName(m.Name).under("name").at(i).under("fleet"), alone.validate(filesMayBeUnread).ofMember(i, m.Vehicle != nil)); e != nil {
			return e
		}
		if e := alone.checkCanStay(built, becauseOfFleet); e != nil {
			return e.ofMember(i, false)
		}
		dim, named[m.Name] = built.Model.Dim, true
	}
	return nil
}

// fleetWarnings gives those of the scene, and of a vehicle that members share, only once.
func (s *Scenario) fleetWarnings() (all []string) {
	for i, m := range s.Fleet {
		alone := s.bare(i)
		if i == 0 {
			alone = s.Alone(0)
		}
		for _, warning := range alone.Warnings() {
			if prefix := inMember(i, warning, m.Vehicle != nil); prefix != "" {
				warning = prefix + "." + warning
			}
			if !slices.Contains(all, warning) {
				all = append(all, warning)
			}
		}
	}
	return all
}
