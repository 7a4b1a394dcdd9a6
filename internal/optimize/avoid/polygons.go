package avoid

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

// polygons is the Planes formulation for two polygons, where a planner spends
// most of its time. It has the locals and rows that general would have.
//
// At one control pose (t, cos, sin), vertex v's row is linear in the three
// numbers φ = (n·t, Rᵀn), with coefficients (1, v.X, v.Y). So the vertices are
// summed in that small space, and the chain rule is applied once to the sum.
type polygons struct {
	pair           Pair
	body, obstacle []geom.Vec
	chart          chart
	anchor         geom.Vec // the origin of heights
	clearance      float64  // the margin and both roundings

	slackCurvature float64 // of the cost
	nx, ny         float64
	turn, bend     float64                                    // n′ = turn·n⊥ and n″ = bend·n′ − turn²·n
	controls       [maxControls]struct{ value, slope triple } // φ and its derivative by the angle
}

const maxControls = 4

type triple struct{ h, x, y float64 }

func (a triple) dot(b triple) float64 { return a.h*b.h + a.x*b.x + a.y*b.y }

// The locals.
const (
	slackLocal = iota
	offsetLocal
	angleLocal
	polygonLocals
)

func (b *polygons) init(p Pair, body, obstacle *geom.Polytope) {
	*b = polygons{
		pair: p, body: body.Vertices(), obstacle: obstacle.Vertices(), chart: newChart(p.Normal),
		anchor:    obstacle.Support(p.Normal).Sub(p.Normal.Scale(obstacle.Radius())),
		clearance: p.Margin + body.Radius() + obstacle.Radius(),
	}
}

func (b *polygons) Size() nlp.Size {
	return nlp.Size{Locals: polygonLocals, Inequalities: 1 + len(b.obstacle) + b.pair.Controls*len(b.body)}
}

func (b *polygons) Start(y, w, multipliers []float64) {
	w[offsetLocal], w[slackLocal] = b.pair.startPlane(y)
	if w[slackLocal] == 0 {
		multipliers[0] = b.pair.Penalty.Linear
	}
}

func (b *polygons) Direction(w []float64) geom.Vec { return b.chart.at(w[angleLocal], 0) }

func (b *polygons) Slack(w []float64) float64 { return w[slackLocal] }

func (b *polygons) Evaluate(y, w, rows []float64) float64 {
	slack, offset, angle := w[slackLocal], w[offsetLocal], w[angleLocal]
	k, pole := 1/(1+angle*angle/4), b.chart.pole
	nx, ny := k*(2*pole.X-angle*pole.Y)-pole.X, k*(2*pole.Y+angle*pole.X)-pole.Y
	b.nx, b.ny, b.turn, b.bend = nx, ny, k, -angle*k/2

	rows[0], rows = slack, rows[1:]
	for i, v := range b.obstacle {
		rows[i] = offset - nx*(v.X-b.anchor.X) - ny*(v.Y-b.anchor.Y)
	}
	rows = rows[len(b.obstacle):]
	for j := range b.pair.Controls {
		pose, c := (*[4]float64)(y[4*j:]), &b.controls[j]
		tx, ty := pose[0]-b.anchor.X, pose[1]-b.anchor.Y
		phi := triple{nx*tx + ny*ty, nx*pose[2] + ny*pose[3], ny*pose[2] - nx*pose[3]}
		c.value, c.slope = phi, triple{k * (nx*ty - ny*tx), -k * phi.y, k * phi.x}
		phi.h += slack - offset - b.clearance
		rows = b.spread(phi, rows)
	}
	return b.pair.Penalty.cost(slack)
}

// spread writes each body vertex's combination of φ, and returns the rows after them.
func (b *polygons) spread(phi triple, rows []float64) []float64 {
	body, own := b.body, rows[:len(b.body)]
	for i := range body {
		own[i] = phi.h + body[i].X*phi.x + body[i].Y*phi.y
	}
	return rows[len(own):]
}

// gather is the transpose of spread.
func gather(vertices []geom.Vec, weights []float64) (sum triple) {
	weights = weights[:len(vertices)]
	for i, weight := range weights {
		sum = triple{sum.h + weight, sum.x + weight*vertices[i].X, sum.y + weight*vertices[i].Y}
	}
	return sum
}

// addLifted adds to out the derivative of r·φ by a control pose, for the normal (nx, ny).
func addLifted(out []float64, nx, ny float64, r triple) {
	pose := (*[4]float64)(out)
	pose[0] += nx * r.h
	pose[1] += ny * r.h
	pose[2] += nx*r.x + ny*r.y
	pose[3] += ny*r.x - nx*r.y
}

func (b *polygons) Linearize(_, w, gradient []float64) {
	gradient[slackLocal], b.slackCurvature = b.pair.Penalty.slope(w[slackLocal]), b.pair.Penalty.curvature(w[slackLocal])
}

// along is the derivative by the angle of an obstacle vertex's height.
func (b *polygons) along(v *geom.Vec) float64 {
	return b.turn * (b.nx*(v.Y-b.anchor.Y) - b.ny*(v.X-b.anchor.X))
}

func (b *polygons) Apply(dy, dw, out []float64) {
	slack, offset, angle, nx, ny := dw[slackLocal], dw[offsetLocal], dw[angleLocal], b.nx, b.ny
	out[0], out = slack, out[1:]
	for i := range b.obstacle {
		out[i] = offset - angle*b.along(&b.obstacle[i])
	}
	out = out[len(b.obstacle):]
	for j := range b.pair.Controls {
		pose, slope := (*[4]float64)(dy[4*j:]), b.controls[j].slope
		out = b.spread(triple{
			nx*pose[0] + ny*pose[1] + angle*slope.h + slack - offset,
			nx*pose[2] + ny*pose[3] + angle*slope.x,
			ny*pose[2] - nx*pose[3] + angle*slope.y,
		}, out)
	}
}

func (b *polygons) SubtractTransposed(t, gy, gw []float64) {
	slack, offset, angle := t[0], 0.0, 0.0
	for i, weight := range t[1 : 1+len(b.obstacle)] {
		offset, angle = offset+weight, angle-weight*b.along(&b.obstacle[i])
	}
	t = t[1+len(b.obstacle):]
	for j := range b.pair.Controls {
		sum := gather(b.body, t[j*len(b.body):])
		slack, offset, angle = slack+sum.h, offset-sum.h, angle+sum.dot(b.controls[j].slope)
		addLifted(gy[4*j:], -b.nx, -b.ny, sum)
	}
	gw[slackLocal] -= slack
	gw[offsetLocal] -= offset
	gw[angleLocal] -= angle
}

func (b *polygons) AddHessian(costWeight float64, multipliers, stiffness []float64, h *nlp.Hessian) {
	ww := (*[polygonLocals * polygonLocals]float64)(h.WW)
	const ss, os, oo, as, ao, aa = 0, 3, 4, 6, 7, 8
	ww[ss] += stiffness[0] + costWeight*b.slackCurvature
	for i := range b.obstacle {
		v := &b.obstacle[i]
		along, height, stiff := b.along(v), b.nx*(v.X-b.anchor.X)+b.ny*(v.Y-b.anchor.Y), stiffness[1+i]
		ww[oo] += stiff
		ww[ao] -= stiff * along
		ww[aa] += stiff*along*along + multipliers[1+i]*(b.bend*along-b.turn*b.turn*height)
	}
	for j := range b.pair.Controls {
		first, c := 1+len(b.obstacle)+j*len(b.body), &b.controls[j]
		pull := gather(b.body, multipliers[first:])
		m, xx, xy, yy := moments(b.body, stiffness[first:])
		turned := triple{m.dot(c.slope), triple{m.x, xx, xy}.dot(c.slope), triple{m.y, xy, yy}.dot(c.slope)}
		ww[ss] += m.h
		ww[os] -= m.h
		ww[oo] += m.h
		ww[as] += turned.h
		ww[ao] -= turned.h
		ww[aa] += turned.dot(c.slope) - b.bend*pull.dot(c.slope) + b.turn*b.turn*pull.dot(c.value)

		// The angle turns the normal, and so Rᵀn too, by a right angle.
		turned.x, turned.y = turned.x-b.turn*pull.y, turned.y+b.turn*pull.x
		angleRow := (*[4]float64)(h.WY.Data[angleLocal*h.WY.Stride+4*j:])
		addLifted(angleRow[:], b.nx, b.ny, turned)
		angleRow[0] += b.turn * b.ny * pull.h
		angleRow[1] -= b.turn * b.nx * pull.h
		b.addStiffness(4*j, m, xx, xy, yy, h)
	}
}

// moments returns the matrix Σ weight·(1, v)·(1, v)ᵀ: its first row, and then the rest.
func moments(vertices []geom.Vec, weights []float64) (first triple, xx, xy, yy float64) {
	var sum, sx, sy float64
	for i, weight := range weights[:len(vertices)] {
		vx, vy := vertices[i].X, vertices[i].Y
		wx, wy := weight*vx, weight*vy
		sum, sx, sy, xx, xy, yy = sum+weight, sx+wx, sy+wy, xx+wx*vx, xy+wx*vy, yy+wy*vy
	}
	return triple{sum, sx, sy}, xx, xy, yy
}

// addStiffness lifts the moments to the control pose whose features begin at a column.
func (b *polygons) addStiffness(column int, first triple, xx, xy, yy float64, h *nlp.Hessian) {
	row := func(m *simd.Matrix, i int) *[4]float64 { return (*[4]float64)(m.Data[i*m.Stride+column:]) }
	add := func(r *[4]float64, a, b, c, d float64) { r[0], r[1], r[2], r[3] = r[0]+a, r[1]+b, r[2]+c, r[3]+d }
	nx, ny := b.nx, b.ny
	x, y, cos, sin := nx*first.h, ny*first.h, nx*first.x+ny*first.y, ny*first.x-nx*first.y
	add(row(&h.WY, slackLocal), x, y, cos, sin)
	add(row(&h.WY, offsetLocal), -x, -y, -cos, -sin)
	add(row(&h.YY, column), nx*x, nx*y, nx*cos, nx*sin)
	add(row(&h.YY, column+1), nx*y, ny*y, ny*cos, ny*sin)
	mixed := nx*ny*(xx-yy) + (ny*ny-nx*nx)*xy
	add(row(&h.YY, column+2), nx*cos, ny*cos, nx*nx*xx+2*nx*ny*xy+ny*ny*yy, mixed)
	add(row(&h.YY, column+3), nx*sin, ny*sin, mixed, ny*ny*xx-2*nx*ny*xy+nx*nx*yy)
}
