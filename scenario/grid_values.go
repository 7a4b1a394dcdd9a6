package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/internal/format/rosmap"
	"github.com/obca/obca/internal/format/tree"
)

const (
	// likelyOccupied is the percentage from which a cell is as likely occupied as not.
	likelyOccupied = 50
	// Below lethalCost, a costmap's cell is only near an obstacle. Blocking it would count the footprint twice.
	lethalCost, unknownCost = 254, 255
)

// FromOccupancy returns a [Grid]'s Blocked for the data of a ROS OccupancyGrid, which has the same order:
// percentages, or −1 for unknown. A cell is blocked from the threshold up, which is 50 if it is given as 0.
func FromOccupancy(data []int8, threshold int8, unknownFree bool) []bool {
	threshold = cmp.Or(threshold, likelyOccupied)
	return blockedWhere(data, func(v int8) bool { return v >= threshold || v < 0 && !unknownFree })
}

// FromCosts returns a [Grid]'s Blocked for the cells of a Nav2 costmap, which have the same order, and
// where 255 is unknown. A cell is blocked from the threshold up, which is 254, lethal, if it is given as 0.
func FromCosts(costs []uint8, threshold uint8, unknownFree bool) []bool {
	threshold = cmp.Or(threshold, lethalCost)
	return blockedWhere(costs, func(v uint8) bool { return v >= threshold && (v != unknownCost || !unknownFree) })
}

// unknownWhere returns the cells that are blocked for being unknown, or nil.
func unknownWhere[T int8 | uint8](cells []T, unknown T, unknownFree bool) []bool {
	if unknownFree || !slices.Contains(cells, unknown) {
		return nil
	}
	return blockedWhere(cells, func(v T) bool { return v == unknown })
}

func blockedWhere[T int8 | uint8](cells []T, blocks func(T) bool) []bool {
	var table [256]bool
	for i := range table {
		table[i] = blocks(T(i))
	}
	blocked := make([]bool, len(cells))
	rosmap.Translate(blocked, cells, &table)
	return blocked
}

// gridValues reads the cells of a grid that has occupancy or costs.
func (d *decoder) gridValues(n *tree.Node, g *Grid, unknownFree bool) {
	values, highest := n.Get("occupancy"), rosmap.Occupied
	if values == nil {
		values, highest = n.Get("costs"), lethalCost
	}
	threshold := d.Count(n.Get("threshold"))
	if given := n.Get("threshold"); given != nil && (threshold < 1 || threshold > highest) {
		d.Failf(given, "expected a value from 1 to %d, found %d", highest, threshold)
	}
	var width int
	if highest == lethalCost {
		cells := cellValues[uint8](d, values, 0, unknownCost, &width)
		g.Blocked, g.Unknown = FromCosts(cells, uint8(threshold), unknownFree), unknownWhere(cells, unknownCost, unknownFree)
		g.Values, g.Highest = ValuesOfCosts(cells, uint8(threshold))
		g.Warning = rosmap.WarnOfOnes(cells, unknownCost, uint8(threshold))
	} else {
		cells := cellValues[int8](d, values, rosmap.Unknown, rosmap.Occupied, &width)
		g.Blocked, g.Unknown = FromOccupancy(cells, int8(threshold), unknownFree), unknownWhere(cells, rosmap.Unknown, unknownFree)
		g.Values, g.Highest = ValuesOfOccupancy(cells, int8(threshold))
		g.Warning = rosmap.WarnOfOnes(cells, rosmap.Unknown, int8(threshold))
	}
	if g.Width = width; width == 0 || n.Get("width") != nil {
		g.Width = d.Count(d.Need(n, "width"))
	}
	if g.Height = d.Count(n.Get("height")); n.Get("height") == nil {
		g.Height = (len(g.Blocked) + g.Width - 1) / max(g.Width, 1)
	}
	if cells := int64(g.Width) * int64(g.Height); width > 0 && width != g.Width {
		d.Failf(values, "its rows have %d cells, but the width is %d", width, g.Width)
	} else if cells != int64(len(g.Blocked)) {
		d.Failf(values, "a map of %d × %d has %d cells, not %d", g.Width, g.Height, cells, len(g.Blocked))
	}
}

// cellValues reads whole numbers: in a list, in a packed array, or as bytes in base64. If they come in rows, it sets the width.
func cellValues[T int8 | uint8](d *decoder, n *tree.Node, low, high float64, width *int) (values []T) {
	add := func(at *tree.Node, v float64) {
		if v < low || v > high || v != math.Trunc(v) {
			d.Failf(at, "expected whole numbers from %g to %g, found %g", low, high, v)
		}
		values = append(values, T(v))
	}
	addAll := func(list *tree.Node) int {
		return len(tree.Each(&d.Reader, list, "a list of numbers, or their bytes in base64", func(cell *tree.Node) (_ struct{}) {
			add(cell, d.Number(cell))
			return
		}))
	}
	switch packed := d.Packed(n); {
	case packed != nil && len(packed.Shape) <= 2:
		if values = make([]T, 0, packed.Len()); len(packed.Shape) == 2 {
			*width = packed.Shape[1]
		}
		unit := 1.0
		if packed.Type == "bool" { // true is blocked
			unit = min(high, lethalCost)
		}
		for i := 0; i < packed.Len() && d.Err() == nil; i++ {
			add(n, unit*packed.At(i))
		}
	case n.Kind == tree.String:
		for _, b := range d.base64(n) {
			values = append(values, T(b))
		}
	case n.Kind == tree.List && len(n.Items) > 0 && n.Items[0].Kind >= tree.List:
		for i := range n.Items {
			if cells := addAll(&n.Items[i]); i == 0 {
				*width = cells
			} else if cells != *width {
				d.Failf(&n.Items[i], "the row has %d cells, but the first has %d", cells, *width)
			}
		}
	default:
		addAll(n)
	}
	return values
}
