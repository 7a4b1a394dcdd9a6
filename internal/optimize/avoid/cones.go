package avoid

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/nlp"
)

// cones is a set's conic form, and the rows λ ∈ K* of its multipliers: λᵢ ≥ 0
// in an orthant, and s ≥ ‖z‖q for a p-order cone (Remark 1).
type cones struct {
	geom.Conic
	rows int
	// scale is the length that one unit of each multiplier can cost, so that
	// these rows are in metres like the others.
	scale              []float64
	gradient, diagonal []float64 // scratch
}

const (
	// Rounding the dual cone's apex costs about this much clearance, in metres.
	apexSmoothing = 2e-4
	// A flat set's opposing rows let their multipliers grow together for
	// free. This small quadratic cost keeps them finite.
	multiplierCost = 1e-4
)

func (c *cones) init(conic geom.Conic) {
	n := len(conic.A)
	c.Conic, c.rows = conic, 0
	c.scale, c.gradient, c.diagonal = resized(c.scale, n), resized(c.gradient, n), resized(c.diagonal, n)
	for _, cone := range c.Cones {
		if cone.P == 0 {
			c.rows += cone.Size
		} else {
			c.rows++
		}
	}
}

func resized[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

// scaleAbout sets the rows' scales from a point on the set's surface.
func (c *cones) scaleAbout(point geom.Vec) {
	for i, a := range c.A {
		c.scale[i] = math.Abs(c.B[i]-a.Dot(point)) + a.Norm()/4
	}
}

func (c *cones) norm(cone geom.Cone, first int) smoothNorm {
	return smoothNorm{dualExponent(cone.P), apexSmoothing / c.scale[first]}
}

// evaluate writes the rows, and returns the rows after them.
func (c *cones) evaluate(lambda, rows []float64) []float64 {
	first := 0
	for _, cone := range c.Cones {
		own := lambda[first : first+cone.Size]
		if cone.P == 0 {
			for i, v := range own {
				rows[i] = c.scale[first+i] * v
			}
			rows = rows[cone.Size:]
		} else {
			rows[0], rows = c.scale[first]*(own[0]-c.norm(cone, first).value(own[1:])), rows[1:]
		}
		first += cone.Size
	}
	return rows
}

// linearize adds the rows, for multipliers that start at the given local.
func (c *cones) linearize(out *nlp.Sparse, w []float64, local int) {
	first := 0
	for _, cone := range c.Cones {
		if cone.P == 0 {
			for i := first; i < first+cone.Size; i++ {
				out.Slope(nlp.Local(local+i), c.scale[i])
				out.EndRow()
			}
		} else {
			c.linearizeNorm(out, cone, first, w, local+first)
		}
		first += cone.Size
	}
}

func (c *cones) linearizeNorm(out *nlp.Sparse, cone geom.Cone, first int, w []float64, head int) {
	scale, tail := c.scale[first], w[head+1:head+cone.Size]
	outer := c.norm(cone, first).derivatives(tail, c.gradient, c.diagonal)
	out.Slope(nlp.Local(head), scale)
	for i := range tail {
		column := nlp.Local(head + 1 + i)
		out.Slope(column, -scale*c.gradient[i])
		out.Curve(column, column, -scale*c.diagonal[i])
		for j := range i + 1 {
			out.Curve(column, nlp.Local(head+1+j), -scale*outer*c.gradient[i]*c.gradient[j])
		}
	}
	out.EndRow()
}

// combine returns Aᵀλ and bᵀλ.
func (c *cones) combine(lambda []float64) (direction geom.Vec, height float64) {
	for i, a := range c.A {
		direction, height = direction.Add(a.Scale(lambda[i])), height+c.B[i]*lambda[i]
	}
	return direction, height
}
