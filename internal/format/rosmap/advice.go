package rosmap

import "slices"

// WarnOfOnes returns a warning if a grid marks its obstacles with 1, which is far below any usual threshold.
// A threshold that is given, and so not 0, is taken to be meant.
func WarnOfOnes[T int8 | uint8](cells []T, unknown, threshold T) string {
	if threshold != 0 || !slices.Contains(cells, 1) || slices.ContainsFunc(cells, func(v T) bool { return v > 1 && v != unknown }) {
		return ""
	}
	if unknown < 0 {
		return "map.grid.occupancy: its cells are 0 and 1, but they are percentages, so none is blocked: " +
			"set threshold to 1, multiply them by 100, or in NumPy give an array of bool"
	}
	return "map.grid.costs: its cells are 0 and 1, but a lethal cost is 254, so none is blocked: " +
		"set threshold to 1, multiply them by 254, or in NumPy give an array of bool"
}
