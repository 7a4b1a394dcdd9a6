package cover

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/obca/obca/geom"
)

// reach is the widest gap, in cells, that two fringes of one cell can close.
const reach = 2

// merge gathers the rectangles into convex polygons within allowed, starting from the longest.
// If ctx ends, the rest are left out.
func (c *Cover) merge(ctx context.Context, rectangles []int32, allowed region) []Polygon {
	// Whole keys sort several times as fast as a comparison of lengths.
	keys := make([]int64, len(rectangles))
	for i, r := range rectangles {
		keys[i] = -int64(c.Rectangles[r].Dx()+c.Rectangles[r].Dy())<<32 + int64(r)
	}
	slices.Sort(keys)
	sorted := make([]image.Rectangle, len(rectangles))
	for i, key := range keys {
		rectangles[i] = int32(key)
		sorted[i] = c.Rectangles[rectangles[i]]
	}
	// offered[i] is the last round that was offered rectangles[i]. It is taken for good at MaxInt32.
	grid, offered := newTiles(sorted), make([]int32, len(rectangles))
	var polygons []Polygon
	var near []int32
	g := grower{allowed: allowed}
	for i, seed := range rectangles {
		if offered[i] == math.MaxInt32 || ctx.Err() != nil {
			continue
		}
		round, members, corners := int32(len(polygons)+1), []int32{seed}, Corners(c.Rectangles[seed])
		offered[i], g.hull = math.MaxInt32, append(g.hull[:0], corners[:]...)
		for k := 0; k < len(members) && ctx.Err() == nil; k++ {
			around := c.Rectangles[members[k]].Inset(-reach - 1)
			near = grid.near(around, near[:0])
			for _, j := range near {
				if offered[j] >= round || !sorted[j].Overlaps(around) {
					continue
				}
				offered[j] = round
				if g.take(Corners(sorted[j])) {
					offered[j], members = math.MaxInt32, append(members, rectangles[j])
				}
			}
		}
		polygons = append(polygons, Polygon{Corners: simplify(slices.Clone(g.hull), allowed), members: members})
	}
	return polygons
}

// grower is a convex hull with whole coordinates, so its orientation tests are exact.
type grower struct {
	allowed            region
	hull, trial, spare []geom.Vec
}

// take grows the hull around the corners if the result is allowed.
func (g *grower) take(corners [4]geom.Vec) bool {
	g.trial = append(g.trial[:0], g.hull...)
	low, high := math.Inf(1), math.Inf(-1) // the heights between which the hull changes
	for _, p := range corners {
		n := len(g.trial)
		corner := func(i int) *geom.Vec { // i%n, without the division
			for i >= n {
				i -= n
			}
			return &g.trial[i]
		}
		sees := func(edge int) float64 { return -turn(*corner(edge), *corner(edge + 1), p) }
		first := 0
		for first < n && sees(first) <= 0 {
			first++
		}
		if first == n {
			continue
		}
		// The edges from first up to last face p or are in line with it, and give way to it.
		first += n
		last := first
		for sees(first-1) >= 0 {
			first--
		}
		for sees(last) >= 0 {
			last++
		}
		for i := first; i <= last; i++ {
			low, high = min(low, p.Y, corner(i).Y), max(high, p.Y, corner(i).Y)
		}
		g.spare = append(g.spare[:0], p)
		for i := last; i <= first+n; i++ {
			g.spare = append(g.spare, *corner(i))
		}
		g.trial, g.spare = g.spare, g.trial
	}
	if low < high && !g.allowed.holds(g.trial, low, high) {
		return false
	}
	g.hull, g.trial = g.trial, g.hull
	return true
}

// turn is twice the signed area of the triangle.
func turn(a, b, c geom.Vec) float64 { return (b.X-a.X)*(c.Y-a.Y) - (b.Y-a.Y)*(c.X-a.X) }

// simplify removes edges by prolonging their neighbours until they meet, least added area first, while that is allowed.
func simplify(polygon []geom.Vec, allowed region) []geom.Vec {
	for len(polygon) > 4 {
		n, best, least := len(polygon), -1, math.Inf(1)
		var tip geom.Vec
		for i, a := range polygon {
			b := polygon[(i+1)%n]
			in, out := a.Sub(polygon[(i+n-1)%n]), polygon[(i+2)%n].Sub(b)
			bend := in.Cross(out).Z
			if bend <= 0 {
				continue
			}
			p := a.Add(in.Scale(b.Sub(a).Cross(out).Z / bend))
			if area := turn(a, p, b); area > 0 && area < least && allowed.holds([]geom.Vec{a, p, b}, min(a.Y, p.Y, b.Y), max(a.Y, p.Y, b.Y)) {
				best, least, tip = i, area, p
			}
		}
		if best < 0 {
			break
		}
		polygon[best] = tip
		polygon = slices.Delete(polygon, (best+1)%n, (best+1)%n+1)
	}
	return polygon
}
