package scenario

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/motion"
)

// axles warns of a steered body that does not reach over its axles, as when its shape is centred on the origin by mistake.
func (w *warnings) axles(shape Shape, axles []motion.Axle) {
	if !slices.ContainsFunc(axles, func(a motion.Axle) bool { return a.Steer != motion.None }) {
		return
	}
	body := shape.lengthwise()
	back, front := body.Min, body.Max
	if !(back < front) { // a point is meant as one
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
