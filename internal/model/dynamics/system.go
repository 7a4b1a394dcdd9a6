package dynamics

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/tape"
	"github.com/obca/obca/vehicle"
)

// PoseSize is the count of numbers in a flattened pose: the position, then the
// rotation's columns.
const PoseSize = 12

// System is a compiled model. It is immutable.
type System struct {
	dim, states, inputs int
	rest                []float64
	constraintNames     []string
	limits              []Limit

	graph   *sym.Graph
	symbols [functionCount][]sym.Ref
	tapes   [functionCount]*tape.Scalar
	series  *tape.Series     // of the Rates
	slopes  func() *jacobian // of the Rates; few motions need it

	stiffness func() float64
}

// Function names one of a model's vector functions of (x, u).
type Function int

// The functions of a model.
const (
	Rates       Function = iota // ẋ
	Poses                       // each body's flattened pose
	PoseRates                   // their time derivatives
	Constraints                 // h, which must not be positive
	Cost                        // the model's own cost per second
	Limited                     // the value of each of the Limits
	poseMotion                  // Poses, PoseRates, then the time derivatives of those
	limitMotion                 // Limited, then their second time derivatives
	functionCount
)

// Compile records the model's functions.
func Compile(m *vehicle.Model, kinked ...Kinked) (s *System, err error) {
	if err := checkShape(m); err != nil {
		return nil, fmt.Errorf("vehicle model %q: %w", m.Name, err)
	}
	defer func() { // the functions are the user's, and an index out of range is an easy slip
		if cause := recover(); cause != nil {
			s, err = nil, fmt.Errorf("vehicle model %q: one of its functions panicked: %v", m.Name, cause)
		}
	}()
	s = &System{dim: m.Dim, states: len(m.States), inputs: len(m.Inputs), graph: sym.NewGraph()}
	for _, input := range m.Inputs {
		s.rest = append(s.rest, input.Rest)
	}
	functions, err := s.record(m, kinked)
	if err != nil {
		return nil, fmt.Errorf("vehicle model %q: %w", m.Name, err)
	}
	for f, outputs := range functions {
		s.symbols[f], s.tapes[f] = s.graph.Refs(outputs), tape.NewScalar(s.graph, outputs)
	}
	s.series, s.slopes = tape.NewSeries(s.graph, functions[Rates]), sync.OnceValue(s.newJacobian)
	s.stiffness = sync.OnceValue(func() float64 { return s.findStiffness(m) })
	if err := s.checkRotations(m.Dim); err != nil {
		return nil, fmt.Errorf("vehicle model %q: %w", m.Name, err)
	}
	return s, nil
}

// checkRotations tries the poses at an arbitrary state. The verifier's bounds hold only for rigid bodies.
func (s *System) checkRotations(dim int) error {
	const tolerance = 1e-6
	x, poses := make([]float64, s.states), make([]geom.Pose, s.Bodies())
	for i := range x {
		x[i] = 0.3 + 0.01*float64(i)
	}
	s.Evaluator().Poses(x, poses)
	for body, pose := range poses {
		r := pose.R
		skew := math.Abs(r.X.Norm()-1) + math.Abs(r.Y.Norm()-1) + math.Abs(r.X.Dot(r.Y)) + r.X.Cross(r.Y).Sub(r.Z).Norm()
		if skew > tolerance {
			return fmt.Errorf("the Rotation of body %d is no rotation matrix; one from a quaternion needs it normalised", body+1)
		}
		if dim == 2 && math.Abs(r.Z.Z-1)+math.Abs(pose.T.Z) > tolerance {
			return fmt.Errorf("the pose of body %d leaves the plane, but Dim is 2", body+1)
		}
	}
	return nil
}

func checkShape(m *vehicle.Model) error {
	switch {
	case m.Dim != 2 && m.Dim != 3:
		return fmt.Errorf("its Dim is %d, not 2 or 3", m.Dim)
	case len(m.States) == 0 || len(m.Inputs) == 0:
		return errors.New("it needs at least one state and one input")
	case m.Dynamics == nil || m.Poses == nil:
		return errors.New("it needs Dynamics and Poses")
	}
	return nil
}

func (s *System) record(m *vehicle.Model, kinked []Kinked) (functions [functionCount][]sym.Expr, err error) {
	states, inputs := s.graph.Inputs(s.states), s.graph.Inputs(s.inputs)
	for _, rate := range m.Dynamics(public(states), public(inputs)) {
		functions[Rates] = append(functions[Rates], sym.Expr(rate))
	}
	for _, pose := range m.Poses(public(states)) {
		functions[Poses] = append(functions[Poses], flatten(pose)...)
	}
	if m.Constraints != nil {
		for _, c := range m.Constraints(public(states), public(inputs)) {
			functions[Constraints] = append(functions[Constraints], sym.Expr(c.Value))
			s.constraintNames = append(s.constraintNames, c.Name)
		}
	}
	functions[Cost] = []sym.Expr{{}}
	if m.Cost != nil {
		functions[Cost][0] = sym.Expr(m.Cost(public(states), public(inputs)))
	}
	if err := s.checkRecord(functions); err != nil {
		return functions, err
	}
	rates := s.graph.Along(functions[Poses], states, functions[Rates])
	functions[PoseRates] = rates
	functions[poseMotion] = slices.Concat(functions[Poses], rates, s.graph.Along(rates, states, functions[Rates]))
	limited := s.recordLimits(m, states, functions[Constraints], functions[Cost][0])
	for _, k := range kinked {
		s.limits = append(s.limits, Limit{Name: k.Name, Low: math.Inf(-1), State: -1, Size: k.Size})
		limited = append(limited, sym.Expr(k.Value(public(states), public(inputs))))
	}
	functions[Limited] = limited
	functions[limitMotion] = slices.Concat(limited, s.graph.Along(s.graph.Along(limited, states, functions[Rates]), states, functions[Rates]))
	return functions, nil
}

func (s *System) checkRecord(functions [functionCount][]sym.Expr) error {
	if got := len(functions[Rates]); got != s.states {
		return fmt.Errorf("its Dynamics returns %d derivatives for %d states", got, s.states)
	}
	if len(functions[Poses]) == 0 {
		return errors.New("its Poses returns no body")
	}
	for _, outputs := range functions {
		for _, e := range outputs {
			if !s.graph.Owns(e) {
				return errors.New("a function returns an expression kept from an earlier call")
			}
		}
	}
	return nil
}

func public(symbols []sym.Expr) []expr.Expr {
	converted := make([]expr.Expr, len(symbols))
	for i, e := range symbols {
		converted[i] = expr.Expr(e)
	}
	return converted
}

func flatten(p vehicle.Pose) []sym.Expr {
	flat := make([]sym.Expr, PoseSize)
	for row := range 3 {
		flat[row] = sym.Expr(p.Position[row])
		for column := range 3 {
			flat[3+3*column+row] = sym.Expr(p.Rotation[row][column])
		}
	}
	return flat
}

// Dim is that of the model's space.
func (s *System) Dim() int { return s.dim }

// RestInputs returns the inputs that cost no effort.
func (s *System) RestInputs() []float64 { return slices.Clone(s.rest) }

// Bodies is the number of rigid bodies.
func (s *System) Bodies() int { return len(s.symbols[Poses]) / PoseSize }

// ConstraintNames names the entries of Evaluator.Constraints.
func (s *System) ConstraintNames() []string { return s.constraintNames }

// Express returns the function of the given states and inputs, in the graph g.
func (s *System) Express(g *sym.Graph, f Function, x, u []sym.Expr) []sym.Expr {
	return g.Substitute(s.graph, s.symbols[f], append(x[:s.states:s.states], u...))
}
