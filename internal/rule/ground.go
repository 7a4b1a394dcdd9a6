package rule

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
)

// groundCost is the cost of a metre where that depends on the place.
type groundCost struct{}

func newGroundCost(w *world.World) Rule {
	if !w.HasGroundCost() {
		return nil
	}
	return groundCost{}
}

func (groundCost) Guide(p *search.Problem) {
	ground, perSecond := p.World.Ground(), p.World.SecondWeight()
	p.Ground, ground.Finder = ground.Layout, p.Finder()
	p.Prices.Rules = append(p.Prices.Rules, func(v *path.Vehicle, from motion.Pose, m motion.Move) (_, toll float64) {
		chords(v, from, m, &ground.Box, func(from, to geom.Vec) bool {
			toll += ground.Cost(from, to)
			return true
		})
		return 0, toll / perSecond
	})
}

const (
	// The solver needs slopes, so it sees the cost as a cubic B-spline on a lattice. That is this many times the
	// program's Reach apart: so fine that the edges stay sharp, and so coarse that the samples of an interval miss none.
	latticeShare  = 0.5
	groundSamples = 3
	// Each sample has its place, the value, the gradient and the Hessian's upper half.
	seriesLength = 3 + 1 + 3 + 6
)

// smoothGround is the Reviser and the Lookup of one program.
type smoothGround struct {
	ground    *world.Ground
	evaluator *dynamics.Evaluator
	spacing   float64
	lattice   map[[3]int]float64
	cells     map[[3]int]*[64]float64 // the lattice's values round each of its cells; nil if all are 0
}

func (groundCost) Load(b *ocp.Builder) ocp.Reviser {
	w := b.World()
	return &smoothGround{w.Ground(), w.System.Evaluator(), latticeShare * b.Near(), map[[3]int]float64{}, map[[3]int]*[64]float64{}}
}

// Revise charges the intervals that have come near a cost.
func (g *smoothGround) Revise(b *ocp.Builder) bool {
	for k := range b.Intervals() {
		if g.ground.Charges(b.Hull(k).Grow(b.Near()+2*g.spacing, b.World().Dim)) {
			b.Charge(k, 0, groundCost{}, g)
		}
	}
	return false
}

// Parameters implements ocp.Lookup, with a Taylor series about each sample of the interval's chord.
func (g *smoothGround) Parameters(b *ocp.Builder, k int, into []float64) {
	w := b.World()
	from, to := w.Place(g.evaluator, b.State(k)), w.Place(g.evaluator, b.End(k))
	into[0] = speedRounding * usualSpeed(b)
	for i := range groundSamples {
		g.series(from.Add(to.Sub(from).Scale((float64(i)+0.5)/groundSamples)), w.Dim, into[1+i*seriesLength:][:seriesLength])
	}
}

// orders has, for the value and each derivative of a series, its order along each axis.
var orders = [...][3]int{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 0}, {1, 1, 0}, {1, 0, 1}, {0, 2, 0}, {0, 1, 1}, {0, 0, 2}}

func (g *smoothGround) series(at geom.Vec, dim int, into []float64) {
	clear(into)
	into[0], into[1], into[2] = at.X, at.Y, at.Z
	var cell [3]int
	weights, layers := [3][3][4]float64{2: {{1}}}, 1
	for axis := range dim {
		place := into[axis] / g.spacing
		if !(math.Abs(place) < 1<<52) {
			return
		}
		cell[axis], weights[axis] = int(math.Floor(place)), bSpline(place-math.Floor(place), g.spacing)
	}
	if dim == 3 {
		layers = 4
	}
	values := g.around(cell, layers)
	for n := 0; values != nil && n < len(orders); n++ {
		x, y, z := &weights[0][orders[n][0]], &weights[1][orders[n][1]], &weights[2][orders[n][2]]
		for row := range 4 * layers {
			v := values[4*row:]
			into[3+n] += (x[0]*v[0] + x[1]*v[1] + x[2]*v[2] + x[3]*v[3]) * y[row%4] * z[row/4]
		}
	}
}

// bSpline returns the weights of four lattice points, and their first and second derivatives, at a share between the middle two.
func bSpline(t, spacing float64) [3][4]float64 {
	s, h, hh := 1-t, 2*spacing, spacing*spacing
	return [3][4]float64{
		{s * s * s / 6, (3*t*t*t - 6*t*t + 4) / 6, (3*s*s*s - 6*s*s + 4) / 6, t * t * t / 6},
		{-s * s / h, (3*t*t - 4*t) / h, (4*s - 3*s*s) / h, t * t / h},
		{s / hh, (3*t - 2) / hh, (3*s - 2) / hh, t / hh},
	}
}

func (g *smoothGround) around(cell [3]int, layers int) *[64]float64 {
	values, known := g.cells[cell]
	if known {
		return values
	}
	for i := range 16 * layers {
		point := [3]int{cell[0] - 1 + i%4, cell[1] - 1 + i/4%4, 0}
		if layers > 1 {
			point[2] = cell[2] - 1 + i/16
		}
		value, known := g.lattice[point]
		if !known {
			value = g.ground.Mean(geom.Vec{X: float64(point[0]), Y: float64(point[1]), Z: float64(point[2])}.Scale(g.spacing), g.spacing)
			g.lattice[point] = value
		}
		if value != 0 && values == nil {
			values = new([64]float64)
		}
		if value != 0 {
			values[i] = value
		}
	}
	g.cells[cell] = values
	return values
}

// Parameters implements ocp.Function.
func (groundCost) Parameters() int { return 1 + groundSamples*seriesLength }

// Express implements ocp.Function: the length of the chord, times the mean of its samples.
func (groundCost) Express(in ocp.Interval, p []sym.Expr) []sym.Expr {
	states, dim := in.States(), in.World().Dim
	from, to := in.Model(dynamics.Poses, states[0]), in.Model(dynamics.Poses, states[len(states)-1])
	chord := make([]sym.Expr, dim)
	for axis := range chord {
		chord[axis] = to[axis].Sub(from[axis])
	}
	var sum sym.Expr
	for i := range groundSamples {
		series := p[1+i*seriesLength:]
		for n, order := range orders {
			term := series[3+n]
			for axis, power := range order {
				for j := 1; j <= power && axis < dim; j++ {
					term = term.Mul(from[axis].Add(chord[axis].Scale((float64(i) + 0.5) / groundSamples)).Sub(series[axis])).Scale(1 / float64(j))
				}
			}
			if dim == 3 || order[2] == 0 {
				sum = sum.Add(term)
			}
		}
	}
	rounding := p[0].Mul(in.Seconds())
	return []sym.Expr{dot(chord, chord).Add(rounding.Mul(rounding)).Apply(sym.OpSqrt).Sub(rounding).Mul(sum).Scale(1.0 / groundSamples)}
}
