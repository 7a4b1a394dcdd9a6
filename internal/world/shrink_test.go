package world

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// stretched maps the unit cube to a thin, turned box of any size, anywhere.
type stretched struct {
	*rand.Rand
	dim   int
	radii geom.Vec
	rpy   [3]float64
	frame geom.Pose
}

func newStretched(r *rand.Rand, dim int) stretched {
	upTo := func(most, decades float64) float64 { return most * math.Pow(10, -decades*r.Float64()) }
	long := upTo(3e11, 15)
	s := stretched{Rand: r, dim: dim, radii: geom.Vec{X: long, Y: upTo(long, 13), Z: upTo(long, 13)}}
	if r.IntN(2) == 0 {
		s.rpy = [3]float64{float64(dim-2) * r.Float64(), float64(dim-2) * r.Float64(), 7 * r.Float64()}
	}
	s.frame = geom.Pose{R: geom.RPY(s.rpy[0], s.rpy[1], s.rpy[2]), T: geom.Vec{X: upTo(3e11, 20), Y: -upTo(3e11, 20)}}
	return s
}

func (s stretched) row(v geom.Vec) []float64 { return []float64{v.X, v.Y, v.Z}[:s.dim] }

func (s stretched) at(x, y, z float64) []float64 {
	return s.row(s.frame.Apply(geom.Vec{X: x * s.radii.X, Y: y * s.radii.Y, Z: z * s.radii.Z * float64(s.dim-2)}))
}

// round returns points all over the unit p-sphere.
func (s stretched) round(count int, p float64) (points [][]float64) {
	for range count {
		x, y, z := s.NormFloat64(), s.NormFloat64(), s.NormFloat64()*float64(s.dim-2)
		norm := math.Pow(math.Pow(math.Abs(x), p)+math.Pow(math.Abs(y), p)+math.Pow(math.Abs(z), p), 1/p)
		points = append(points, s.at(x/norm, y/norm, z/norm))
	}
	return points
}

func (s stretched) corners() (points [][]float64) {
	for i := range 1 << s.dim {
		points = append(points, s.at(float64(i&1*2-1), float64(i&2-1), float64(i&4/2-1)))
	}
	return points
}

// shape returns a shape, and points that belong to it.
func (s stretched) shape(kind int) (scenario.Shape, [][]float64) {
	var points [][]float64
	switch kind {
	case 0:
		return scenario.Box{Size: s.row(s.radii.Scale(2)), Center: s.row(s.frame.T), RPY: s.rpy}, s.corners()
	case 1:
		points = s.round(3+s.IntN(60), 2)
		return scenario.Hull(points), points
	case 2: // a fine, shallow arc
		for i := -300.0; i <= 300; i++ {
			points = append(points, s.at(i/300, 1-i*i/9e4, s.Float64()))
		}
		return scenario.Hull(points), points
	case 3:
		p := []float64{1.5, 2, 6}[s.IntN(3)]
		return scenario.Ellipsoid{Radii: s.row(s.radii), Center: s.row(s.frame.T), RPY: s.rpy, P: p}, s.round(20, p)
	case 4:
		var h scenario.Halfspaces
		for i, axis := range []geom.Vec{s.frame.R.X, s.frame.R.Y, s.frame.R.Z}[:s.dim] {
			middle, half := axis.Dot(s.frame.T), s.row(s.radii)[i]
			h.A, h.B = append(h.A, s.row(axis), s.row(axis.Scale(-1))), append(h.B, middle+half, half-middle)
		}
		return h, s.corners()
	}
	count := 3 + s.IntN(30)
	for i := range count { // a star
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(count))
		radius := 0.1 + 0.9*s.Float64()
		points = append(points, s.at(radius*cos, radius*sin, 0))
	}
	if kind == 5 {
		return scenario.Polyline(points), points
	}
	return scenario.Polygon(points), append(slices.Clone(points), s.at(0, 0, 0), s.at(0.02, -0.03, 0))
}

// At every scale that a scenario allows, each point of a shape is in one of its parts, but for what the verifier takes off.
func TestNoShapeShrinks(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for trial := range 4200 {
		kind, dim := trial%7, 2+trial/7%2
		if kind >= 5 {
			dim = 2
		}
		s := newStretched(r, dim)
		shape, inside := s.shape(kind)
		parts, err := ConvexParts(shape, dim, geom.Vec{})
		if err != nil {
			if kind != 4 { // rows may be too nearly the same to hold a set, and are then refused
				t.Fatalf("trial %d: %v", trial, err)
			}
			continue
		}
		allowed := Shortfall(s.frame.T.Norm() + s.radii.X)
		for i := 0; i < len(inside); i += 1 + len(inside)/40 {
			point, _ := geom.NewPolytope(dim, []geom.Vec{vec(inside[i])}, 0)
			gap := math.Inf(1)
			for _, part := range parts {
				gap = min(gap, geom.SignedDistance(point, geom.Identity(), part, geom.Identity()).Distance)
			}
			if !(gap <= allowed) {
				t.Errorf("trial %d: a %T of %v in %d dimensions leaves a point out by %g, more than %g", trial, shape, s.radii, dim, gap, allowed)
				break
			}
		}
	}
}

func TestAVeryLongKerbKeepsItsCorners(t *testing.T) {
	parts, _ := ConvexParts(scenario.Box{Min: []float64{-1e12, 0}, Max: []float64{1e12, 0.3}}, 2, geom.Vec{})
	if corners := parts[0].(*geom.Polytope).Vertices(); len(corners) != 4 {
		t.Errorf("the corners are %v", corners)
	}
}
