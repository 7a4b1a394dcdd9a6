package avoid

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/nlp"
)

// Region keeps the last control pose's position inside a ball. Its one row,
// (r² − distance²) / 2r, is in metres near the surface.
type Region struct {
	nlp.Sparse
	Layout
	Center geom.Vec
	Radius float64
	Free   [3]bool // axes along which the ball is drawn out to a cylinder
}

func (b *Region) offset(y []float64) geom.Vec {
	offset := entries(b.Pose(y, b.Controls-1).T.Sub(b.Center))
	for axis, free := range b.Free {
		if free {
			offset[axis] = 0
		}
	}
	return vec(offset[:])
}

// Size implements nlp.Rows.
func (b *Region) Size() nlp.Size { return nlp.Size{Inequalities: 1} }

// Evaluate implements nlp.Rows.
func (b *Region) Evaluate(y, _, rows []float64) float64 {
	offset := b.offset(y)
	rows[0] = (b.Radius - offset.Dot(offset)/b.Radius) / 2
	return 0
}

// Linearize implements nlp.Rows.
func (b *Region) Linearize(y, _, _ []float64) {
	b.Reset()
	offset := entries(b.offset(y))
	for axis := range b.Dim {
		if b.Free[axis] {
			continue
		}
		column := (b.Controls-1)*b.Width() + axis
		b.Slope(column, -offset[axis]/b.Radius)
		b.Curve(column, column, -1/b.Radius)
	}
	b.EndRow()
}
