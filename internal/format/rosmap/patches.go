package rosmap

import "image"

// Patches returns, for each occupancy above Free, rectangles of cells that cover just those that have it.
// Their y counts from the bottom. It reports false if there are more than the most.
func (m *Map) Patches(most int) (patches [Occupied + 1][]image.Rectangle, ok bool) {
	latest := make([]int, m.Width) // for each column, the place of the last rectangle that began there, among those of its value
	for y := range m.Height {
		row := m.Cells[y*m.Width:][:m.Width]
		for first, end := 0, 1; first < m.Width; end++ {
			if end < m.Width && row[end] == row[first] {
				continue
			}
			if value := row[first]; value > Free {
				own := patches[value]
				if i := latest[first]; i < len(own) && own[i].Min.X == first && own[i].Max == image.Pt(end, y) {
					own[i].Max.Y++
				} else if most--; most < 0 {
					return patches, false
				} else {
					latest[first], patches[value] = len(own), append(own, image.Rect(first, y, end, y+1))
				}
			}
			first = end
		}
	}
	return patches, true
}
