package render

import (
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// union is the sharp polytopes around a face. Only what they leave open of it is drawn, so that a
// wall built of boxes looks like one wall, and its window like a window.
type union struct {
	solids []geom.Conic
	near   float64 // how far beside a face to look, m
}

// mostNeighbours bounds the work for a face, which grows with the square of their number.
const mostNeighbours = 16

// touching returns the union of the shapes that come near a box.
func touching(shapes []geom.Convex, tree index.Tree, box index.Box, near float64) union {
	u := union{near: near}
	for _, i := range tree.Meeting(box.Grow(2*near, 3), nil) {
		if p, ok := shapes[i].(*geom.Polytope); ok && p.Radius() == 0 && len(u.solids) < mostNeighbours {
			u.solids = append(u.solids, p.Conic())
		}
	}
	return u
}

// above returns the part of a convex polygon in which normal·p > offset.
func above(polygon []geom.Vec, normal geom.Vec, offset float64) (part []geom.Vec) {
	for i, p := range polygon {
		next := polygon[(i+1)%len(polygon)]
		here, there := normal.Dot(p)-offset, normal.Dot(next)-offset
		if here > 0 {
			part = append(part, p)
		}
		if (here > 0) != (there > 0) {
			part = append(part, p.Add(next.Sub(p).Scale(here/(here-there))))
		}
	}
	return part
}

// open returns convex pieces that make up the part of a face that no solid lies against.
func (u union) open(f face) [][]geom.Vec {
	pieces := [][]geom.Vec{f.corners}
	for _, solid := range u.solids {
		var left [][]geom.Vec
		for _, whole := range pieces {
			rest, before := whole, len(left)
			for i, normal := range solid.A {
				offset := solid.B[i] - u.near*normal.Dot(f.normal)
				if piece := above(rest, normal, offset); len(piece) > 2 {
					left = append(left, piece)
				}
				rest = above(rest, normal.Scale(-1), -offset)
			}
			if len(rest) < 3 {
				left = append(left[:before], whole)
			}
		}
		pieces = left
	}
	return pieces
}

func (u union) holds(p geom.Vec) bool {
	return slices.ContainsFunc(u.solids, func(solid geom.Conic) bool {
		for i, normal := range solid.A {
			if normal.Dot(p) > solid.B[i] {
				return false
			}
		}
		return true
	})
}

// creases returns the stretches of a face's edges that are in the open, and where no other face carries it on.
func (u union) creases(f face) (edges [][]geom.Vec) {
	centre := mean(f.corners)
	for i, from := range f.corners {
		along, shares := f.corners[(i+1)%len(f.corners)].Sub(from), []float64{0, 1}
		outwards := along.Cross(f.normal).Unit().Scale(u.near)
		if outwards.Dot(from.Sub(centre)) < 0 {
			outwards = outwards.Scale(-1)
		}
		for _, solid := range u.solids {
			for k, normal := range solid.A {
				if share := (solid.B[k] - normal.Dot(from)) / normal.Dot(along); share > 0 && share < 1 {
					shares = append(shares, share)
				}
			}
		}
		slices.Sort(shares)
		for k, share := range shares[1:] {
			a, b := from.Add(along.Scale(shares[k])), from.Add(along.Scale(share))
			solidAt := func(out, up float64) bool {
				return u.holds(a.Add(b).Scale(0.5).Add(outwards.Scale(out)).Add(f.normal.Scale(up * u.near)))
			}
			if b.Sub(a).Norm() > 4*u.near && !solidAt(-1, 1) && (!solidAt(1, -1) || solidAt(1, 1)) {
				edges = append(edges, []geom.Vec{a, b})
			}
		}
	}
	return edges
}
