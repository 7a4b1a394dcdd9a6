package avoid

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/nlp"
)

// general is every formulation, for every pair of shapes.
//
// Its locals are the slack s, if it has one; the plane, as an offset and a
// chart's coordinates or as λ; and one μ for each control pose if the body is
// written by multipliers. Its rows are
//
//	s ≥ 0
//	offset ≥ σ_O(n)                         or  λ ∈ K*, with n = Aᵀλ and offset = bᵀλ
//	n·t − σ_B(−Rᵀn) − offset + s ≥ margin   or  the same with gᵀμ for σ_B, and μ ∈ K̄*
//	‖Aᵀλ‖ ≤ 1, or = 1                       with λ
//	Gᵀμ + Rᵀn = 0                           with μ
type general struct {
	nlp.Sparse
	pair           Pair
	body, obstacle side
	hard           bool // no slack, and ‖Aᵀλ‖ ≤ 1
	chart          chart
	anchor         geom.Vec // the origin of heights
	clearance      float64  // the margin and both roundings

	firstPlane, firstMu int // locals
	plane               []planeSlope
	chartCurve          [3]geom.Vec
	turning             []turnSlope // scratch
}

// planeSlope is the derivative of the plane by one of its locals.
type planeSlope struct {
	normal geom.Vec
	offset float64
}

func (b *general) init(p Pair, form Formulation) {
	b.pair, b.hard, b.chart = p, form == Distance, newChart(p.Normal)
	b.body.init(p.Body, form != Planes, true)
	b.obstacle.init(p.Obstacle, form != Planes, false)
	b.anchor = p.Obstacle.Support(p.Normal).Sub(p.Normal.Scale(b.obstacle.rounding))
	b.clearance = p.Margin + b.body.rounding + b.obstacle.rounding

	b.firstPlane = 1
	if b.hard {
		b.firstPlane = 0
	}
	b.plane = append(b.plane[:0], planeSlope{offset: 1}, planeSlope{}, planeSlope{})[:p.Dim]
	cones := &b.obstacle.cones
	if b.obstacle.dual {
		cones.scaleAbout(b.anchor)
		b.plane = b.plane[:0]
		for i, a := range cones.A {
			b.plane = append(b.plane, planeSlope{a, cones.B[i] - a.Dot(b.anchor)})
		}
	}
	b.firstMu = b.firstPlane + len(b.plane)
}

func (b *general) Size() nlp.Size {
	controls := b.pair.Controls
	size := nlp.Size{
		Locals:       b.firstMu + controls*b.body.multipliers(),
		Inequalities: b.firstPlane + controls*(b.body.rows()+b.body.coneRows()),
	}
	switch {
	case !b.obstacle.dual:
		size.Inequalities += b.obstacle.rows()
	case b.hard:
		size.Inequalities += b.obstacle.coneRows() + 1
	default:
		size.Inequalities += b.obstacle.coneRows()
		size.Equalities++
	}
	if b.body.dual {
		size.Equalities += controls * b.pair.Dim
	}
	return size
}

func (b *general) Start(y, w, multipliers []float64) {
	n := b.pair.Normal
	offset, slack := b.pair.startPlane(y)
	if !b.hard {
		w[0] = slack
		if slack == 0 {
			multipliers[0] = b.pair.Penalty.Linear
		}
	}
	if b.obstacle.dual {
		copy(w[b.firstPlane:], geom.Multiplier(b.obstacle.shape, n))
	} else {
		w[b.firstPlane] = offset
	}
	if !b.body.dual {
		return
	}
	for j := range b.pair.Controls {
		d := b.pair.unturn(y[j*b.pair.Width():], n).Scale(-1)
		copy(b.mu(w, j), geom.Multiplier(b.body.shape, d))
		if j == 0 {
			b.body.cones.scaleAbout(b.body.shape.Support(d))
		}
	}
}

func (b *general) muLocal(j int) int { return b.firstMu + j*b.body.multipliers() }

func (b *general) mu(w []float64, j int) []float64 { return w[b.muLocal(j):b.muLocal(j+1)] }

// coordinates are the chart's.
func (b *general) coordinates(w []float64) (east, north float64) {
	if b.pair.Dim == 3 {
		north = w[b.firstPlane+2]
	}
	return w[b.firstPlane+1], north
}

// planeAt returns the normal, and the offset from the anchor.
func (b *general) planeAt(w []float64) (n geom.Vec, offset float64) {
	if !b.obstacle.dual {
		return b.chart.at(b.coordinates(w)), w[b.firstPlane]
	}
	for i, slope := range b.plane {
		n, offset = n.Add(slope.normal.Scale(w[b.firstPlane+i])), offset+slope.offset*w[b.firstPlane+i]
	}
	return n, offset
}

func (b *general) Direction(w []float64) geom.Vec {
	if n, _ := b.planeAt(w); n.Norm() > 1e-9 {
		return n.Unit()
	}
	return b.pair.Normal
}

func (b *general) Slack(w []float64) float64 {
	if b.hard {
		return 0
	}
	return w[0]
}

// firstMultiplier is the first local that is a λ or a μ; the rest are too.
func (b *general) firstMultiplier() int {
	if b.obstacle.dual {
		return b.firstPlane
	}
	return b.firstMu
}

func (b *general) Evaluate(y, w, rows []float64) float64 {
	n, offset := b.planeAt(w)
	slack := b.Slack(w)
	if !b.hard {
		rows[0], rows = slack, rows[1:]
	}
	if b.obstacle.dual {
		rows = b.obstacle.cones.evaluate(w[b.firstPlane:], rows)
	} else {
		for i := range b.obstacle.rows() {
			rows[0], rows = offset+n.Dot(b.anchor)-b.obstacle.height(i, n), rows[1:]
		}
	}
	var balances [maxControls]geom.Vec
	for j := range b.pair.Controls {
		pose := y[j*b.pair.Width():]
		room, d := n.Dot(b.pair.origin(pose).Sub(b.anchor))-offset+slack-b.clearance, b.pair.unturn(pose, n).Scale(-1)
		if b.body.dual {
			direction, height := b.body.cones.combine(b.mu(w, j))
			rows[0], balances[j] = room-height, direction.Sub(d)
			rows = b.body.cones.evaluate(b.mu(w, j), rows[1:])
			continue
		}
		for i := range b.body.rows() {
			rows[0], rows = room-b.body.height(i, d), rows[1:]
		}
	}
	if b.obstacle.dual {
		rows[0], rows = (1-n.Dot(n))/2, rows[1:]
	}
	if b.body.dual {
		for j, balance := range balances[:b.pair.Controls] {
			all := entries(balance)
			copy(rows[j*b.pair.Dim:], all[:b.pair.Dim])
		}
	}
	cost := b.pair.Penalty.cost(slack)
	for _, v := range w[b.firstMultiplier():] {
		cost += multiplierCost * v * v / 2
	}
	return cost
}
