package geom_test

import (
	"fmt"
	"log"

	"github.com/obca/obca/geom"
)

func square() *geom.Polytope {
	p, err := geom.NewPolytope(2, []geom.Vec{{X: -1, Y: -1}, {X: 1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}}, 0)
	if err != nil {
		log.Fatal(err)
	}
	return p
}

func ExampleSignedDistance() {
	ellipse, err := geom.NewNormBall(2, geom.Identity(), geom.Vec{X: 2, Y: 1}, 2)
	if err != nil {
		log.Fatal(err)
	}
	for _, x := range []float64{4, 2.75} {
		s := geom.SignedDistance(square(), geom.PlanarPose(x, 0, 0), ellipse, geom.Identity())
		fmt.Printf("distance %.2f, from x = %.2f to x = %.2f\n", s.Distance, s.OnB.X, s.OnA.X)
	}
	// Output:
	// distance 1.00, from x = 2.00 to x = 3.00
	// distance -0.25, from x = 2.00 to x = 1.75
}

func ExampleSignedDistanceP() {
	for _, p := range []float64{1.5, 2, 10} {
		s, err := geom.SignedDistanceP(square(), geom.PlanarPose(5, 6, 0), square(), geom.Identity(), p)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("p = %g: %.3f\n", p, s.Distance)
	}
	// Output:
	// p = 1.5: 5.584
	// p = 2: 5.000
	// p = 10: 4.022
}

func ExampleCertify() {
	body, obstacle, at := square(), square(), geom.PlanarPose(5, 6, 0)
	s := geom.SignedDistance(body, at, obstacle, geom.Identity())
	c := geom.Certify(body, at, obstacle, geom.Identity(), s.Normal)
	fmt.Printf("λ = %.1f and μ = %.1f prove a distance of %.1f\n", c.Lambda, c.Mu, c.Value)
	// Output:
	// λ = [0.0 0.6 0.8 0.0] and μ = [0.8 0.0 0.0 0.6] prove a distance of 5.0
}

// A cylinder is a second-order cone for its side and an orthant for its caps.
func ExampleNewConicSet() {
	cylinder, err := geom.NewConicSet(3, geom.Conic{
		A:     []geom.Vec{{}, {X: -1}, {Y: -1}, {Z: -1}, {Z: 1}},
		B:     []float64{0.5, 0, 0, 0, 2}, // ‖(x, y)‖ ≤ 0.5, 0 ≤ z ≤ 2
		Cones: []geom.Cone{{Size: 3, P: 2}, {Size: 2}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", cylinder.Support(geom.Vec{X: 3, Y: 4, Z: 1}))
	// Output:
	// {0.3 0.4 2.0}
}

func ExampleNewHalfspaces() {
	triangle, err := geom.NewHalfspaces(2, []geom.Vec{{X: -1}, {Y: -1}, {X: 1, Y: 2}}, []float64{-1, -1, 7})
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range triangle.Vertices() {
		fmt.Printf("(%.0f, %.0f)\n", v.X, v.Y)
	}
	// Unordered output:
	// (1, 1)
	// (5, 1)
	// (1, 3)
}
