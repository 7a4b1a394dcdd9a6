package ring

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// maxWork bounds the pairs of edges that one Checker may compare.
const maxWork = 50_000_000

var errTooIntricate = errors.New("the outlines are too intricate to check: use fewer vertices, or smaller polygons")

type point struct{ x, y float64 }

// edge runs from left to right. Its sign is −1 if the outline runs the other way.
type edge struct {
	left, right point
	sign        int
	index       int // along the outline, not counting repeated vertices
}

type outline struct {
	edges  []edge // by their left ends
	origin point
	noise  float64 // the rounding error of the coordinates
	work   int
}

// Checker checks outlines within one budget of work for them all.
type Checker struct{ work int }

// Check returns an error that says where an outline of [x, y] points crosses
// itself. It may be closed or not, repeat vertices, and touch itself, as it
// does along a spike or a slit that leads to a hole.
func (c *Checker) Check(vertices [][]float64) error {
	o := newOutline(vertices)
	o.work = c.work
	defer func() { c.work = o.work }()
	var touches []float64
	for i, a := range o.edges {
		for _, b := range o.edges[i+1:] {
			if b.left.x > a.right.x+o.noise {
				break
			}
			if o.work++; o.work > maxWork {
				return errTooIntricate
			}
			apart := max(a.index-b.index, b.index-a.index)
			if apart == 1 || apart == len(o.edges)-1 || !o.overlapInY(a, b) {
				continue
			}
			if at, ok := o.crossing(a, b); ok {
				return o.crossesAt(at)
			}
			touches = o.appendTouches(o.appendTouches(touches, a, b), b, a)
		}
	}
	slices.Sort(touches)
	return o.checkWinding(slices.Compact(touches))
}

func newOutline(vertices [][]float64) *outline {
	o := &outline{origin: point{vertices[0][0], vertices[0][1]}, edges: make([]edge, 0, len(vertices))}
	var from point
	for i := range vertices {
		v := vertices[(i+1)%len(vertices)]
		o.noise = max(o.noise, 0x1p-50*math.Abs(v[0]), 0x1p-50*math.Abs(v[1]))
		to := point{v[0] - o.origin.x, v[1] - o.origin.y}
		switch {
		case to == from:
		case from.x <= to.x:
			o.edges = append(o.edges, edge{from, to, 1, len(o.edges)})
		default:
			o.edges = append(o.edges, edge{to, from, -1, len(o.edges)})
		}
		from = to
	}
	slices.SortFunc(o.edges, func(a, b edge) int { return cmp.Compare(a.left.x, b.left.x) })
	return o
}

func (o *outline) crossesAt(p point) error {
	return fmt.Errorf("the outline crosses itself near (%.10g, %.10g): list the vertices in their order around it", p.x+o.origin.x, p.y+o.origin.y)
}

func (o *outline) overlapInY(a, b edge) bool {
	return min(a.left.y, a.right.y) <= max(b.left.y, b.right.y)+o.noise && min(b.left.y, b.right.y) <= max(a.left.y, a.right.y)+o.noise
}

// offset is the signed distance from the edge's line to p, or 0 within the noise.
func (o *outline) offset(e edge, p point) float64 {
	dx, dy := e.right.x-e.left.x, e.right.y-e.left.y
	d := (dx*(p.y-e.left.y) - dy*(p.x-e.left.x)) / math.Hypot(dx, dy)
	if math.Abs(d) <= o.noise {
		return 0
	}
	return d
}

// crossing finds where the interiors of two edges cross.
func (o *outline) crossing(a, b edge) (point, bool) {
	l, r := o.offset(a, b.left), o.offset(a, b.right)
	if l*r >= 0 || o.offset(b, a.left)*o.offset(b, a.right) >= 0 {
		return point{}, false
	}
	t := l / (l - r)
	return point{b.left.x + t*(b.right.x-b.left.x), b.left.y + t*(b.right.y-b.left.y)}, true
}

// appendTouches appends the x of each end of b that lies on a.
func (o *outline) appendTouches(touches []float64, a, b edge) []float64 {
	for _, p := range [...]point{b.left, b.right} {
		if p.x >= a.left.x-o.noise && p.x <= a.right.x+o.noise && o.offset(a, p) == 0 {
			touches = append(touches, p.x)
			o.work += 16 // they are kept and sorted
		}
	}
	return touches
}

// checkWinding tells a touch from a crossing through a vertex. An outline that
// only touches itself winds once, always the same way, around all it encloses.
// That can fail only beside a touch, so it tests a vertical line on each side.
func (o *outline) checkWinding(touches []float64) error {
	if len(touches) == 0 {
		return nil
	}
	var xs []float64
	for _, e := range o.edges {
		xs = append(xs, e.left.x, e.right.x)
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	var cut []edge
	waiting, inside := o.edges, 0
	for i := 1; i < len(xs); i++ {
		next, _ := slices.BinarySearch(touches, xs[i-1]-4*o.noise)
		if next == len(touches) || touches[next] > xs[i]+4*o.noise || xs[i]-xs[i-1] <= 2*o.noise {
			continue
		}
		x := (xs[i-1] + xs[i]) / 2
		for ; len(waiting) > 0 && waiting[0].left.x < x; waiting = waiting[1:] {
			cut = append(cut, waiting[0])
		}
		cut = slices.DeleteFunc(cut, func(e edge) bool { return e.right.x < x })
		if o.work += 16 * len(cut); o.work > maxWork {
			return errTooIntricate
		}
		if err := o.checkLine(cut, x, &inside); err != nil {
			return err
		}
	}
	return nil
}

// checkLine walks up the vertical line at x. inside is the winding number of
// the interior, or 0 until that is known.
func (o *outline) checkLine(cut []edge, x float64, inside *int) error {
	at := func(e edge) point {
		return point{x, e.left.y + (x-e.left.x)/(e.right.x-e.left.x)*(e.right.y-e.left.y)}
	}
	slices.SortFunc(cut, func(a, b edge) int { return cmp.Compare(at(a).y, at(b).y) })
	winding := 0
	for i := 1; i < len(cut); i++ {
		if winding += cut[i-1].sign; winding == 0 || o.offset(cut[i-1], at(cut[i])) == 0 {
			continue
		}
		if *inside = cmp.Or(*inside, winding); winding != *inside || winding*winding != 1 {
			return o.crossesAt(at(cut[i]))
		}
	}
	return nil
}
