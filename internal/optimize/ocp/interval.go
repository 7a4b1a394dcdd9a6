package ocp

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/world"
)

// interval is the symbols of one interval.
type interval struct {
	*form
	world      *world.World
	graph      *sym.Graph
	parameters []sym.Expr
	z          []sym.Expr
	x, u, xEnd []sym.Expr
	path       [][]sym.Expr // the states from x to xEnd, if there are sub-steps
	// h is the interval's length, and moving that for which the vehicle moves: h, or 0 in a wait.
	h, moving sym.Expr
}

// A stage's parameters, which follow z among its kernel's inputs.
const (
	costScaleParameter = iota
	nominalStepParameter
	stepStiffnessParameter
	runningParameter // 0 in a wait, and otherwise 1
	stageParameters
)

func (f *form) newInterval(w *world.World, g *sym.Graph) *interval {
	z := g.Inputs(f.end)
	in := &interval{form: f, graph: g, z: z, x: z[:f.modelStates], h: z[f.step], u: z[f.step+1:]}
	in.world, in.parameters, in.moving = w, g.Inputs(stageParameters), in.h
	if f.hasMovers {
		in.moving = in.h.Mul(in.parameters[runningParameter])
	}
	in.xEnd = f.method.advance(in)
	return in
}

// advance takes one Runge-Kutta step.
func (shooting) advance(in *interval) []sym.Expr {
	if in.world.Traits.Order == 4 {
		return in.rungeKutta(classical, in.x, in.moving)
	}
	return in.rungeKutta(dormandPrince, in.x, in.moving)
}

func (in *interval) rungeKutta(tableau [][]float64, from []sym.Expr, h sym.Expr) (end []sym.Expr) {
	slopes := [][]sym.Expr{in.rates(from)}
	for _, weights := range tableau {
		end = addScaled(from, h, blend(weights, slopes))
		if len(slopes) < len(tableau) {
			slopes = append(slopes, in.rates(end))
		}
	}
	return end
}

// bezier returns the inner Bézier points of the cubic that matches two states, h apart, and their rates.
func (in *interval) bezier(from, to []sym.Expr, h sym.Expr) [][]sym.Expr {
	third := h.Scale(1.0 / 3)
	return [][]sym.Expr{addScaled(from, third, in.rates(from)), addScaled(to, third.Scale(-1), in.rates(to))}
}

func (in *interval) rates(x []sym.Expr) []sym.Expr {
	return in.system.Express(in.graph, dynamics.Rates, x, in.u)
}

var classical = [][]float64{{0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}}

// dormandPrince is the tableau of their fifth-order method (1980): the weights
// of the slopes so far that give each further stage, and at last the result.
var dormandPrince = [][]float64{
	{1.0 / 5},
	{3.0 / 40, 9.0 / 40},
	{44.0 / 45, -56.0 / 15, 32.0 / 9},
	{19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
	{9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
	{35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
}

// blend returns the weighted sum of the slopes. A state that an input drives
// directly has the same slope at every stage, and takes one product.
func blend(weights []float64, slopes [][]sym.Expr) []sym.Expr {
	sum := make([]sym.Expr, len(slopes[0]))
	for i := range sum {
		total, even := 0.0, true
		for j, weight := range weights {
			sum[i] = sum[i].Add(slopes[j][i].Scale(weight))
			total, even = total+weight, even && slopes[j][i] == slopes[0][i]
		}
		if even {
			sum[i] = slopes[0][i].Scale(math.Round(total*1e14) / 1e14)
		}
	}
	return sum
}

func addScaled(from []sym.Expr, scale sym.Expr, by []sym.Expr) []sym.Expr {
	sum := make([]sym.Expr, len(from))
	for i := range sum {
		sum[i] = from[i].Add(scale.Mul(by[i]))
	}
	return sum
}

// next is the following stage's states.
func (in *interval) next() []sym.Expr {
	next := slices.Clone(in.xEnd)
	if in.hasClock {
		next = append(next, in.z[in.clock()].Add(in.h))
	}
	return append(next, in.z[len(next):in.states()]...) // the sums, and a step that is shared
}

// cost is the interval's share of the scenario's cost, with two weak terms that only break ties.
// A spring holds the step near its nominal length: without it, knots slide along the same motion
// at no cost, and the solver wanders with them. And motion for nothing costs a little.
func (shooting) cost(in *interval) sym.Expr {
	stretch := in.h.Sub(in.parameters[nominalStepParameter])
	cost := in.world.RunningCost(in.u, in.ownCost(in.x), in.ownCost(in.xEnd)).Mul(in.h).Add(stretch.Mul(stretch).Mul(in.parameters[stepStiffnessParameter]))
	return cost.Mul(in.parameters[costScaleParameter]).Add(in.restlessness())
}

// ownCost is the model's own cost of a second.
func (in *interval) ownCost(x []sym.Expr) sym.Expr {
	return in.system.Express(in.graph, dynamics.Cost, x, in.u)[0]
}

// calmWeight is the share of a usual interval's cost that it takes to turn by headingPerStep in it,
// or to move throughout it at a limit. Where no heading bears on the velocity, as in a drone, turning
// weighs far more: all that it could gain is to profit from the integrator's error.
const calmWeight, idleTurnWeight = 0.002, 0.5

func (in *interval) restlessness() (sum sym.Expr) {
	share := in.h.Mul(in.parameters[costScaleParameter]).Scale(in.timeWeight)
	turnWeight, steers := idleTurnWeight, in.system.Reads(dynamics.Rates, in.world.Position...)
	for i, state := range in.world.Model.States {
		if state.Heading && steers[i] || len(in.world.Position) == 0 {
			turnWeight = calmWeight
		}
	}
	for i, state := range in.world.Model.States {
		if state.Heading {
			turn := in.rates(in.x)[i].Mul(in.moving).Scale(1 / headingPerStep)
			sum = sum.Add(turn.Mul(turn).Scale(turnWeight))
		} else if in.world.Traits.Moves(i) {
			used := in.x[i].Scale(1 / world.HalfRange(state))
			sum = sum.Add(used.Mul(used).Mul(share).Scale(calmWeight))
		}
	}
	return sum
}

// constraints returns the model's h at the interval's end, and also at its
// start where the input matters; the previous interval covers the rest.
func (in *interval) constraints() []sym.Expr {
	all := in.system.Express(in.graph, dynamics.Constraints, in.xEnd, in.u)
	for _, h := range in.system.Express(in.graph, dynamics.Constraints, in.x, in.u) {
		if slices.ContainsFunc(in.graph.Gradient(h, in.u), func(e sym.Expr) bool { return !e.IsZero() }) {
			all = append(all, h)
		}
	}
	return all
}

// innerConstraints returns the model's h at the inner points. Without them the
// solver would jack-knife a trailer between the knots, to gain time.
func (in *interval) innerConstraints() (all []sym.Expr) {
	for _, point := range in.method.innerPoints(in) {
		all = append(all, in.system.Express(in.graph, dynamics.Constraints, point, in.u)...)
	}
	return all
}

// bulges returns the inner points of each limited state that does not change
// evenly, scaled so that its limits are ±1, and the state of each.
func (in *interval) bulges() (points []sym.Expr, states []int) {
	first, last, inner := in.rates(in.x), in.rates(in.xEnd), in.method.innerPoints(in)
	for i, state := range in.world.Model.States {
		low, high := state.Limits()
		half := (high - low) / 2
		if first[i] == last[i] || half == 0 || math.IsInf(half, 0) {
			continue
		}
		for _, point := range inner {
			points, states = append(points, point[i].Sub(sym.Const(low+half)).Scale(1/half)), append(states, i)
		}
	}
	return points, states
}
