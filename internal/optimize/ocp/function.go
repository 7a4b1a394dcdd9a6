package ocp

import (
	"slices"

	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/world"
)

// Function is a smooth function of one interval, in symbols. It is compiled when it is first used, and
// then serves every scene with that vehicle. So it must be comparable, and all numbers that belong to a
// scene must come as parameters.
type Function interface {
	// Parameters is how many it takes.
	Parameters() int
	Express(in Interval, parameters []sym.Expr) []sym.Expr
}

// Lookup gives a Function its parameters. It is asked at each evaluation, so it can hand over the
// Taylor series about the iterate of something that symbols cannot say, such as a table.
type Lookup interface {
	Parameters(b *Builder, k int, into []float64)
}

// Fixed is the Lookup of parameters that do not change.
type Fixed []float64

// Parameters implements Lookup.
func (f Fixed) Parameters(_ *Builder, _ int, into []float64) { copy(into, f) }

// Interval is what a Function may read.
type Interval struct{ *interval }

// World is one with the program's vehicle. Nothing else in it may be used.
func (in Interval) World() *world.World { return in.world }

// Input is the model's, which holds throughout.
func (in Interval) Input() []sym.Expr { return in.u }

// Seconds is the interval's length.
func (in Interval) Seconds() sym.Expr { return in.h }

// States returns the control points of the states' curve, from the first knot to the last. A convex
// set that holds them holds the whole curve. The published scheme has the two knots alone.
func (in Interval) States() [][]sym.Expr {
	return slices.Concat([][]sym.Expr{in.x}, in.method.innerPoints(in.interval), [][]sym.Expr{in.xEnd})
}

// Model returns one of the model's functions at a state, with the interval's input.
func (in Interval) Model(f dynamics.Function, x []sym.Expr) []sym.Expr {
	return in.system.Express(in.graph, f, x, in.u)
}

// Integral sums a function of the state over the interval, as the scheme does its own cost.
func (in Interval) Integral(perSecond func(x []sym.Expr) sym.Expr) sym.Expr {
	return in.method.integral(in.interval, perSecond)
}

// PointWay returns the control points of the way of a point of the first body, given in that body's frame.
func (in Interval) PointWay(point []sym.Expr) [4][]sym.Expr {
	apply := func(pose []sym.Expr) []sym.Expr {
		at := pose[:3]
		for axis, coordinate := range point[:in.world.Dim] {
			at = addScaled(at, coordinate, pose[3+3*axis:][:3])
		}
		return at
	}
	ends := in.tangents(0)
	first, last := apply(ends[0].pose), apply(ends[1].pose)
	return [4][]sym.Expr{first, addScaled(first, sym.Const(1.0/3), apply(ends[0].change)), addScaled(last, sym.Const(-1.0/3), apply(ends[1].change)), last}
}

// tangent is a flattened pose at a knot, with its rate times the interval's length.
type tangent struct{ pose, change []sym.Expr }

// tangents returns a body's at both knots.
func (in *interval) tangents(body int) (ends [2]tangent) {
	if s, isStiff := in.method.(substepping); isStiff {
		return s.tangents(in, body)
	}
	for i, x := range [2][]sym.Expr{in.x, in.xEnd} {
		ends[i] = tangent{in.ofBody(dynamics.Poses, x, body), addScaled(make([]sym.Expr, dynamics.PoseSize), in.moving, in.ofBody(dynamics.PoseRates, x, body))}
	}
	return ends
}

// ofBody returns one body's part of the poses, or of their rates.
func (in *interval) ofBody(f dynamics.Function, x []sym.Expr, body int) []sym.Expr {
	return in.system.Express(in.graph, f, x, in.u)[body*dynamics.PoseSize:][:dynamics.PoseSize]
}

// controlPoses returns those of the cubic between two tangents, as features.
func controlPoses(layout avoid.Layout, ends [2]tangent) (features []sym.Expr) {
	first, last := ends[0], ends[1]
	controls := [][]sym.Expr{first.pose, addScaled(first.pose, sym.Const(1.0/3), first.change), addScaled(last.pose, sym.Const(-1.0/3), last.change), last.pose}
	for _, pose := range controls[:layout.Controls] {
		features = append(features, pose[:layout.Dim]...)
		features = append(features, pose[3:3+layout.Width()-layout.Dim]...)
	}
	return features
}
