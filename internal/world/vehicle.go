package world

import (
	"context"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/derive"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

// Vehicle is a compiled model with its bodies. It never changes once it is compiled.
type Vehicle struct {
	Model      *vehicle.Model
	Traits     *motion.Traits
	Appearance *motion.Appearance
	System     *dynamics.System
	Bodies     []Body
	Articulation
	Position []int // the places of the states named x, y and z, as far as the model has them

	compiled *compiledVehicle
}

// Body is one rigid piece of the vehicle, in its own frame.
type Body struct {
	Name    string
	Parts   []geom.Convex
	Heights []Height // for each part
	Reach   float64  // no point is farther from the frame's origin

	balls []ball // for each part
}

// newVehicle compiles all but the articulation, which depends on the start. last may be nil.
func newVehicle(given scenario.Vehicle, last *compiledVehicle) (*Vehicle, error) {
	c, err := last.update(given)
	if err != nil {
		return nil, err
	}
	v := &Vehicle{Model: c.model, Traits: &c.traits, Appearance: &c.appearance, System: c.system, Position: c.position, compiled: c}
	v.Bodies, err = c.bodies(given)
	return v, err
}

// WithArticulation returns the vehicle that keeps its bodies apart in another way.
func (v *Vehicle) WithArticulation(a Articulation) *Vehicle {
	other := *v
	other.Articulation = a
	return &other
}

// WithBodies returns the vehicle with other shapes, each within the one that it replaces.
func (v *Vehicle) WithBodies(bodies []Body) *Vehicle {
	reshaped := *v
	reshaped.Bodies = bodies
	return &reshaped
}

// WithModel returns the vehicle whose states and bodies obey other equations. It is for verifying: its traits
// and its kinematics stay those of v.
func (v *Vehicle) WithModel(model *vehicle.Model) (*Vehicle, error) {
	system, err := dynamics.Compile(model)
	if err != nil {
		return nil, err
	}
	other := *v
	other.Model, other.System = model, system
	return &other, nil
}

// State returns the place of the state with that name, or −1.
func (v *Vehicle) State(name string) int { return v.compiled.place(name) }

// Yaw returns the place of the first heading among the states, or −1.
func (v *Vehicle) Yaw() int {
	if i := v.State("yaw"); i >= 0 {
		return i
	}
	for i, state := range v.Model.States {
		if state.Heading {
			return i
		}
	}
	return -1
}

// Distance is that between the positions of two states.
func (v *Vehicle) Distance(from, to []float64) float64 {
	squared := 0.0
	for _, i := range v.Position {
		squared += (to[i] - from[i]) * (to[i] - from[i])
	}
	return math.Sqrt(squared)
}

// LacksLimit reports whether it could have an optional limit, and has not.
func (v *Vehicle) LacksLimit(key string) bool {
	_, given := v.compiled.values.Limits[key]
	return !given && slices.ContainsFunc(v.compiled.spec.Limits, func(l builtin.Limit) bool { return l.Key == key })
}

// compiledVehicle is a model with the values that it was built from. A custom model has no spec.
type compiledVehicle struct {
	spec        builtin.Spec
	values      builtin.Values
	custom      *vehicle.Model        // as the user gave it
	equations   *scenario.Equations   // a copy
	constraints []scenario.Constraint // likewise
	model       *vehicle.Model
	appearance  motion.Appearance
	traits      motion.Traits
	kinematics  func() *motion.Kinematics
	speedLimit  func() derive.SpeedLimit // nil unless it is derived
	system      *dynamics.System
	position    []int
}

// isDerived tells a vehicle that is not built in.
func isDerived(v scenario.Vehicle) bool { return v.Custom != nil || v.Equations != nil }

// update returns c, which may be nil, if it is v's model, and else compiles that.
func (c *compiledVehicle) update(v scenario.Vehicle) (*compiledVehicle, error) {
	if c != nil && c.matches(v) {
		return c, nil
	}
	c = &compiledVehicle{custom: v.Custom, constraints: slices.Clone(v.Constraints)}
	var built builtin.Vehicle
	if isDerived(v) {
		given := v.Custom
		if given == nil {
			var err error
			if given, err = v.Equations.Model(); err != nil {
				return nil, err
			}
			c.equations = (&scenario.Scenario{Vehicle: v}).Clone().Vehicle.Equations
		}
		built.Model = *given
		built.Model.States, built.Model.Inputs = withOpenLimits(given.States), withOpenLimits(given.Inputs)
	} else {
		if c.spec = SpecOf(v); c.spec.Build == nil {
			return nil, fmt.Errorf("unknown model %q", v.Model)
		}
		c.values = valuesOf(c.spec, v)
		built = c.spec.Build(c.values)
	}
	c.model = &built.Model
	if err := constrain(c.model, v); err != nil {
		return nil, err
	}
	for _, axis := range []string{"x", "y", "z"} {
		if i := c.place(axis); i >= 0 && len(c.position) < c.model.Dim {
			c.position = append(c.position, i)
		}
	}
	var err error
	if c.system, err = dynamics.Compile(c.model, built.Kinked...); err == nil {
		c.describe(&built)
	}
	return c, err
}

// describe takes what a vehicle says of its motion, and derives the rest from its equations.
func (c *compiledVehicle) describe(built *builtin.Vehicle) {
	c.appearance = built.Appearance
	if built.Described() {
		c.traits, c.kinematics = built.Traits, func() *motion.Kinematics { return &built.Kinematics }
		c.heedConstraints()
		c.heedView()
		return
	}
	derived := derive.New(c.model, c.system)
	c.traits, c.kinematics, c.speedLimit = derived.Traits, derived.Kinematics, derived.SpeedLimit
	if c.appearance.Plots == nil {
		c.appearance.Plots = derived.Appearance.Plots
	}
}

// SpeedLimit returns the speeds that the vehicle's own constraints allow from place to place, for one goroutine.
// It is nil if they do not depend on the place.
func (v *Vehicle) SpeedLimit() derive.SpeedLimit {
	if v.compiled.speedLimit == nil {
		return nil
	}
	return v.compiled.speedLimit()
}

// withOpenLimits returns a copy in which a variable without limits has infinite ones.
func withOpenLimits(variables []vehicle.Variable) []vehicle.Variable {
	variables = slices.Clone(variables)
	for i, v := range variables {
		variables[i].Min, variables[i].Max = v.Limits()
	}
	return variables
}

func (c *compiledVehicle) matches(v scenario.Vehicle) bool {
	if !slices.Equal(v.Constraints, c.constraints) {
		return false
	}
	if v.Custom != nil {
		return v.Custom == c.custom
	}
	if v.Equations != nil {
		return reflect.DeepEqual(v.Equations, c.equations)
	}
	values := valuesOf(c.spec, v)
	return v.Model == c.spec.Name && maps.Equal(values.Limits, c.values.Limits) && slices.Equal(values.Trailers, c.values.Trailers) &&
		maps.EqualFunc(values.Parameters, c.values.Parameters, slices.Equal)
}

// valuesOf copies the numbers, since the caller may change its scenario between plans.
func valuesOf(spec builtin.Spec, v scenario.Vehicle) builtin.Values {
	values := builtin.Values{Parameters: map[string][]float64{}, Limits: map[string][2]float64{}}
	for _, p := range spec.Parameters {
		values.Parameters[p.Key] = make([]float64, p.Size)
		copy(values.Parameters[p.Key], v.Parameters[p.Key])
	}
	for key, limit := range v.Limits {
		values.Limits[key] = [2]float64{limit.Min, limit.Max}
	}
	for _, t := range v.Trailers {
		values.Trailers = append(values.Trailers, builtin.NewTrailer(t.Length, t.HitchOffset, (*motion.Range)(t.HitchAngle)))
	}
	return values
}

func (c *compiledVehicle) place(state string) int {
	return slices.IndexFunc(c.model.States, func(v vehicle.Variable) bool { return v.Name == state })
}

// state lays out named entries in the model's order and fills in those left out.
func (c *compiledVehicle) state(named scenario.State) []float64 {
	x := make([]float64, len(c.model.States))
	for i, v := range c.model.States {
		value, given := named[v.Name]
		if source, follows := c.spec.Defaults[v.Name]; follows {
			if lead := x[c.place(source)]; !given {
				value = lead
			} else if v.Heading {
				value -= 2 * math.Pi * math.Round((value-lead)/(2*math.Pi))
			}
		}
		x[i] = value
	}
	return x
}

func (c *compiledVehicle) bodies(v scenario.Vehicle) ([]Body, error) {
	shapes := BodyShapes(v)
	if len(shapes) != c.system.Bodies() {
		return nil, fmt.Errorf("the model has %d bodies but %d shapes are given", c.system.Bodies(), len(shapes))
	}
	bodies := make([]Body, len(shapes))
	for i, shape := range shapes {
		parts, heights, err := prisms(context.Background(), shape, EveryHeight, c.model.Dim, geom.Vec{})
		if err != nil {
			return nil, fmt.Errorf("body %d: %w", i+1, err)
		}
		bodies[i].Name, bodies[i].Parts, bodies[i].Heights = bodyName(v, i), parts, heights
		for _, part := range parts {
			bodies[i].Reach, bodies[i].balls = max(bodies[i].Reach, Reach(part)), append(bodies[i].balls, ballAround(part))
		}
	}
	return bodies, nil
}

// BodyShapes returns the vehicle's shapes in the order of its model's bodies.
func BodyShapes(v scenario.Vehicle) (shapes []scenario.Shape) {
	if v.Custom == nil && v.Equations != nil {
		for _, body := range v.Equations.Bodies {
			shapes = append(shapes, body.Shape)
		}
		return shapes
	}
	keys := slices.Sorted(maps.Keys(v.Attachments))
	if spec, known := builtin.Lookup(v.Model); known && v.Custom == nil {
		keys = spec.Bodies[1:]
	}
	shapes = []scenario.Shape{v.Shape}
	for _, key := range keys {
		shapes = append(shapes, v.Attachments[key])
	}
	for _, t := range v.Trailers {
		shapes = append(shapes, t.Shape)
	}
	return shapes
}

// SpecOf returns the spec of a valid vehicle from a file, with the states of its trailers and limits. For one
// that is written as equations it has only the name, the dimension, the states and the inputs.
func SpecOf(v scenario.Vehicle) builtin.Spec {
	if v.Equations == nil {
		spec, _ := builtin.Lookup(v.Model)
		_, limitsJerk := v.Limits[builtin.JerkLimit.Key]
		return spec.Fitted(len(v.Trailers), limitsJerk)
	}
	spec := builtin.Spec{Name: v.Model, Dim: 2}
	if slices.ContainsFunc(v.Equations.Bodies, func(b scenario.Body) bool { return b.Z != "" }) {
		spec.Dim = 3
	}
	for _, state := range v.Equations.States {
		spec.States = append(spec.States, state.Name)
	}
	for _, input := range v.Equations.Inputs {
		spec.Inputs = append(spec.Inputs, input.Name)
	}
	return spec
}
