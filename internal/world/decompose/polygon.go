package decompose

import (
	"context"
	"math"
	"slices"

	"github.com/obca/obca/geom"
)

// speck is the size, in metres, of a spike that is only the rounding of a cut, however large the noise.
const speck = 1e-8

// ring is a closed anticlockwise outline.
type ring []geom.Vec

// Polygon returns the vertices of convex parts whose union is the polygon. The outline may have either
// winding, be closed or not, repeat vertices and touch itself. A spike of no width becomes a segment.
// Dents no deeper than noise, the rounding error of the coordinates, are filled in. The only error is the context's.
func Polygon(ctx context.Context, outline []geom.Vec, noise float64) ([][]geom.Vec, error) {
	whole := ring(slices.Clone(outline))
	if whole.area() < 0 {
		slices.Reverse(whole)
	}
	whole, spikes := whole.tidy(noise)
	parts, ok := whole.cutUp(ctx, noise)
	if ok {
		return append(parts, spikes...), nil
	}
	parts, err := whole.trapezoids(ctx)
	return append(parts, spikes...), err
}

// cutUp cuts from reflex vertices until every piece is convex. That can fail where the ring touches itself.
func (r ring) cutUp(ctx context.Context, noise float64) (parts [][]geom.Vec, ok bool) {
	var spikes [][]geom.Vec
	for todo, cuts := []ring{r}, 0; len(todo) > 0; cuts++ {
		piece := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		reflex := piece.reflexVertices()
		if len(reflex) == 0 {
			if !piece.turnsOnceLeft(noise) {
				return nil, false
			}
			if len(piece) > 0 {
				parts = append(parts, piece)
			}
			continue
		}
		c, ok := piece.chooseCut(reflex, noise)
		if !ok || cuts > 4*len(r) || ctx.Err() != nil {
			return nil, false
		}
		for _, half := range piece.split(c) {
			half, more := half.tidy(noise)
			todo, spikes = append(todo, half), append(spikes, more...)
		}
	}
	return append(parts, spikes...), true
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

func (r ring) reflexVertices() (reflex []int) {
	for i := range r {
		if len(r) > 3 && r.isReflex(i) {
			reflex = append(reflex, i)
		}
	}
	return reflex
}

// turnsOnceLeft reports whether a ring without reflex vertices is a convex outline, and not inside out or wound twice.
func (r ring) turnsOnceLeft(noise float64) bool {
	if len(r) <= 3 {
		return len(r) < 3 || r.area() >= -noise*(r[1].Sub(r[0]).Norm()+r[2].Sub(r[0]).Norm())
	}
	turn := 0.0
	for i := range r {
		in, out := r[i].Sub(r.at(i-1)), r.at(i+1).Sub(r[i])
		turn += math.Atan2(cross(in, out), in.Dot(out))
	}
	return turn < 3*math.Pi
}

// tidy drops, in place, the vertices that add no area: repeats, flat or barely dented corners, and the tips of spikes.
// It returns each spike as a triangle, since at a large scale the noise is no small width.
func (r ring) tidy(noise float64) (ring, [][]geom.Vec) {
	var spikes [][]geom.Vec
	needless := func(a, b, c geom.Vec) bool {
		in, out := b.Sub(a), c.Sub(b)
		turn, room := cross(in, out), noise*max(in.Norm(), out.Norm())
		if in.Dot(out) >= 0 || math.Abs(turn) > room {
			return turn <= 0 && turn >= -room
		}
		if min(in.Norm(), out.Norm()) > min(noise, speck) {
			spikes = append(spikes, []geom.Vec{a, b, c})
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
