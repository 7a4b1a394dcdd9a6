package avoid

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/nlp"
	"github.com/obca/obca/internal/simd"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func randomVec(random *rand.Rand, dim int) geom.Vec {
	return geom.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: float64(dim-2) * random.NormFloat64()}
}

func randomTurn(random *rand.Rand, dim int) geom.Mat {
	angles := randomVec(random, 3)
	return geom.RPY(float64(dim-2)*angles.X, float64(dim-2)*angles.Y, 2*angles.Z)
}

// everyShape has one of each kind of convex set.
func everyShape(random *rand.Rand, dim int) []geom.Convex {
	points := make([]geom.Vec, 6)
	for i := range points {
		points[i] = randomVec(random, dim).Scale(0.6)
	}
	frame, radii := geom.Pose{R: randomTurn(random, dim), T: points[0]}, geom.Vec{X: 1, Y: 0.5, Z: 0.7}
	// A cylinder, or in the plane a disc cut by two lines.
	cut := geom.Conic{
		A: []geom.Vec{{}, {X: 1}, {Y: 1}, axes[dim-1], axes[dim-1].Scale(-1)}, B: []float64{0.8, 0, 0, 0.5, 0.6},
		Cones: []geom.Cone{{Size: 3, P: 2}, {Size: 2}},
	}
	return []geom.Convex{
		must(geom.NewPolytope(dim, points, 0)), must(geom.NewPolytope(dim, points[:2], 0)), must(geom.NewPolytope(dim, points[:1], 0.4)),
		must(geom.NewNormBall(dim, frame, radii, 2)), must(geom.NewNormBall(dim, frame, radii, 3)), must(geom.NewConicSet(dim, cut)),
	}
}

// eachPair visits every formulation of every pair of shapes, with features that
// hold one pose in all control poses.
func eachPair(t *testing.T, visit func(t *testing.T, random *rand.Rand, pair Pair, form Formulation, y []float64)) {
	random := rand.New(rand.NewPCG(1, 1))
	for dim := 2; dim <= 3; dim++ {
		for i, body := range everyShape(random, dim) {
			for j, obstacle := range everyShape(random, dim) {
				for form := range SignedDistance + 1 {
					pair := Pair{Layout: Layout{dim, 1 + 3*random.IntN(2), true}, Body: body, Obstacle: obstacle, Margin: 0.1, Penalty: Penalty{3, 2, 5}}
					pose := geom.Pose{R: randomTurn(random, dim), T: randomVec(random, dim).Unit().Scale(6)}
					flat := slices.Concat(entriesOf(pose.T)[:dim], entriesOf(pose.R.X), entriesOf(pose.R.Y), entriesOf(pose.R.Z))
					y := slices.Repeat(flat[:pair.Width()], pair.Controls)
					pair.Aim(y, math.Inf(1))
					t.Run(fmt.Sprintf("%dD body %d obstacle %d form %d", dim, i, j, form), func(t *testing.T) { visit(t, random, pair, form, y) })
				}
			}
		}
	}
}

func entriesOf(v geom.Vec) []float64 { return []float64{v.X, v.Y, v.Z} }

func start(s Separator, y []float64) (w, rows []float64) {
	w, rows = make([]float64, s.Size().Locals), make([]float64, s.Size().Rows())
	s.Start(y, w, slices.Clone(rows))
	return w, rows
}

// The rows hold, from the geometry's certificate, for any margin up to the
// distance, and cannot hold with that plane for a greater one.
func TestRowsHoldExactlyUpToTheDistance(t *testing.T) {
	eachPair(t, func(t *testing.T, _ *rand.Rand, pair Pair, form Formulation, y []float64) {
		distance := geom.SignedDistance(pair.Body, pair.Pose(y, 0), pair.Obstacle, geom.Identity()).Distance
		for _, beyond := range []float64{-0.01, 0.01} {
			pair.Margin = distance + beyond
			s := new(Factory).Separate(pair, form)
			w, rows := start(s, y)
			s.Evaluate(y, w, rows)
			worst := max(0, -slices.Min(rows[:s.Size().Inequalities])) + s.Slack(w)
			for _, row := range rows[s.Size().Inequalities:] {
				worst = max(worst, math.Abs(row))
			}
			if (worst < 1e-3) != (beyond < 0) || s.Direction(w).Sub(pair.Normal).Norm() > 1e-5 {
				t.Errorf("with a margin %v beyond the distance, the rows miss by %v", beyond, worst)
			}
		}
	})
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	eachPair(t, func(t *testing.T, random *rand.Rand, pair Pair, form Formulation, y []float64) {
		s := new(Factory).Separate(pair, form)
		w, _ := start(s, y)
		requireDerivatives(t, random, s, y, w)
	})
	random, layout := rand.New(rand.NewPCG(2, 2)), Layout{Dim: 3, Controls: 4}
	floor := new(Factory).Keep(Floor{First: 1, Stride: 3, Count: 4, Sign: -1, Level: 2, Penalty: Penalty{3, 2, 0}})
	requireDerivatives(t, random, floor, make([]float64, layout.Features()), []float64{0})
	requireDerivatives(t, random, &Region{Layout: layout, Center: geom.Vec{Y: 1}, Radius: 2}, make([]float64, layout.Features()), nil)
}

func TestPolygonsHaveTheRowsOfTheGeneralForm(t *testing.T) {
	eachPair(t, func(t *testing.T, random *rand.Rand, pair Pair, form Formulation, y []float64) {
		fast, ok := new(Factory).Separate(pair, form).(*polygons)
		if !ok {
			return
		}
		var slow general
		slow.init(pair, form)
		w, want := start(&slow, y)
		y, w, got := jittered(random, y, 0.3), jittered(random, w, 0.3), slices.Clone(want)
		if fast.Size() != slow.Size() {
			t.Fatalf("the size is %v, want %v", fast.Size(), slow.Size())
		}
		requireClose(t, "cost and rows", append(got, fast.Evaluate(y, w, got)), append(want, slow.Evaluate(y, w, want)))
	})
}

func jittered(random *rand.Rand, v []float64, size float64) []float64 {
	out := make([]float64, len(v))
	for i := range v {
		out[i] = v[i] + size*random.NormFloat64()
	}
	return out
}

func requireClose(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 2e-5*(1+math.Abs(want[i]))) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// requireDerivatives checks each operator along a random direction, at a random point near (y, w).
func requireDerivatives(t *testing.T, random *rand.Rand, block nlp.Rows, y, w []float64) {
	t.Helper()
	const h, costWeight = 1e-6, 0.7
	features, locals, count := len(y), len(w), block.Size().Rows()
	point := jittered(random, slices.Concat(y, w), 0.2)
	direction := jittered(random, make([]float64, len(point)), 1)
	multipliers, stiffness := jittered(random, make([]float64, count), 1), jittered(random, make([]float64, count), 1)
	// at returns the rows, the Lagrangian and its gradient, a distance along the direction.
	at := func(distance float64) (values []float64) {
		v, rows, gradient := slices.Clone(point), make([]float64, count), make([]float64, len(point))
		for i := range v {
			v[i] += distance * direction[i]
		}
		lagrangian := costWeight*block.Evaluate(v[:features], v[features:], rows) - dot(multipliers, rows)
		block.Linearize(v[:features], v[features:], gradient[features:])
		for i := range gradient {
			gradient[i] *= costWeight
		}
		block.SubtractTransposed(multipliers, gradient[:features], gradient[features:])
		return slices.Concat(rows, []float64{lagrangian}, gradient)
	}
	want := at(h)
	for i, behind := range at(-h) {
		want[i] = (want[i] - behind) / (2 * h)
	}
	gradient, change := at(0)[count+1:], make([]float64, count)
	block.Apply(direction[:features], direction[features:], change)
	requireClose(t, "Apply and the gradient", append(change, dot(gradient, direction)), want[:count+1])

	var arena simd.Arena
	hessian := nlp.Hessian{YY: arena.Matrix(features, features), WY: arena.Matrix(locals, features), WW: arena.Vector(locals * locals)}
	block.AddHessian(costWeight, multipliers, stiffness, &hessian)
	product := make([]float64, len(point))
	for i := range point {
		for j := range point {
			switch low, high := min(i, j), max(i, j); {
			case high < features:
				product[i] += hessian.YY.Row(i)[j] * direction[j]
			case low < features:
				product[i] += hessian.WY.Row(high - features)[low] * direction[j]
			default:
				product[i] += hessian.WW[(high-features)*locals+low-features] * direction[j]
			}
		}
	}
	for row := range change {
		change[row] *= stiffness[row]
	}
	block.SubtractTransposed(change, product[:features], product[features:])
	requireClose(t, "AddHessian", product, want[count+1:])
}
