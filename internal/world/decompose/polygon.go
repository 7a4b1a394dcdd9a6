package decompose

import (
	"errors"
	"math"
	"slices"

	"github.com/obca/obca/geom"
)

// ErrNotSimple reports an outline that crosses itself.
var ErrNotSimple = errors.New("the outline crosses itself")

// ring is a closed anticlockwise outline.
type ring []geom.Vec

// Polygon returns the vertices of convex parts whose union is the polygon. The outline may have either
// winding, be closed or not, and repeat vertices. A spike of no width becomes a segment.
// Dents no deeper than noise, the rounding error of the coordinates, are filled in.
func Polygon(outline []geom.Vec, noise float64) ([][]geom.Vec, error) {
	whole := ring(slices.Clone(outline))
	if whole.area() < 0 {
		slices.Reverse(whole)
	}
	var parts [][]geom.Vec
	whole, spikes := whole.tidy(noise)
	for todo, cuts := []ring{whole}, 0; len(todo) > 0; cuts++ {
		r := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		from := r.reflexVertex()
		if from < 0 {
			if len(r) > 0 {
				parts = append(parts, r)
			}
			continue
		}
		c, ok := r.bestCut(from, noise)
		if !ok || cuts > 4*len(outline) {
			return nil, ErrNotSimple
		}
		for _, half := range r.split(from, c) {
			half, more := half.tidy(noise)
			todo, spikes = append(todo, half), append(spikes, more...)
		}
	}
	return append(parts, spikes...), nil
}

// Polyline returns the segments of an open line, with straight runs joined, or its one point.
func Polyline(line []geom.Vec) [][]geom.Vec {
	var segments [][]geom.Vec
	for i := 1; i < len(line); i++ {
		a, b := line[i-1], line[i]
		if a == b {
			continue
		}
		if n := len(segments); n > 0 {
			if run := a.Sub(segments[n-1][0]); cross(run, b.Sub(a)) == 0 && run.Dot(b.Sub(a)) > 0 {
				segments[n-1][1] = b
				continue
			}
		}
		segments = append(segments, []geom.Vec{a, b})
	}
	if len(segments) == 0 && len(line) > 0 {
		return [][]geom.Vec{{line[0]}}
	}
	return segments
}

func cross(a, b geom.Vec) float64 { return a.X*b.Y - a.Y*b.X }

func (r ring) at(i int) geom.Vec { return r[(i+len(r))%len(r)] }

func (r ring) area() float64 {
	sum := 0.0
	for i := 2; i < len(r); i++ {
		sum += cross(r[i-1].Sub(r[0]), r[i].Sub(r[0]))
	}
	return sum / 2
}

func (r ring) isReflex(i int) bool { return cross(r[i].Sub(r.at(i-1)), r.at(i+1).Sub(r[i])) < 0 }

// reflexVertex returns the middle one of the reflex vertices, which halves a long concave arc, or −1.
func (r ring) reflexVertex() int {
	var reflex []int
	for i := range r {
		if len(r) > 3 && r.isReflex(i) {
			reflex = append(reflex, i)
		}
	}
	if reflex == nil {
		return -1
	}
	return reflex[len(reflex)/2]
}

// tidy drops, in place, the vertices that add no area: repeats, flat or barely dented corners, and the tips of spikes.
func (r ring) tidy(noise float64) (ring, [][]geom.Vec) {
	var spikes [][]geom.Vec
	needless := func(a, b, c geom.Vec) bool {
		in, out := b.Sub(a), c.Sub(b)
		turn, room := cross(in, out), noise*max(in.Norm(), out.Norm())
		if in.Dot(out) >= 0 || math.Abs(turn) > room {
			return turn <= 0 && turn >= -room
		}
		if out.Norm() < in.Norm() {
			a = c
		}
		if a.Sub(b).Norm() > noise {
			spikes = append(spikes, []geom.Vec{a, b})
		}
		return true
	}
	kept := r[:0]
	for _, p := range r {
		for n := len(kept); n >= 2 && needless(kept[n-2], kept[n-1], p); n-- {
			kept = kept[:n-1]
		}
		kept = append(kept, p)
	}
	for n := len(kept); n >= 3; n = len(kept) {
		switch {
		case needless(kept[n-2], kept[n-1], kept[0]):
			kept = kept[:n-1]
		case needless(kept[n-1], kept[0], kept[1]):
			kept = kept[1:]
		default:
			return kept, spikes
		}
	}
	return kept, spikes
}
