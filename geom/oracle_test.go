package geom

import (
	"math"
	"slices"
)

// The oracles in this file use no support function and no dual variable.

func plainNorm(z []float64, p float64) float64 {
	sum := 0.0
	for _, x := range z {
		sum += math.Pow(math.Abs(x), p)
	}
	return math.Pow(sum, 1/p)
}

func length(v Vec, p float64) float64 { return plainNorm([]float64{v.X, v.Y, v.Z}, p) }

// outsideCones returns the amount by which v misses the product of the cones,
// or of their duals. It is negative inside.
func outsideCones(cones []Cone, v []float64, dual bool) float64 {
	worst := math.Inf(-1)
	for _, cone := range cones {
		switch p := cone.P; {
		case p == 0:
			worst = max(worst, -slices.Min(v[:cone.Size]))
		case dual:
			worst = max(worst, plainNorm(v[1:cone.Size], p/(p-1))-v[0])
		default:
			worst = max(worst, plainNorm(v[1:cone.Size], p)-v[0])
		}
		v = v[cone.Size:]
	}
	return worst
}

// violation is positive where y is outside the form, not counting its radius.
func violation(c Conic, y Vec) float64 {
	slack := make([]float64, 0, 32)
	for i, row := range c.A {
		slack = append(slack, c.B[i]-row.Dot(y))
	}
	return outsideCones(c.Cones, slack, false)
}

// boundaryAlong returns the point at which a ray from an inner point leaves the
// form. The violation is convex, so secants from outside come down to its root.
func boundaryAlong(c Conic, inner, d Vec) Vec {
	at := func(t float64) float64 { return violation(c, inner.step(t, d)) }
	t0, t1 := 40.0, 30.0
	for f0, f1 := at(t0), at(t1); f1 > 1e-11; f0, f1 = f1, at(t1) {
		t0, t1 = t1, t1-f1*(t1-t0)/(f1-f0)
	}
	return inner.step(t1, d)
}

// leastOverDirections minimises f over unit vectors: it samples them, and takes
// random steps of adaptive length from several of the best.
func leastOverDirections(r source, f func(Vec) float64) (least float64, best Vec) {
	type sample struct {
		d     Vec
		value float64
	}
	samples := make([]sample, 100*r.dim)
	for i := range samples {
		d := r.vec().Unit()
		samples[i] = sample{d, f(d)}
	}
	least = math.Inf(1)
	for range 3 {
		s := slices.MinFunc(samples, func(a, b sample) int { return int(math.Copysign(1, a.value-b.value)) })
		samples = slices.DeleteFunc(samples, func(o sample) bool { return o.d.Dot(s.d) > 0.9 })
		for step := 0.2; step > 1e-4; step *= 0.92 {
			d := s.d.step(step, r.vec()).Unit()
			if value := f(d); value < s.value {
				s, step = sample{d, value}, step*1.2
			}
		}
		if s.value < least {
			least, best = s.value, s.d
		}
	}
	return least, best
}

// goldenSection returns the least value on [−width, width] of a function with one dip.
func goldenSection(width float64, f func(float64) float64) float64 {
	far, end := -width, width
	x := far + (end-far)/math.Phi
	least := f(x)
	for range 36 {
		y := x + (far-x)/(math.Phi*math.Phi)
		if value := f(y); value < least {
			end, x, least = x, y, value
		} else {
			far, end = end, y
		}
	}
	return least
}

// primalPointDistance returns the signed p-norm distance of a point from a form,
// as the shortest way to its boundary.
func primalPointDistance(r source, c Conic, inner, point Vec, p float64) float64 {
	way := func(d Vec) float64 { return length(boundaryAlong(c, inner, d.Unit()).Sub(point), p) }
	_, d := leastOverDirections(r, way)
	// Random steps stall on a rim; nested line searches do not.
	u := d.perpendicular()
	least := goldenSection(0.2, func(x float64) float64 {
		if r.dim == 2 {
			return way(d.step(x, u))
		}
		return goldenSection(0.2, func(y float64) float64 { return way(d.step(x, u).step(y, d.Cross(u))) })
	})
	return math.Copysign(least, violation(c, point))
}

func originToSegment(a, b Vec) float64 {
	if a == b {
		return a.Norm()
	}
	e := b.Sub(a)
	return a.step(max(0, min(1, -a.Dot(e)/e.Dot(e))), e).Norm()
}

// primalPolytopeDistance returns the signed distance between two hulls by trying
// every segment and triangle of their Minkowski difference.
func primalPolytopeDistance(dim int, a, b []Vec) float64 {
	var points []Vec
	for _, v := range a {
		for _, w := range b {
			points = append(points, v.Sub(w))
		}
	}
	distance, depth := math.Inf(1), math.Inf(1)
	exitThrough := func(n Vec) {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, v := range points {
			lo, hi = min(lo, v.Dot(n)), max(hi, v.Dot(n))
		}
		depth = min(depth, hi, -lo)
	}
	for i, u := range points {
		for j, v := range points[:i+1] {
			distance = min(distance, originToSegment(u, v))
			if n := v.Sub(u).Cross(Vec{Z: 1}); dim == 2 && n.Norm() > 1e-9 {
				exitThrough(n.Unit())
			}
			for _, w := range points[:j*(dim-2)] {
				if n := v.Sub(u).Cross(w.Sub(u)); n.Norm() > 1e-9 {
					exitThrough(n.Unit())
					if min(u.Cross(v).Dot(n), v.Cross(w).Dot(n), w.Cross(u).Dot(n)) >= 0 {
						distance = min(distance, math.Abs(n.Unit().Dot(u)))
					}
				}
			}
		}
	}
	if depth > 1e-12 && !math.IsInf(depth, 1) {
		return -depth
	}
	return distance
}
