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
	// h is the interval's length, and moving that for which the vehicle moves: h, or 0 in a wait.
	h, moving sym.Expr
}

// A stage's parameters, which follow z among its kernel's inputs.
const (
	costScaleParameter = iota
	nominalStepParameter
	stepStiffnessParameter
	speedRoundingParameter
	runningParameter // 0 in a wait, and otherwise 1
	stageParameters
)

func (f *form) newInterval(w *world.World, g *sym.Graph) *interval {
	z := g.Inputs(f.end)
	in := &interval{form: f, graph: g, z: z, x: z[:f.modelStates], h: z[f.step], u: z[f.step+1:]}
	if in.world, in.parameters, in.moving = w, g.Inputs(stageParameters), in.h; f.hasMovers {
		in.moving = in.h.Mul(in.parameters[runningParameter])
	}
	k1 := in.rates(in.x)
	if f.published {
		in.xEnd = addScaled(in.x, in.h, k1)
		return in
	}
	method := dormandPrince
	if w.Traits.Order == 4 {
		method = classical
	}
	slopes := [][]sym.Expr{k1}
	for _, weights := range method {
		in.xEnd = addScaled(in.x, in.moving, blend(weights, slopes))
		if len(slopes) < len(method) {
			slopes = append(slopes, in.rates(in.xEnd))
		}
	}
	return in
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
	if in.published {
		next = append(next, in.h)
	}
	return next
}

// cost is the interval's share of the scenario's cost, with two weak terms that only break ties.
// A spring holds the step near its nominal length: without it, knots slide along the same motion
// at no cost, and the solver wanders with them. And motion for nothing costs a little.
func (in *interval) cost() sym.Expr {
	nominal := in.parameters[nominalStepParameter]
	own := func(x []sym.Expr) sym.Expr {
		return in.system.Express(in.graph, dynamics.Cost, x, in.u)[0].Add(in.world.TravelRate(in.graph, x, in.u, in.parameters[speedRoundingParameter]))
	}
	if in.published { // the paper's (18): the effort does not scale with the step
		effort := in.world.RunningCost(in.u, own(in.x), own(in.x)).Sub(sym.Const(in.timeWeight))
		return in.h.Scale(in.timeWeight).Add(effort.Mul(nominal)).Mul(in.parameters[costScaleParameter])
	}
	stretch := in.h.Sub(nominal)
	cost := in.world.RunningCost(in.u, own(in.x), own(in.xEnd)).Mul(in.h).Add(stretch.Mul(stretch).Mul(in.parameters[stepStiffnessParameter]))
	return cost.Mul(in.parameters[costScaleParameter]).Add(in.restlessness())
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

// innerPoints returns the inner Bézier points of the cubic that matches the states and their
// rates at both knots. A convex set that holds them and the knots holds the whole cubic.
func (in *interval) innerPoints() [2][]sym.Expr {
	third := in.moving.Scale(1.0 / 3)
	return [2][]sym.Expr{addScaled(in.x, third, in.rates(in.x)), addScaled(in.xEnd, third.Scale(-1), in.rates(in.xEnd))}
}

// innerConstraints returns the model's h at the inner points. Without them the
// solver would jack-knife a trailer between the knots, to gain time.
func (in *interval) innerConstraints() (all []sym.Expr) {
	if in.published {
		return nil
	}
	for _, point := range in.innerPoints() {
		all = append(all, in.system.Express(in.graph, dynamics.Constraints, point, in.u)...)
	}
	return all
}

// bulges returns the inner points of each limited state that does not change
// evenly, scaled so that its limits are ±1, and the state of each.
func (in *interval) bulges() (points []sym.Expr, states []int) {
	if in.published {
		return nil, nil
	}
	first, last, inner := in.rates(in.x), in.rates(in.xEnd), in.innerPoints()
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

// features returns a body's control poses, in a moving obstacle's frame if its
// motion's parameters are given.
func (in *interval) features(body int, motion []sym.Expr) []sym.Expr {
	at := func(x []sym.Expr) (pose, change []sym.Expr) {
		own := func(f dynamics.Function) []sym.Expr {
			return in.system.Express(in.graph, f, x, in.u)[body*dynamics.PoseSize:][:dynamics.PoseSize]
		}
		return own(dynamics.Poses), addScaled(make([]sym.Expr, dynamics.PoseSize), in.moving, own(dynamics.PoseRates))
	}
	first, firstChange := at(in.x)
	last, lastChange := at(in.xEnd)
	if motion != nil {
		from, to := placeAt(motion, in.z[in.clock()]), placeAt(motion[motionParameters/2:], in.z[in.clock()].Add(in.h))
		travel := addScaled(to, sym.Const(-1), from)
		first, firstChange = seenFrom(from, travel, first, firstChange)
		last, lastChange = seenFrom(to, travel, last, lastChange)
	}
	controls := [][]sym.Expr{first, addScaled(first, sym.Const(1.0/3), firstChange), addScaled(last, sym.Const(-1.0/3), lastChange), last}
	layout := in.layouts[body]
	var features []sym.Expr
	for _, pose := range controls[:layout.Controls] {
		features = append(features, pose[:layout.Dim]...)
		features = append(features, pose[3:3+layout.Width()-layout.Dim]...)
	}
	return features
}
