package world

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/obca/obca/internal/model/derive"
	"github.com/obca/obca/internal/model/formula"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

// constrain adds a vehicle's Constraints to its model.
func constrain(m *vehicle.Model, v scenario.Vehicle) error {
	var parsed []formula.Constraint
	for _, c := range v.Constraints {
		value, err := formula.Parse(c.Value, formula.ScopeOf(m, v.Parameters))
		if err != nil {
			return fmt.Errorf("the constraint %s: %w", c.Name, err)
		}
		parsed = append(parsed, formula.Constraint{Name: c.Name, Value: value, Low: c.Limit.Min, High: c.Limit.Max})
	}
	formula.Constrain(m, parsed)
	return nil
}

// knowsItsPlace tells a vehicle whose equations may read its position, so that the frame must not move.
func knowsItsPlace(v scenario.Vehicle) bool {
	return isDerived(v) || slices.ContainsFunc(v.Constraints, func(c scenario.Constraint) bool {
		return regexp.MustCompile(`\b[xyz]\b`).MatchString(c.Value)
	})
}

// heedConstraints derives the kinematics of a built-in vehicle that has constraints, of which its own know nothing.
func (c *compiledVehicle) heedConstraints() {
	if len(c.constraints) > 0 {
		own, derived := c.kinematics(), derive.New(c.model, c.system)
		c.kinematics, c.speedLimit = func() *motion.Kinematics { return cmp.Or(derived.Kinematics(), own) }, derived.SpeedLimit
	}
}

// heedView has the search look where it goes, if it must.
func (c *compiledVehicle) heedView() {
	if blind := c.kinematics; c.traits.ViewAngle > 0 {
		c.kinematics = func() *motion.Kinematics { return motion.Looking(*blind(), c.traits.ViewAngle) }
	}
}
