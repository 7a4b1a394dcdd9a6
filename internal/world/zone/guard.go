package zone

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
)

// Guarded returns the set with one more zone round each that limits the speed: wider by a length, and with a
// share of its limit. The others keep their places. A nil Set stays so.
func (s *Set) Guarded(wider, share float64) *Set {
	if !s.Any((*Zone).LimitsSpeed) {
		return s
	}
	zones, shapes, guards := slices.Clone(s.Zones), make([][]geom.Convex, len(s.Zones)), make([]int, len(s.Zones))
	for i, z := range s.Zones {
		if z.LimitsSpeed() {
			guards[i], zones, shapes = len(zones), append(zones, Zone{Name: z.Name, MaxSpeed: share * z.MaxSpeed}), append(shapes, nil)
		}
	}
	for _, part := range s.Parts {
		shapes[part.Zone] = append(shapes[part.Zone], part.Shape)
		if guard := guards[part.Zone]; guard > 0 {
			shapes[guard] = append(shapes[guard], grown(part.Shape, wider))
		}
	}
	return NewSet(s.dim, zones, shapes)
}

// grown returns a shape that holds all within a length of another, or that one if its numbers allow no other.
func grown(shape geom.Convex, by float64) geom.Convex {
	wider, err := geom.NewPolytope(shape.Dim(), outline(shape), by+radiusOf(shape))
	if err != nil {
		return shape
	}
	return wider
}

func radiusOf(shape geom.Convex) float64 {
	if polytope, ok := shape.(*geom.Polytope); ok {
		return polytope.Radius()
	}
	return 0
}

// outline returns a polytope's vertices, or points all over another shape's surface.
func outline(shape geom.Convex) (points []geom.Vec) {
	const around, rings = 48, 5
	if polytope, ok := shape.(*geom.Polytope); ok {
		return polytope.Vertices()
	}
	up := rings * (shape.Dim() - 2)
	for ring := -up; ring <= up; ring++ {
		z, level := math.Sincos(math.Pi / 2 * float64(ring) / rings)
		for i := range around {
			y, x := math.Sincos(2 * math.Pi * float64(i) / around)
			points = append(points, shape.Support(geom.Vec{X: level * x, Y: level * y, Z: z}))
		}
	}
	return points
}
