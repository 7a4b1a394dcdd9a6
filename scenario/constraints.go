package scenario

import (
	"cmp"
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/formula"
)

func checkConstraintNames(all []Constraint) (e *Error) {
	for i, c := range all[:min(len(all), maxEntries)] {
		if c.Name == "" || slices.ContainsFunc(all[:i], func(o Constraint) bool { return o.Name == c.Name }) {
			e = cmp.Or(e, fault("name", "each constraint needs a name of its own").at(i).under("constraints"))
		}
		e = cmp.Or(e, checkName(c.Name).under("name").at(i).under("constraints"))
	}
	return e
}

// constrain adds a vehicle's Constraints to its model.
func (b *builtVehicle) constrain(v *Vehicle) *Error {
	switch count := len(v.Constraints); {
	case count == 0:
		return nil
	case count > maxEntries:
		return fault("constraints", "expected from 0 to %d constraints, found %d", maxEntries, count)
	case b.equations != nil:
		return fault("constraints", "a vehicle with Equations has its constraints there, and nowhere else")
	}
	if e := cmp.Or(checkConstraintNames(v.Constraints), constraints.check(&walk{job: checking}, &v.Constraints).under("constraints")); e != nil {
		return e
	}
	for i, c := range v.Constraints { // a limit's two sides are known by their name
		if slices.ContainsFunc(b.spec.Limits, func(l builtin.Limit) bool { _, given := v.Limits[l.Key]; return given && l.Optional && l.Key == c.Name }) {
			return fault("name", "%s is the name of one of the vehicle's limits: choose another", text.Quote(c.Name)).at(i).under("constraints")
		}
	}
	b.equations = &parsedEquations{Model: b.Model, scope: formula.ScopeOf(&b.Model, v.Parameters)}
	b.equations.readConstraints(v.Constraints)
	b.Model = b.equations.Model
	return b.equations.err
}
