package line

import "math"

const (
	sharpTurn = 0.5 // rad
	// mostSimplified bounds the points that are simplified at once, since that may take the square of their number.
	mostSimplified = 512
)

// findCorners simplifies the line by the method of Douglas and Peucker, and takes the sharp turns that are left.
func (l *Line) findCorners(detail float64) {
	kept := []int{0}
	for first, last := 0, len(l.Points)-1; first < last; first += mostSimplified {
		kept = l.simplify(kept, first, min(first+mostSimplified, last), detail)
	}
	for i := 1; i+1 < len(kept); i++ {
		before, here, after := l.Points[kept[i-1]], l.Points[kept[i]], l.Points[kept[i+1]]
		if in, out := here.Sub(before), after.Sub(here); in.Dot(out) < math.Cos(sharpTurn)*in.Norm()*out.Norm() {
			l.Corners = append(l.Corners, l.places[kept[i]])
		}
	}
}

// simplify appends the points to keep after first, up to last. A foot on the chord never goes back, so a
// line that doubles back along itself keeps its turns.
func (l *Line) simplify(kept []int, first, last int, detail float64) []int {
	from, to := l.Points[first], l.Points[last]
	farthest, most, share := 0, detail, 0.0
	for i := first + 1; i < last; i++ {
		share = max(share, shareAlong(from, to, l.Points[i]))
		if distance := l.Points[i].Sub(from.Add(to.Sub(from).Scale(share))).Norm(); distance > most {
			farthest, most = i, distance
		}
	}
	if farthest == 0 {
		return append(kept, last)
	}
	return l.simplify(l.simplify(kept, first, farthest, detail), farthest, last, detail)
}
