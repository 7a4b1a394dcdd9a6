package geom

import "math"

const (
	// cutTolerance is the distance, as a share of the set's reach, by which the
	// answer to a cone program may break a constraint.
	cutTolerance = 1e-11
	// maxPivots is many times the 40 or so that a curved optimum takes.
	maxPivots = 1000
)

// coneProgram maximises d·y over a conic form that lies inside an envelope.
//
// Each u in the dual of one cone gives a cut (Aᵀu)·y ≤ Bᵀu that holds on the
// whole set. The dual simplex method keeps three cuts, and nonnegative weights
// with which their normals add up to d. While their common vertex is outside
// the set, the deepest cut at that vertex replaces one of them. So every iterate
// is a valid multiplier and an upper bound. No second derivative is needed,
// which matters: a p-norm has none on its axes for p < 2, nor a cone at its apex.
type coneProgram struct {
	form Conic
	envelope
}

// cut is a halfspace that holds the set, and where it came from.
type cut struct {
	halfspace
	row   int     // its row, or its cone's first; −1 for a wall around the envelope
	cone  Cone    // P is 0 for a single row
	at    Vec     // the point at which the cone was linearised
	scale float64 // the factor that made the normal a unit vector
}

// basis is an iterate of the dual simplex method.
type basis struct {
	cuts    [3]cut
	weights [3]float64
	vertex  Vec
}

func (p *coneProgram) tolerance() float64 {
	return cutTolerance*p.reach + 4*roundoff*p.center.maxAbs()
}

// wall returns a side of a cube around the envelope: the one along axis i with
// the sign of side. For a planar set, the wall along Z is the plane itself.
func (p *coneProgram) wall(i int, side float64) cut {
	normal := axis(i).Scale(math.Copysign(1, side))
	offset := normal.Dot(p.center)
	if i < p.dim {
		offset += 2 * p.reach
	}
	return cut{halfspace: halfspace{normal, offset}, row: -1}
}

// maximize returns the optimal basis for the unit vector along d, or false if
// the set is empty.
func (p *coneProgram) maximize(d Vec) (b basis, feasible bool) {
	// Unequal floors on the weights break ties, so that the method cannot cycle.
	floors := [3]float64{1.0e-14, 1.4e-14, 1.7e-14}
	for i, x := range p.within(d).Unit().array() {
		b.cuts[i], b.weights[i] = p.wall(i, x), math.Abs(x)+floors[i]
	}
	tolerance := p.tolerance()
	for range maxPivots {
		c := &b.cuts
		factors := factor(c[0].normal, c[1].normal, c[2].normal)
		b.vertex = factors.solve(Vec{c[0].offset, c[1].offset, c[2].offset})
		entering, outside := p.deepestCut(b.vertex, tolerance)
		// Far beyond the walls, the cuts of an unbounded set are all but parallel.
		for i, x := range b.vertex.Sub(p.center).array() {
			if math.Abs(x) > 4*p.reach {
				entering, outside = p.wall(i, x), true
			}
		}
		if !outside {
			break
		}
		if !b.pivot(&entering, &factors) {
			return b, false
		}
	}
	b.vertex = p.within(b.vertex)
	return b, true
}

// pivot brings in a cut. It moves weight to the new cut until an old one has
// none. If none ever runs out, the cuts contradict one another.
func (b *basis) pivot(entering *cut, f *factors) bool {
	shares := f.combination(entering.normal).array()
	leaving, moved := -1, math.Inf(1)
	for i, share := range shares {
		if share <= 0 || b.weights[i] >= moved*share {
			continue
		}
		// A share is rounding error, and the next basis would be singular,
		// unless the new normal stands clear of the plane of the two that stay.
		staying := b.cuts[(i+1)%3].normal.Cross(b.cuts[(i+2)%3].normal)
		if share*f.volume() > 4*roundoff*staying.Norm() {
			leaving, moved = i, b.weights[i]/share
		}
	}
	if leaving < 0 {
		return false
	}
	for i, share := range shares {
		b.weights[i] = max(b.weights[i]-moved*share, roundoff*b.weights[i])
	}
	b.cuts[leaving], b.weights[leaving] = *entering, moved
	return true
}

// deepestCut returns the cut that y breaks by the greatest distance, if that is
// more than depth.
func (p *coneProgram) deepestCut(y Vec, depth float64) (best cut, found bool) {
	consider := func(normal Vec, offset float64, row int, cone Cone) {
		over := normal.Dot(y) - offset
		if over <= 0 {
			return
		}
		// A broken cut with no normal holds nowhere: it stays zero, and no pivot takes it.
		scale := 1 / max(normal.Norm(), 1/maxMagnitude)
		if over*scale > depth {
			depth, found = over*scale, true
			best = cut{halfspace{normal.Scale(scale), offset * scale}, row, cone, y, scale}
		}
	}
	first := 0
	for _, cone := range p.form.Cones {
		if cone.P == 0 {
			for i := first; i < first+cone.Size; i++ {
				consider(p.form.A[i], p.form.B[i], i, cone)
			}
		} else {
			normal, offset := p.linearize(first, cone, y, 0, nil)
			consider(normal, offset, first, cone)
		}
		first += cone.Size
	}
	return best, found
}

// linearize returns Aᵀu and Bᵀu for the dual vector u = (1, −∇‖z‖) of the
// p-order cone that starts at row first, where (s, z) = B − A·y. If lambda is not
// nil, it adds weight·u to it.
func (p *coneProgram) linearize(first int, cone Cone, y Vec, weight float64, lambda []float64) (normal Vec, offset float64) {
	a, b := p.form.A[first+1:first+cone.Size], p.form.B[first+1:first+cone.Size]
	largest := math.SmallestNonzeroFloat64
	for i := range a {
		largest = max(largest, math.Abs(b[i]-a[i].Dot(y)))
	}
	// slope returns a scaled zᵢ, and entry i of the gradient up to a common factor.
	slope := func(i int) (z, g float64) {
		z = (b[i] - a[i].Dot(y)) / largest
		if cone.P == 2 {
			return z, z
		}
		return z, signedPower(z, cone.P-1)
	}
	sum := 0.0
	for i := range a {
		z, g := slope(i)
		sum += z * g
		normal, offset = normal.step(g, a[i]), offset+g*b[i]
	}
	sum = max(sum, 1) // it is 0 on the cone's axis, and at least 1 elsewhere
	common := -1 / math.Sqrt(sum)
	if cone.P != 2 {
		common = -power(sum, 1/cone.P-1)
	}
	if lambda != nil {
		lambda[first] += weight
		for i := range a {
			_, g := slope(i)
			lambda[first+1+i] += weight * common * g
		}
	}
	return p.form.A[first].step(common, normal), p.form.B[first] + common*offset
}

func (p *coneProgram) multiplier(d Vec) []float64 {
	lambda := make([]float64, len(p.form.A))
	room := *p
	// The walls must stand clear of a single point too.
	room.reach = max(p.reach, 100*p.tolerance(), 1/maxMagnitude)
	b, _ := room.maximize(d)
	for i, c := range b.cuts {
		switch weight := b.weights[i] * c.scale * d.Norm(); {
		case c.row < 0:
		case c.cone.P == 0:
			lambda[c.row] += weight
		default:
			p.linearize(c.row, c.cone, c.at, weight, lambda)
		}
	}
	return lambda
}

// factors holds three independent vectors n₀, n₁, n₂, the first of unit length,
// in the orthonormal frame in which they form a triangular matrix. Unlike
// Cramer's rule this stays accurate when they are nearly parallel, as the last
// cuts on a curved surface are.
type factors struct {
	frame  Mat
	n1, n2 Vec
}

func factor(n0, n1, n2 Vec) factors {
	second := n1.reject(n0).reject(n0).Unit()
	f := factors{frame: Mat{n0, second, n0.Cross(second)}}
	f.n1, f.n2 = f.frame.transposeTimes(n1), f.frame.transposeTimes(n2)
	return f
}

func (f *factors) volume() float64 { return math.Abs(f.n1.Y * f.n2.Z) }

// solve returns the y whose products with the three vectors are b.
func (f *factors) solve(b Vec) Vec {
	y := (b.Y - f.n1.X*b.X) / f.n1.Y
	return f.frame.times(Vec{b.X, y, (b.Z - f.n2.X*b.X - f.n2.Y*y) / f.n2.Z})
}

// combination returns the weights with which the three vectors add up to v.
func (f *factors) combination(v Vec) Vec {
	v = f.frame.transposeTimes(v)
	z := v.Z / f.n2.Z
	y := (v.Y - z*f.n2.Y) / f.n1.Y
	return Vec{v.X - y*f.n1.X - z*f.n2.X, y, z}
}
