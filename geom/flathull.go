package geom

import (
	"cmp"
	"slices"
)

// flatHull returns the extreme points of a set that lies in a plane spanned by
// the orthonormal u and v, in the order that turns from u to v. It is Andrew's
// monotone chain.
func flatHull(points []Vec, u, v Vec, tolerance float64) []Vec {
	type projected struct {
		x, y  float64
		index int
	}
	sorted := make([]projected, len(points))
	for i, p := range points {
		d := p.Sub(points[0])
		sorted[i] = projected{d.Dot(u), d.Dot(v), i}
	}
	slices.SortFunc(sorted, func(a, b projected) int {
		return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y))
	})
	hull := make([]Vec, 0, min(len(points), 8))
	chain := make([]projected, 0, 8)
	for range 2 { // the lower chain, then the upper
		chain = chain[:0]
		for _, c := range sorted {
			for ; len(chain) >= 2; chain = chain[:len(chain)-1] {
				a, b := chain[len(chain)-2], chain[len(chain)-1]
				if (b.x-a.x)*(c.y-b.y) > (b.y-a.y)*(c.x-b.x) {
					break
				}
			}
			chain = append(chain, c)
		}
		for _, c := range chain[:max(len(chain)-1, 1)] {
			hull = append(hull, points[c.index])
		}
		slices.Reverse(sorted)
	}
	return dropFlatCorners(hull, tolerance)
}

// dropFlatCorners removes, in place, the corners of a convex ring that lie
// within tolerance of the segment between their neighbours. It adds up what each
// side has lost, or a fine arc would wear away one corner after another.
func dropFlatCorners(ring []Vec, tolerance float64) []Vec {
	var room [8]float64
	lost := append(room[:0], make([]float64, len(ring))...) // by the side that ends at each corner
	for {
		kept := 0
		for i, corner := range ring {
			before, next := ring[len(ring)-1], following(i, len(ring))
			if kept > 0 {
				before = ring[kept-1]
			}
			offset, _ := nearestOnSegment(before.Sub(corner), ring[next].Sub(corner))
			loss, alone := max(lost[i], lost[next]), kept == 0 && next == 0
			if alone || loss+offset.Norm() > tolerance && before.Sub(corner).Norm() > tolerance/2 {
				ring[kept], lost[kept] = corner, lost[i]
				kept++
			} else {
				lost[next] = loss + offset.Norm()
			}
		}
		if kept == len(ring) {
			return ring
		}
		ring = ring[:kept]
	}
}

// setFlat makes p the convex ring of vertices, which runs anticlockwise about
// the unit vector up, and adds its rows within that plane. It returns the
// vertex at which each row's edge starts. A segment or a point is a rectangle
// with edges of no length.
func (p *Polytope) setFlat(vertices []Vec, up Vec) (starts []Vec) {
	p.vertices = vertices
	rows := max(len(vertices), 4) + 2*(p.dim-2)
	p.normals, p.offsets = make([]Vec, 0, rows), make([]float64, 0, rows)
	if len(vertices) > 2 {
		for i, v := range vertices {
			p.addRow(vertices[(i+1)%len(vertices)].Sub(v).Cross(up).Unit(), v)
		}
		return vertices
	}
	first, last := vertices[0], vertices[len(vertices)-1]
	along := last.Sub(first).Unit()
	if along == (Vec{}) {
		along = up.perpendicular()
	}
	across := along.Cross(up).Unit()
	for _, normal := range [...]Vec{across, along, across.neg(), along.neg()} {
		p.addRow(normal, first, last)
	}
	return []Vec{first, last, last, first}
}

// setPolygon makes p the planar polygon with these anticlockwise vertices.
func (p *Polytope) setPolygon(vertices []Vec) {
	starts := p.setFlat(vertices, axis(2))
	p.ring = make([]side, len(starts))
	for i, v := range starts {
		length := starts[(i+1)%len(starts)].Sub(v).Norm()
		p.ring[i] = side{vec2{v.X, v.Y}, vec2{p.normals[i].X, p.normals[i].Y}, length}
	}
}
