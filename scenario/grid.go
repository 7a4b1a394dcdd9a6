package scenario

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/obca/obca/internal/format/rosmap"
	"github.com/obca/obca/internal/format/tree"
)

// An inline grid has a string for each row, from the top, as in an image. Each
// cell is one of these characters, and a count before it repeats it.
const (
	freeCell    = '.'
	blockedCell = '#'
	unknownCell = '?'
)

func (d *decoder) grid(n *tree.Node, unknownFree bool) *Grid {
	if !d.Mapping(n, "resolution", "origin", "rows", "occupancy", "costs", "width", "height", "threshold") {
		return nil
	}
	g := &Grid{Resolution: d.Number(d.Need(n, "resolution")), Origin: d.Triple(n.Get("origin"), "x, y, yaw")}
	switch list, occupancy, costs := n.Get("rows"), n.Get("occupancy"), n.Get("costs"); {
	case list == nil && (occupancy == nil) != (costs == nil):
		d.gridValues(n, g, unknownFree)
	case list == nil || occupancy != nil || costs != nil:
		d.Failf(n, "give the cells as one of rows, occupancy or costs")
	case n.Get("threshold") != nil:
		d.Failf(n.Get("threshold"), "rows have no threshold")
	default:
		d.gridRows(list, g, unknownFree)
		for i, size := range []*tree.Node{n.Get("width"), n.Get("height")} {
			if size != nil && d.Count(size) != [2]int{g.Width, g.Height}[i] {
				d.Failf(size, "the rows make a map of %d × %d", g.Width, g.Height)
			}
		}
	}
	return g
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
		width, err := scanRow(rows[i], func(int, int, rune) {})
		switch {
		case err != nil:
			d.Failf(&list.Items[i], "%v", err)
		case width > rosmap.MaxPixels/g.Height:
			d.Failf(list, tooManyCells, rosmap.MaxPixels)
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
		_, _ = scanRow(row, func(from, to int, cell rune) { // the rows were checked
			unknown := cell == unknownCell && !unknownFree
			if unknown && g.Unknown == nil {
				g.Unknown = make([]bool, len(g.Blocked))
			}
			for x := first + from; x < first+to && (cell == blockedCell || unknown); x++ {
				if g.Blocked[x] = true; unknown {
					g.Unknown[x] = true
				}
			}
		})
	}
}

const tooManyCells = "the map has more than the limit of %d cells"

// scanRow calls run for each run of equal cells, and returns the row's width.
func scanRow(row string, run func(from, to int, cell rune)) (width int, err error) {
	count := -1
	for _, c := range row {
		switch {
		case c >= '0' && c <= '9':
			count = 10*max(count, 0) + int(c-'0')
		case c == freeCell || c == blockedCell || c == unknownCell:
			if count < 0 {
				count = 1
			}
			run(width, width+count, c)
			width, count = width+count, -1
		default:
			return 0, fmt.Errorf("unknown cell %q: expected . (free), # (blocked) or ? (unknown), each with an optional count before it", c)
		}
		if width+count > rosmap.MaxPixels {
			return 0, fmt.Errorf(tooManyCells, rosmap.MaxPixels)
		}
	}
	if count >= 0 {
		return 0, fmt.Errorf("the row ends in the count %d, with no cell after it", count)
	}
	return width, nil
}

func (g *Grid) encode() tree.Node {
	cells := slices.Repeat([]byte{freeCell}, len(g.Blocked))
	for i, blocked := range g.Blocked {
		if blocked && i < len(g.Unknown) && g.Unknown[i] {
			cells[i] = unknownCell
		} else if blocked {
			cells[i] = blockedCell
		}
	}
	rows := slices.Collect(slices.Chunk(cells, g.Width))
	slices.Reverse(rows)
	n := tree.Node{Kind: tree.Map}
	n.Add("resolution", tree.NewNumber(g.Resolution))
	n.Add("origin", numbers(g.Origin[:]))
	n.Add("rows", tree.NewList(rows, encodeRow))
	return n
}

// encodeRow keeps a narrow map legible as a picture, and counts the runs of a wide one.
func encodeRow(cells []byte) tree.Node {
	const widestPicture = 100
	var row []byte
	for rest := cells; len(rest) > 0; {
		run := 1
		for len(cells) > widestPicture && run < len(rest) && rest[run] == rest[0] {
			run++
		}
		if run > 1 {
			row = strconv.AppendInt(row, int64(run), 10)
		}
		row, rest = append(row, rest[0]), rest[run:]
	}
	return tree.NewString(string(row))
}
