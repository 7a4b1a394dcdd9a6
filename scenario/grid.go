package scenario

import (
	"slices"

	"github.com/obca/obca/internal/format/rosmap"
	"github.com/obca/obca/internal/format/tree"
)

var (
	origin      = triple("x, y, yaw")
	rowsOfCells = described(func() schema { return list(schema{"type": "string", "pattern": "^([0-9]*[.#?])+$"}, 1, 0) })
	cellCount   = described(func() schema { return whole(1, rosmap.MaxPixels) })
)

func whole(low, high int) schema { return schema{"type": "integer", "minimum": low, "maximum": high} }

func cellsOf(low, high int) *kind[struct{}] {
	return described(func() schema {
		return anyOf(list(whole(low, high), 1, 0), list(list(whole(low, high), 1, 0), 1, 0), base64Schema())
	})
}

// gridKeys is the table of the map's grid, whose cells depend on what unknown means.
func (m *Map) gridKeys(w *walk) {
	if m.Grid == nil {
		m.Grid = new(Grid)
	}
	key(w, "resolution", required, &m.Grid.Resolution, length, "Metres per cell")
	key(w, "origin", optional, &m.Grid.Origin, origin, "x, y and yaw of the lower left corner")
	spelling(w, "rows", rowsOfCells, "From the top: . is free, # blocked and ? unknown; a count before a cell repeats it")
	spelling(w, "occupancy", cellsOf(rosmap.Unknown, rosmap.Occupied), "An OccupancyGrid's data, row by row from the bottom: percentages, and −1 for unknown")
	spelling(w, "costs", cellsOf(0, unknownCost), "A costmap's cells, row by row from the bottom: 254 is lethal and 255 unknown")
	spelling(w, "width", cellCount, "Cells in a row; needed unless they come in rows")
	spelling(w, "height", cellCount, "Rows of occupancy or costs; it may be left out")
	spelling(w, "threshold", described(func() schema { return whole(1, lethalCost) }), "A cell is blocked from this value up; 50 for occupancy, and 254 for costs")
	spelling(w, "values", cellsOf(0, highestCost), "Beside rows: the values of the free cells, for cost.map, row by row from the bottom")
	spelling(w, "highest", described(func() schema { return whole(1, highestCost) }), "The value for which all of cost.map is added; 252")
	w.oneOf("give the cells as one of rows, occupancy or costs", "rows", "occupancy", "costs")
	if w.reads() {
		w.cells(w.node, m.Grid, m.UnknownFree)
	} else if w.job == writing {
		w.write("rows", m.Grid.rows())
		m.Grid.writeValues(w)
	}
}

func (d *decoder) cells(n *tree.Node, g *Grid, unknownFree bool) {
	switch list := n.Get("rows"); {
	case n.Get("values") == nil && n.Get("highest") != nil:
		d.Failf(n.Get("highest"), "it is the highest of values, which are missing")
	case list == nil && n.Get("values") != nil:
		d.Failf(n.Get("values"), "values go with rows: occupancy and costs have their own")
	case list == nil:
		d.gridValues(n, g, unknownFree)
	case n.Get("threshold") != nil:
		d.Failf(n.Get("threshold"), "rows have no threshold")
	default:
		d.gridRows(list, g, unknownFree)
		d.rowValues(n, g)
		for i, size := range []*tree.Node{n.Get("width"), n.Get("height")} {
			if size != nil && d.Count(size) != [2]int{g.Width, g.Height}[i] {
				d.Failf(size, "the rows make a map of %d × %d", g.Width, g.Height)
			}
		}
	}
}

func (d *decoder) gridRows(list *tree.Node, g *Grid, unknownFree bool) {
	rows := tree.Each(&d.Reader, list, "a list of rows", func(row *tree.Node) string {
		if row.Kind == tree.Null {
			d.Failf(row, "the row is empty: put it in quotes, since # starts a comment")
		}
		return d.Text(row)
	})
	g.Height = len(rows)
	for i := 0; i < len(rows) && d.Err() == nil; i++ {
		width, err := rosmap.ScanRow(rows[i], func(int, int, rune) {})
		switch {
		case err != nil:
			d.Failf(&list.Items[i], "%v", err)
		case width > rosmap.MaxPixels/g.Height:
			d.Failf(list, "%v", rosmap.ErrTooManyCells)
		case i > 0 && width != g.Width:
			d.Failf(&list.Items[i], "the row has %d cells, but the first has %d", width, g.Width)
		}
		g.Width = width
	}
	if d.Err() == nil {
		g.fill(rows, unknownFree)
	}
}

func (g *Grid) fill(rows []string, unknownFree bool) {
	g.Blocked = make([]bool, g.Width*g.Height)
	for i, row := range rows {
		first := (g.Height - 1 - i) * g.Width
		_, _ = rosmap.ScanRow(row, func(from, to int, cell rune) { // the rows were checked
			unknown := cell == rosmap.UnknownCell && !unknownFree
			if unknown && g.Unknown == nil {
				g.Unknown = make([]bool, len(g.Blocked))
			}
			for x := first + from; x < first+to && (cell == rosmap.BlockedCell || unknown); x++ {
				if g.Blocked[x] = true; unknown {
					g.Unknown[x] = true
				}
			}
		})
	}
}

func (g *Grid) rows() tree.Node {
	cells := slices.Repeat([]byte{rosmap.FreeCell}, len(g.Blocked))
	for i, blocked := range g.Blocked {
		if blocked && i < len(g.Unknown) && g.Unknown[i] {
			cells[i] = rosmap.UnknownCell
		} else if blocked {
			cells[i] = rosmap.BlockedCell
		}
	}
	rows := slices.Collect(slices.Chunk(cells, g.Width))
	slices.Reverse(rows)
	return tree.NewList(rows, func(cells []byte) tree.Node { return tree.NewString(rosmap.EncodeRow(cells)) })
}
