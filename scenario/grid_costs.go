package scenario

import (
	"cmp"
	"slices"

	"github.com/obca/obca/internal/format/tree"
)

// highestCost is that of a costmap's cell which is not within the inscribed radius of an obstacle.
const highestCost = 252

// ValuesOfCosts returns a [Grid]'s Values and Highest for the arguments of [FromCosts].
func ValuesOfCosts(costs []uint8, threshold uint8) (values []uint8, highest uint8) {
	threshold = cmp.Or(threshold, lethalCost)
	return freeValues(costs, threshold, highestCost)
}

// ValuesOfOccupancy returns a [Grid]'s Values and Highest for the arguments of [FromOccupancy].
func ValuesOfOccupancy(data []int8, threshold int8) (values []uint8, highest uint8) {
	threshold = cmp.Or(threshold, likelyOccupied)
	return freeValues(data, threshold, threshold-1)
}

// freeValues returns nil and 0 if no free cell has a value.
func freeValues[T int8 | uint8](cells []T, threshold, highest T) (values []uint8, _ uint8) {
	first := slices.IndexFunc(cells, func(v T) bool { return v > 0 && v < threshold })
	if first < 0 {
		return nil, 0
	}
	values = make([]uint8, len(cells))
	for i, v := range cells {
		if v > 0 && v < threshold {
			values[i] = uint8(min(v, highest))
		}
	}
	return values, uint8(highest)
}

// rowValues reads the values of a grid that has rows.
func (d *decoder) rowValues(n *tree.Node, g *Grid) {
	if n.Get("values") == nil {
		return
	}
	highest := highestCost
	if given := n.Get("highest"); given != nil {
		if highest = d.Count(given); highest < 1 || highest > highestCost {
			d.Failf(given, "expected a value from 1 to %d, found %d", highestCost, highest)
		}
	}
	g.Values, g.Highest = cellValues[uint8](d, n.Get("values"), 0, float64(highest), new(int)), uint8(highest)
}

func (g *Grid) writeValues(w *walk) {
	if g.Values != nil {
		w.write("values", newBase64(g.Values))
		w.write("highest", tree.NewNumber(float64(g.Highest)))
	}
}

func (g *Grid) checkValues() *Error {
	switch {
	case g.Values == nil:
	case len(g.Values) != len(g.Blocked):
		return fault("grid.values", "a map of %d × %d has %d cells, not %d", g.Width, g.Height, len(g.Blocked), len(g.Values))
	case g.Highest < 1 || g.Highest > highestCost:
		return fault("grid.highest", "expected a value from 1 to %d, found %d", highestCost, g.Highest)
	case slices.Max(g.Values) > g.Highest:
		return fault("grid.values", "%d is above the highest value, %d", slices.Max(g.Values), g.Highest)
	}
	return nil
}
