package scenario

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/motion"
)

// axles warns of a steered body that does not reach over its axles, as when its shape is centred on the origin by mistake.
func (w *warnings) axles(shape Shape, axles []motion.Axle) {
	back, front := lengthwise(shape)
	steers := slices.ContainsFunc(axles, func(a motion.Axle) bool { return a.Steer != motion.None })
	if !steers || !(back < front) { // a point is meant as one
		return
	}
	for _, axle := range axles {
		if axle.Body == 0 && (axle.Ahead < back-slack || axle.Ahead > front+slack) {
			*w = append(*w, fmt.Sprintf("vehicle.shape: the axle at x = %g lies outside the body, which runs from %.4g to %.4g: %s",
				axle.Ahead, back, front, originOf(axles)))
			return
		}
	}
}

// originOf says where a shape's origin should be.
func originOf(axles []motion.Axle) string {
	if slices.ContainsFunc(axles, func(a motion.Axle) bool { return a.Body == 0 && a.Ahead == 0 && a.Steer == motion.None }) {
		return "the shape's origin is the middle of the axle that does not steer, not the body's centre"
	}
	return "the shape's origin is the vehicle's reference point"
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
