package scenario

import (
	"fmt"
	"math"
)

// sharpSteering warns of a forklift that is given as a car, whose rate of turn grows without bound near a right angle.
func (w *warnings) sharpSteering(v *Vehicle) {
	const sharpest = 1.3 // rad: no car steers this far
	steer, speed := v.Limits["steer"], v.Limits["speed"]
	if angle := max(-steer.Min, steer.Max); v.Model == "car" && v.Custom == nil && angle > sharpest {
		*w = append(*w, fmt.Sprintf("vehicle.limits.steer: at %.4g this car can turn at %.3g rad/s; if its steered wheel also drives it, "+
			"as a forklift's does, write model: tricycle", angle, max(-speed.Min, speed.Max)*math.Tan(angle)/v.Parameters["wheelbase"][0]))
	}
}
