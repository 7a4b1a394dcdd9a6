package avoid

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/nlp"
)

// turnSlope is the derivative by one column of a support function's direction.
type turnSlope struct {
	column    int
	direction geom.Vec
}

// Linearize lists the rows in the order of Evaluate.
func (b *general) Linearize(y, w, gradient []float64) {
	b.Reset()
	b.linearizeCost(w, gradient)
	n, _ := b.planeAt(w)
	if b.obstacle.dual {
		b.obstacle.cones.linearize(&b.Sparse, w, b.firstPlane)
	} else {
		b.linearizeObstacle(w, n)
	}
	for j := range b.pair.Controls {
		b.linearizeBody(y[j*b.pair.Width():], j, w, n)
	}
	if b.obstacle.dual {
		b.linearizeNorm(n)
	}
	if b.body.dual {
		for j := range b.pair.Controls {
			b.linearizeBalance(y[j*b.pair.Width():], j, n)
		}
	}
}

func (b *general) linearizeCost(w, gradient []float64) {
	for i := b.firstMultiplier(); i < len(w); i++ {
		gradient[i] = multiplierCost * w[i]
		b.CurveCost(nlp.Local(i), multiplierCost)
	}
	if !b.hard {
		gradient[0] = b.pair.Penalty.slope(w[0])
		b.CurveCost(nlp.Local(0), b.pair.Penalty.curvature(w[0]))
		b.Slope(nlp.Local(0), 1)
		b.EndRow()
	}
}

func (b *general) planeColumn(i int) int { return nlp.Local(b.firstPlane + i) }

// throughPlane gives the derivatives by the plane's locals of n·point + k·offset.
func (b *general) throughPlane(point geom.Vec, k float64) {
	for i, slope := range b.plane {
		b.Slope(b.planeColumn(i), slope.normal.Dot(point)+k*slope.offset)
	}
	if b.obstacle.dual {
		return
	}
	b.Curve(b.planeColumn(1), b.planeColumn(1), b.chartCurve[0].Dot(point))
	if b.pair.Dim == 3 {
		b.Curve(b.planeColumn(2), b.planeColumn(1), b.chartCurve[1].Dot(point))
		b.Curve(b.planeColumn(2), b.planeColumn(2), b.chartCurve[2].Dot(point))
	}
}

// throughFeature gives the derivatives of n·point by a feature on which the
// point depends at the given rate.
func (b *general) throughFeature(column int, n, rate geom.Vec) {
	b.Slope(column, n.Dot(rate))
	for i, slope := range b.plane {
		if mixed := slope.normal.Dot(rate); mixed != 0 {
			b.Curve(b.planeColumn(i), column, mixed)
		}
	}
}

// throughTurn gives the derivatives of n·R·v by control pose j's matrix.
func (b *general) throughTurn(j int, n, v geom.Vec) {
	for m := range b.pair.turnEntries() {
		b.throughFeature(j*b.pair.Width()+b.pair.Dim+m, n, b.pair.basis(m, v))
	}
}

// subtractCurvature gives the second derivatives of −σ(d) that come from σ's
// own curvature, where d changes as b.turning says.
func (b *general) subtractCurvature(curvature geom.Mat) {
	for i, first := range b.turning {
		bent := curvature.MulVec(first.direction)
		for _, second := range b.turning[:i+1] {
			b.Curve(first.column, second.column, -bent.Dot(second.direction))
		}
	}
}

func (b *general) listPlaneTurning(into geom.Mat) {
	b.turning = b.turning[:0]
	for i, slope := range b.plane {
		b.turning = append(b.turning, turnSlope{b.planeColumn(i), into.TMulVec(slope.normal)})
	}
}

func (b *general) linearizeObstacle(w []float64, n geom.Vec) {
	var first [2]geom.Vec
	first, b.chartCurve = b.chart.derivatives(b.coordinates(w))
	for i := range b.plane[1:] {
		b.plane[1+i].normal = first[i]
	}
	for i := range b.obstacle.rows() {
		point, curvature := b.obstacle.contact(i, n)
		b.throughPlane(b.anchor.Sub(point), 1)
		if b.obstacle.ball != nil {
			b.listPlaneTurning(geom.Identity().R)
			b.subtractCurvature(curvature)
		}
		b.EndRow()
	}
}

func (b *general) linearizeBody(pose []float64, j int, w []float64, n geom.Vec) {
	if b.body.dual {
		b.linearizeRoom(j, n, b.pair.origin(pose))
		for i, g := range b.body.cones.B {
			b.Slope(nlp.Local(b.muLocal(j)+i), -g)
		}
		b.EndRow()
		b.body.cones.linearize(&b.Sparse, w, b.muLocal(j))
		return
	}
	for i := range b.body.rows() {
		point, curvature := b.body.contact(i, b.pair.unturn(pose, n).Scale(-1))
		b.linearizeRoom(j, n, b.pair.turn(pose, point).Add(b.pair.origin(pose)))
		b.throughTurn(j, n, point)
		if b.body.ball != nil {
			b.listPlaneTurning(b.pair.Pose(pose, 0).R)
			for m := range b.pair.turnEntries() {
				b.turning = append(b.turning, turnSlope{j*b.pair.Width() + b.pair.Dim + m, b.pair.basisTransposed(m, n)})
			}
			b.subtractCurvature(curvature)
		}
		b.EndRow()
	}
}

// linearizeRoom starts the row n·(point − anchor) − offset + slack, for a point
// that moves with control pose j.
func (b *general) linearizeRoom(j int, n, point geom.Vec) {
	if !b.hard {
		b.Slope(nlp.Local(0), 1)
	}
	b.throughPlane(point.Sub(b.anchor), -1)
	for axis := range b.pair.Dim {
		b.throughFeature(j*b.pair.Width()+axis, n, axes[axis])
	}
}

func (b *general) linearizeNorm(n geom.Vec) {
	b.throughPlane(n.Scale(-1), 0)
	identity := geom.Identity().R
	b.listPlaneTurning(identity)
	b.subtractCurvature(identity)
	b.EndRow()
}

func (b *general) linearizeBalance(pose []float64, j int, n geom.Vec) {
	for _, axis := range axes[:b.pair.Dim] {
		b.throughPlane(b.pair.turn(pose, axis), 0)
		b.throughTurn(j, n, axis)
		for i, g := range b.body.cones.A {
			b.Slope(nlp.Local(b.muLocal(j)+i), g.Dot(axis))
		}
		b.EndRow()
	}
}
