package rosmap

import (
	"errors"
	"fmt"
	"strconv"
)

// An inline grid has a string for each row, from the top, as in an image. Each
// cell is one of these characters, and a count before it repeats it.
const (
	FreeCell    = '.'
	BlockedCell = '#'
	UnknownCell = '?'
)

// ErrTooManyCells is for a grid of more than MaxPixels.
var ErrTooManyCells = errors.New("the map has more than the limit of " + strconv.Itoa(MaxPixels) + " cells")

// ScanRow calls run for each run of equal cells, and returns the row's width.
func ScanRow(row string, run func(from, to int, cell rune)) (width int, err error) {
	count := -1
	for _, c := range row {
		switch {
		case c >= '0' && c <= '9':
			count = 10*max(count, 0) + int(c-'0')
		case c == FreeCell || c == BlockedCell || c == UnknownCell:
			if count < 0 {
				count = 1
			}
			run(width, width+count, c)
			width, count = width+count, -1
		default:
			return 0, fmt.Errorf("unknown cell %q: expected . (free), # (blocked) or ? (unknown), each with an optional count before it", c)
		}
		if width+count > MaxPixels {
			return 0, ErrTooManyCells
		}
	}
	if count >= 0 {
		return 0, fmt.Errorf("the row ends in the count %d, with no cell after it", count)
	}
	return width, nil
}

// EncodeRow keeps a narrow map legible as a picture, and counts the runs of a wide one.
func EncodeRow(cells []byte) string {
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
	return string(row)
}
