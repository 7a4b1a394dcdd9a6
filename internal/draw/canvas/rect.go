package canvas

import "math"

// Rect is an upright rectangle.
type Rect struct{ Min, Max Point }

// Box returns the rectangle with the given upper left corner and size.
func Box(x, y, width, height float64) Rect { return Rect{Point{x, y}, Point{x + width, y + height}} }

// Around returns the least rectangle that holds the points. With none, its size is −Inf.
func Around(points []Point) Rect {
	r := Rect{Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}}
	for _, p := range points {
		r = Rect{Point{min(r.Min.X, p.X), min(r.Min.Y, p.Y)}, Point{max(r.Max.X, p.X), max(r.Max.Y, p.Y)}}
	}
	return r
}

// Width is the size along x.
func (r Rect) Width() float64 { return r.Max.X - r.Min.X }

// Height is the size along y.
func (r Rect) Height() float64 { return r.Max.Y - r.Min.Y }

// Centre is the middle.
func (r Rect) Centre() Point { return Point{(r.Min.X + r.Max.X) / 2, (r.Min.Y + r.Max.Y) / 2} }

// Inset moves each side inwards.
func (r Rect) Inset(left, top, right, bottom float64) Rect {
	return Rect{Point{r.Min.X + left, r.Min.Y + top}, Point{r.Max.X - right, r.Max.Y - bottom}}
}

// Ring returns the corners, clockwise on the picture.
func (r Rect) Ring() []Point { return []Point{r.Min, {r.Max.X, r.Min.Y}, r.Max, {r.Min.X, r.Max.Y}} }

// Meets reports whether the rectangles share a point.
func (r Rect) Meets(s Rect) bool {
	return r.Min.X <= s.Max.X && s.Min.X <= r.Max.X && r.Min.Y <= s.Max.Y && s.Min.Y <= r.Max.Y
}

// Holds reports whether all of s lies in r.
func (r Rect) Holds(s Rect) bool {
	return r.Min.X <= s.Min.X && s.Max.X <= r.Max.X && r.Min.Y <= s.Min.Y && s.Max.Y <= r.Max.Y
}

// depth is how far a point lies inside each of the four sides.
func (r Rect) depth(p Point) [4]float64 {
	return [4]float64{p.X - r.Min.X, r.Max.X - p.X, p.Y - r.Min.Y, r.Max.Y - p.Y}
}

func between(a, b Point, share float64) Point {
	return Point{a.X + share*(b.X-a.X), a.Y + share*(b.Y-a.Y)}
}

// Cut returns the part of a ring inside the rectangle, side by side (Sutherland and Hodgman). It may be the ring itself.
func (r Rect) Cut(ring []Point) []Point {
	if box := Around(ring); !r.Meets(box) {
		return nil
	} else if r.Holds(box) {
		return ring
	}
	for side := range 4 {
		kept := make([]Point, 0, len(ring)+2)
		for i, a := range ring {
			b := ring[(i+1)%len(ring)]
			from, to := r.depth(a)[side], r.depth(b)[side]
			if from >= 0 {
				kept = append(kept, a)
			}
			if (from >= 0) != (to >= 0) {
				kept = append(kept, between(a, b, from/(from-to)))
			}
		}
		ring = kept
	}
	return ring
}

// cutLine returns the stretches of a line inside the rectangle.
func (r Rect) cutLine(line []Point) [][]Point {
	var stretches [][]Point
	joined := false
	for i := 1; i < len(line); i++ {
		a, b := line[i-1], line[i]
		enter, leave, end := 0.0, 1.0, r.depth(b)
		for side, from := range r.depth(a) {
			switch to := end[side]; {
			case from < 0 && to < 0:
				leave = -1
			case from < 0:
				enter = max(enter, from/(from-to))
			case to < 0:
				leave = min(leave, from/(from-to))
			}
		}
		if !(enter <= leave) || notFinite(a) || notFinite(b) {
			joined = false
			continue
		}
		if !joined {
			stretches = append(stretches, []Point{between(a, b, enter)})
		}
		last := &stretches[len(stretches)-1]
		*last, joined = append(*last, between(a, b, leave)), leave == 1
	}
	return stretches
}
