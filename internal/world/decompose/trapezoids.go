package decompose

import (
	"cmp"
	"context"
	"slices"

	"github.com/obca/obca/geom"
)

// edge runs from left to right, or upwards. Its winding is −1 if the outline runs the other way.
type edge struct {
	left, right geom.Vec
	winding     int
}

func (e *edge) at(x float64) geom.Vec {
	if x == e.right.X {
		return e.right
	}
	return geom.Vec{X: x, Y: e.left.Y + (x-e.left.X)/(e.right.X-e.left.X)*(e.right.Y-e.left.Y)}
}

// trapezoids is the vertical decomposition: it sweeps a line over the ring, and makes a part wherever two
// edges stay neighbours with the inside between them. It needs more parts than cutting at the reflex
// vertices does, but it does not mind where the ring touches itself.
func (r ring) trapezoids(ctx context.Context) ([][]geom.Vec, error) {
	slanted, upright, stops := r.sortedEdges()
	parts := thinWalls(upright)
	type opening struct {
		above *edge
		part  int
		until float64
	}
	var crossed []*edge
	open := map[*edge]opening{} // by the edge below
	for i := 1; i < len(stops); i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		from, to := stops[i-1], stops[i]
		crossed = slices.DeleteFunc(crossed, func(e *edge) bool { return e.right.X <= from })
		for ; len(slanted) > 0 && slanted[0].left.X <= from; slanted = slanted[1:] {
			crossed = append(crossed, &slanted[0])
		}
		slices.SortStableFunc(crossed, func(a, b *edge) int { return cmp.Compare(a.at(from).Y+a.at(to).Y, b.at(from).Y+b.at(to).Y) })
		for j, winding := 1, 0; j < len(crossed); j++ {
			below, above := crossed[j-1], crossed[j]
			if winding += below.winding; winding == 0 {
				continue
			}
			o := open[below]
			if o.above != above || o.until != from {
				o, parts = opening{above: above, part: len(parts)}, append(parts, []geom.Vec{above.at(from), below.at(from), {}, {}})
			}
			parts[o.part][2], parts[o.part][3], o.until = below.at(to), above.at(to), to
			open[below] = o
		}
	}
	return parts, nil
}

// sortedEdges returns the edges by their first ends, and every vertex's x, in order.
func (r ring) sortedEdges() (slanted, upright []edge, stops []float64) {
	order := func(a, b geom.Vec) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }
	for i, a := range r {
		e := edge{a, r.at(i + 1), 1}
		if order(e.left, e.right) > 0 {
			e = edge{e.right, e.left, -1}
		}
		if stops = append(stops, a.X); e.left.X == e.right.X {
			upright = append(upright, e)
		} else {
			slanted = append(slanted, e)
		}
	}
	for _, edges := range [][]edge{slanted, upright} {
		slices.SortFunc(edges, func(a, b edge) int { return order(a.left, b.left) })
	}
	slices.Sort(stops)
	return slanted, upright, slices.Compact(stops)
}

// thinWalls returns where upright edges overlap. They may have no area beside them, and the sweep would miss them.
func thinWalls(upright []edge) (walls [][]geom.Vec) {
	var top geom.Vec // of the edges so far on the present line
	for i, e := range upright {
		sameLine := i > 0 && e.left.X == top.X
		if sameLine && e.left.Y < top.Y {
			walls = append(walls, []geom.Vec{e.left, {X: top.X, Y: min(top.Y, e.right.Y)}})
		}
		if !sameLine || e.right.Y > top.Y {
			top = e.right
		}
	}
	return walls
}
