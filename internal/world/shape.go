package world

import (
	"context"
	"errors"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/decompose"
	"github.com/obca/obca/scenario"
)

// coordinateNoise is the relative error that reading and cutting leave in a coordinate: a few units in its last place.
const coordinateNoise = 1e-15

// Shortfall bounds how far a shape can reach beyond its parts, which have coordinates up to the given size:
// what geom may drop from a hull, and the rounding of building a part and measuring against it.
func Shortfall(size float64) float64 { return 1e-6 + 4*coordinateNoise*size }

// ConvexParts returns convex sets whose union is the shape, seen from origin.
// The origin is subtracted before any geometry, so large coordinates lose nothing more than their own rounding.
func ConvexParts(shape scenario.Shape, dim int, origin geom.Vec) ([]geom.Convex, error) {
	parts, _, err := prisms(context.Background(), shape, EveryHeight, dim, origin)
	return parts, err
}

// convexParts is for one of a shape's Members.
func convexParts(ctx context.Context, shape scenario.Shape, dim int, origin geom.Vec) ([]geom.Convex, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	switch s := shape.(type) {
	case scenario.Box:
		return one(geom.NewPolytope(dim, boxCorners(s, dim, origin), 0))
	case scenario.Polygon:
		return polygonParts(ctx, s, origin)
	case scenario.Polyline:
		return polytopes(dim, decompose.Polyline(points(s, origin)))
	case scenario.Point:
		return one(geom.NewPolytope(dim, []geom.Vec{vec(s).Sub(origin)}, 0))
	case scenario.Hull:
		return one(geom.NewPolytope(dim, points(s, origin), 0))
	case scenario.Ball:
		return one(geom.NewPolytope(dim, []geom.Vec{vec(s.Center).Sub(origin)}, s.Radius))
	case scenario.Ellipsoid:
		return ellipsoidParts(s, dim, origin)
	case scenario.Halfspaces:
		a, b := shiftedRows(s.A, s.B, origin)
		return one(geom.NewHalfspaces(dim, a, b))
	case scenario.Conic:
		a, b := shiftedRows(s.A, s.B, origin)
		return one(geom.NewConicSet(dim, geom.Conic{A: a, B: b, Cones: s.Cones}))
	case scenario.Cloud, scenario.Mesh:
		b, _ := BulkOf(s)
		return b.parts(ctx, dim, origin)
	}
	return nil, errors.New("the shape is missing")
}

func one(part geom.Convex, err error) ([]geom.Convex, error) {
	if err != nil {
		return nil, err
	}
	return []geom.Convex{part}, nil
}

func polytopes(dim int, sets [][]geom.Vec) ([]geom.Convex, error) {
	parts := make([]geom.Convex, len(sets))
	for i, set := range sets {
		var err error
		if parts[i], err = geom.NewPolytope(dim, set, 0); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

func polygonParts(ctx context.Context, p scenario.Polygon, origin geom.Vec) ([]geom.Convex, error) {
	outline, size := points(p, origin), 0.0
	for _, v := range outline {
		size = max(size, math.Abs(v.X)+math.Abs(v.Y))
	}
	// The cuts add their own rounding, at the size of the local coordinates.
	sets, err := decompose.Polygon(ctx, outline, coordinateNoise*(origin.Norm()+100*size))
	if err != nil {
		return nil, err
	}
	return polytopes(2, sets)
}

func ellipsoidParts(e scenario.Ellipsoid, dim int, origin geom.Vec) ([]geom.Convex, error) {
	centre, radii, p := vec(e.Center).Sub(origin), vec(e.Radii), e.P
	if p == 0 {
		p = 2
	}
	if p == 2 && radii.X == radii.Y && (dim == 2 || radii.X == radii.Z) {
		return one(geom.NewPolytope(dim, []geom.Vec{centre}, radii.X))
	}
	return one(geom.NewNormBall(dim, geom.Pose{R: geom.RPY(e.RPY[0], e.RPY[1], e.RPY[2]), T: centre}, radii, p))
}

func boxCorners(b scenario.Box, dim int, origin geom.Vec) []geom.Vec {
	frame, lo, hi := geom.Identity(), vec(b.Min).Sub(origin), vec(b.Max).Sub(origin)
	if len(b.Min) == 0 {
		frame = geom.Pose{R: geom.RPY(b.RPY[0], b.RPY[1], b.RPY[2]), T: vec(b.Center).Sub(origin)}
		lo, hi = vec(b.Size).Scale(-0.5), vec(b.Size).Scale(0.5)
	}
	corners := make([]geom.Vec, 1<<dim)
	for i := range corners {
		pick := func(bit int, low, high float64) float64 { return [2]float64{low, high}[i>>bit&1] }
		corners[i] = frame.Apply(geom.Vec{X: pick(0, lo.X, hi.X), Y: pick(1, lo.Y, hi.Y), Z: pick(2, lo.Z, hi.Z)})
	}
	return corners
}

// shiftedRows rewrites b − a·y for y measured from origin.
func shiftedRows(rows [][]float64, b []float64, origin geom.Vec) ([]geom.Vec, []float64) {
	a, shifted := points(rows, geom.Vec{}), append([]float64(nil), b...)
	for i := range min(len(a), len(b)) {
		shifted[i] = math.FMA(-a[i].Z, origin.Z, math.FMA(-a[i].Y, origin.Y, math.FMA(-a[i].X, origin.X, b[i])))
	}
	return a, shifted
}

// vec reads up to three coordinates; the rest are 0.
func vec(coordinates []float64) geom.Vec {
	var v [3]float64
	copy(v[:], coordinates)
	return geom.Vec{X: v[0], Y: v[1], Z: v[2]}
}

func points(rows [][]float64, origin geom.Vec) []geom.Vec {
	out := make([]geom.Vec, len(rows))
	for i, row := range rows {
		out[i] = vec(row).Sub(origin)
	}
	return out
}

// Reach bounds the distance from a shape's frame origin to its points. It is exact for a polytope.
func Reach(shape geom.Convex) float64 {
	lo, hi := geom.Bounds(shape, geom.Identity())
	corner := geom.Vec{X: max(-lo.X, hi.X), Y: max(-lo.Y, hi.Y), Z: max(-lo.Z, hi.Z)}.Norm()
	switch s := shape.(type) {
	case *geom.Polytope:
		return Lever(s) + s.Radius()
	case *geom.NormBall:
		// On the unit p-ball the Euclidean norm is at most dim^(1/2 − 1/p).
		axes, bulge := s.Axes(), math.Pow(float64(s.Dim()), max(0, 0.5-1/s.P()))
		longest := max(axes.X.Norm(), axes.Y.Norm())
		if s.Dim() == 3 {
			longest = max(longest, axes.Z.Norm())
		}
		return min(corner, s.Center().Norm()+bulge*longest)
	}
	return corner
}

// Lever is Reach without a polytope's rounding, which turning leaves as it is:
// a turn by θ changes the shape's support function by at most Lever·θ.
func Lever(shape geom.Convex) float64 {
	p, ok := shape.(*geom.Polytope)
	if !ok {
		return Reach(shape)
	}
	square := 0.0
	for _, v := range p.Vertices() {
		square = max(square, v.Dot(v))
	}
	return math.Sqrt(square)
}
