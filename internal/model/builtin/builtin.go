package builtin

import (
	"math"
	"slices"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// Spec says how a vehicle is spelt in a scenario, and builds its model.
type Spec struct {
	Name           string
	Dim            int
	States, Inputs []string
	Parameters     []Parameter
	Limits         []Limit
	// Bodies has the key of each body's shape, "shape" first.
	Bodies []string
	// Defaults maps a state to the one it copies when it is left out.
	Defaults map[string]string
	// FreeAtGoal lists the states that are free when the goal leaves them out.
	FreeAtGoal []string
	// Tows means that it may have trailers.
	Tows bool
	// Steer, if set, returns the steering angle that gives the reference point a turning radius.
	Steer func(p Values, radius float64) float64
	Build func(p Values) Vehicle
}

// Parameter is a number, or Size numbers, under the vehicle's key.
type Parameter struct {
	Key      string
	Size     int
	Optional bool // it defaults to 0
	Signed   bool // otherwise it must be positive; unless it is Optional, it must not be 0
	Doc      string
}

// Limit is a range under the vehicle's limits.
type Limit struct {
	Key      string
	Optional bool
	Below    float64 // if positive, the limit is an angle whose size must stay below this
	Reaches  bool    // or may equal it
	Centred  bool    // 0 must lie strictly inside it
	Size     bool    // it limits a length, so that only its high end counts
	Needs    string  // an optional parameter that must be given with it
	Doc      string
}

// Values are the parameters and limits that a scenario gives.
type Values struct {
	Parameters map[string][]float64
	Limits     map[string][2]float64
	Trailers   []motion.Trailer
}

// Vehicle is a model, and what the planner needs to know beyond its equations. Only the Model is needed:
// package derive works out the rest, as it does for a user's equations.
type Vehicle struct {
	Model vehicle.Model
	// Traits and Kinematics go together. To write them out only saves time: deriving them takes 0.3 to 2 ms.
	Traits     motion.Traits
	Kinematics motion.Kinematics // without state of its own, so that goroutines may share it
	Appearance motion.Appearance // its Plots are derived if it has none
	// Kinked has the limits that are not smooth. Each needs an entry in the Traits, and a rule.
	Kinked []dynamics.Kinked
}

// Described reports whether it has Traits and Kinematics of its own.
func (v *Vehicle) Described() bool { return v.Kinematics.Drive != nil }

var specs []Spec

// register lets a vehicle's file add it without touching another.
func register(s Spec) Spec {
	specs = append(specs, s)
	slices.SortFunc(specs, func(a, b Spec) int { return strings.Compare(a.Name, b.Name) })
	return s
}

// All lists the vehicles by name.
func All() []Spec { return slices.Clone(specs) }

// Lookup finds a vehicle by its name.
func Lookup(name string) (Spec, bool) {
	for _, s := range specs {
		if s.Name == name {
			return s, true
		}
	}
	return Spec{}, false
}

func (p Values) number(key string) float64 {
	if given := p.Parameters[key]; len(given) > 0 {
		return given[0]
	}
	return 0
}

// limitOr returns the limit under the key, or ±fallback if there is none.
func (p Values) limitOr(key string, fallback float64) [2]float64 {
	if given, ok := p.Limits[key]; ok {
		return given
	}
	return [2]float64{-fallback, fallback}
}

// span returns the limit under the key.
func (p Values) span(key string) motion.Range {
	limit := p.limitOr(key, math.Inf(1))
	return motion.Range{Min: limit[0], Max: limit[1]}
}

// riseTime is how long the state under one key takes to cross half its range, at the rate under another.
func (p Values) riseTime(state, rate string) float64 {
	return p.span(state).Half() / p.span(rate).Half()
}

// limited returns the named variables, all held to the limit under the key.
func (p Values) limited(key string, names ...string) []vehicle.Variable {
	return within(p.limitOr(key, math.Inf(1)), names...)
}

// own returns variables that each have a limit of their own name.
func (p Values) own(names ...string) []vehicle.Variable {
	var variables []vehicle.Variable
	for _, name := range names {
		variables = append(variables, p.limited(name, name)...)
	}
	return variables
}

func within(limit [2]float64, names ...string) []vehicle.Variable {
	variables := make([]vehicle.Variable, len(names))
	for i, name := range names {
		variables[i] = vehicle.Variable{Name: name, Min: limit[0], Max: limit[1]}
	}
	return variables
}

func free(names ...string) []vehicle.Variable {
	return within([2]float64{math.Inf(-1), math.Inf(1)}, names...)
}

func heading(name string) []vehicle.Variable {
	variables := free(name)
	variables[0].Heading = true
	return variables
}

// traces returns a curve for each of the model's states in the given places.
func traces(m *vehicle.Model, states ...int) (all []motion.Trace) {
	for _, i := range states {
		low, high := m.States[i].Limits()
		all = append(all, motion.Trace{Name: m.States[i].Name, Variable: i, Less: motion.None, Limit: motion.Range{Min: low, Max: high}})
	}
	return all
}

// glideSteering is the Steering of a holonomic vehicle's state: its velocity, which takes time to change.
func glideSteering(velocity geom.Vec, accel float64) geom.Vec {
	if velocity == (geom.Vec{}) { // it may set off in any direction
		return geom.Vec{X: math.NaN()}
	}
	return velocity.Scale(1 / accel)
}
