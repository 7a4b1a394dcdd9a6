package scenario

import (
	"fmt"
	"math"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/builtin"
)

// axles warns of a body that does not reach over both axles, as when its shape is centred on the origin by mistake.
func (w *warnings) axles(v *Vehicle) {
	wheelbase := v.Parameters["wheelbase"]
	back, front := lengthwise(v.Shape)
	if len(wheelbase) == 0 || !(back < front) { // a point is meant as one
		return
	}
	for _, axle := range [2]float64{wheelbase[0], 0} {
		if axle < back-slack || axle > front+slack {
			*w = append(*w, fmt.Sprintf("vehicle.shape: the axle at x = %g lies outside the body, which runs from %.4g to %.4g: "+
				"the shape's origin is the middle of the axle that does not steer, not the body's centre", axle, back, front))
			return
		}
	}
}

// lengthwise returns a valid planar shape's range in x. For a turned ellipse it is a little too wide.
func lengthwise(shape Shape) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	cover := func(centre []float64, half float64) {
		x := append(centre[:len(centre):len(centre)], 0)[0]
		low, high = min(low, x-half), max(high, x+half)
	}
	var points [][]float64
	switch s := shape.(type) {
	case Box:
		if points = [][]float64{s.Min, s.Max}; s.Min == nil {
			points = nil
			cover(s.Center, (math.Abs(s.Size[0]*math.Cos(s.RPY[2]))+math.Abs(s.Size[1]*math.Sin(s.RPY[2])))/2)
		}
	case Polygon:
		points = s
	case Polyline:
		points = s
	case Hull:
		points = s
	case Point:
		cover(s, 0)
	case Ball:
		cover(s.Center, s.Radius)
	case Ellipsoid:
		cover(s.Center, math.Abs(s.Radii[0]*math.Cos(s.RPY[2]))+math.Abs(s.Radii[1]*math.Sin(s.RPY[2])))
	case Halfspaces:
		rows, _ := (&shapeChecker{dim: 2}).checkRows(s.A, s.B)
		if set, err := geom.NewHalfspaces(2, rows, s.B); err == nil {
			return set.Support(geom.Vec{X: -1}).X, set.Support(geom.Vec{X: 1}).X
		}
	case Conic:
		rows, _ := (&shapeChecker{dim: 2}).checkRows(s.A, s.B)
		if set, err := geom.NewConicSet(2, geom.Conic{A: rows, B: s.B, Cones: s.Cones}); err == nil {
			return set.Support(geom.Vec{X: -1}).X, set.Support(geom.Vec{X: 1}).X
		}
	case Union:
		for _, member := range s {
			from, to := lengthwise(member)
			low, high = min(low, from), max(high, to)
		}
	}
	for _, p := range points {
		cover(p, 0)
	}
	return low, high
}

// turningRates warns of limits on angular rates that few vehicles reach in radians, and most do in degrees.
func (w *warnings) turningRates(v *Vehicle) {
	const groundRate, otherwise = 2 * math.Pi, 25 // a racing drone turns at 20 rad/s, and a small robot gains that in a second
	spec, _ := builtin.Lookup(v.Model)
	for _, limit := range spec.Limits {
		most := groundRate
		if spec.Dim == 3 || strings.Contains(limit.Doc, "rad/s²") {
			most = otherwise
		}
		given := v.Limits[limit.Key]
		if size := max(-given.Min, given.Max); strings.Contains(limit.Doc, "rad/s") && size > most {
			*w = append(*w, fmt.Sprintf("vehicle.limits.%s: the rate %g looks like degrees, but is read as radians%s", limit.Key, size, inRadians(size)))
		}
	}
}
