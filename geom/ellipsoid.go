package geom

import "math"

// maxNewtonSteps allows for a start next to the pole. About 5 are usual.
const maxNewtonSteps = 100

// separate measures from the ball, which has p = 2 and stands at a pose, to a point.
func (b *NormBall) separate(point Vec, at *Pose) Separation {
	p := b.frame.transposeTimes(at.R.transposeTimes(point.Sub(at.T)).Sub(b.center))
	slope := ellipsoidSlope(b.radii, p, b.dim)
	n := slope.Unit()
	distance := n.Dot(p) - n.entrywise(b.radii).Norm()
	nearest := b.center.Add(b.axes.times(slope.entrywise(b.radii).Unit()))
	return Separation{distance, at.R.times(b.frame.times(n)), point, at.R.times(nearest).Add(at.T)}
}

// ellipsoidSlope returns the outward normal g at the point of an axis-aligned
// ellipsoid's surface that is nearest to p, scaled so that ‖r∘g‖ = 1.
//
// That point is r²∘g, and p lies along the normal from it, so gᵢ = pᵢ/(t + rᵢ²)
// for some t above −min rᵢ². There 1/‖r∘g‖ is concave and rises with t, so
// Newton's method climbs to the root from below. The unknown is u = t + min rᵢ²,
// which keeps its accuracy near the pole.
func ellipsoidSlope(radii, point Vec, dim int) Vec {
	r, p := radii.array(), point.array()
	shortest := 0
	for i := range dim {
		if r[i] < r[shortest] {
			shortest = i
		}
	}
	// Deep inside, in the plane across the shortest axis, two points are
	// equally near and there is no root. A nudge chooses one.
	p[shortest] = math.Copysign(max(math.Abs(p[shortest]), 1e-14*r[shortest]), p[shortest])
	var extra, g [3]float64
	u := 0.0
	for i := range dim {
		extra[i] = (r[i] - r[shortest]) * (r[i] + r[shortest])
		u = max(u, r[i]*math.Abs(p[i])-extra[i])
	}
	for range maxNewtonSteps {
		square, fall := 0.0, 0.0
		for i := range dim {
			inverse := 1 / (u + extra[i])
			g[i] = p[i] * inverse
			term := r[i] * g[i] * r[i] * g[i]
			square, fall = square+term, fall+term*inverse
		}
		if square-1 <= 1e-13 {
			break
		}
		u += (math.Sqrt(square) - 1) * square / fall
	}
	return Vec{g[0], g[1], g[2]}
}
