package scenegen

import (
	"math"

	"github.com/obca/obca/geom"
)

// The features that limit comfort, and those that add costs.

// wheeled reports whether the vehicle is a built-in one that rolls along its heading.
func (d *draft) wheeled() bool {
	return d.Vehicle.Equations == nil && d.kind != "omni" && d.kind != "quadcopter"
}

func (d *draft) limitJerk() bool {
	if d.wheeled() {
		d.Vehicle.Limits["jerk"] = plusMinus(d.Vehicle.Limits["accel"].Max * d.ratio(0.7, 5))
	}
	return d.wheeled()
}

func (d *draft) limitLateralAccel() bool {
	usual := d.speed().Max / d.crossingTime()
	return d.wheeled() && d.limitAbovePeak("lateral_accel", usual, func(velocity geom.Vec, turn float64) float64 { return velocity.Norm() * turn })
}

func (d *draft) limitYawRate() bool {
	_, given := d.Vehicle.Limits["yaw_rate"]
	return d.wheeled() && !given && d.limitAbovePeak("yaw_rate", 1/d.crossingTime(), func(_ geom.Vec, turn float64) float64 { return turn })
}

func (d *draft) limitFlightSpeed() bool {
	return d.flies() && d.limitAbovePeak("speed", d.speed().Max, func(velocity geom.Vec, _ float64) float64 { return velocity.Norm() })
}

// limitAbovePeak sets a limit a little above the witness's peak, but not absurdly far below the quantity's usual size.
func (d *draft) limitAbovePeak(key string, usual float64, quantity func(velocity geom.Vec, turn float64) float64) bool {
	peak := usual / 20
	for k, u := range d.Witness.U {
		for _, x := range d.Witness.X[k : k+2] {
			rates := d.rates(x, u)
			peak = max(peak, math.Abs(quantity(position(d.world, rates), rates[d.world.Yaw()])))
		}
	}
	d.Vehicle.Limits[key] = plusMinus(peak * d.between(1.03, 1.3))
	return true
}

// costPerMetre is from a tenth to five times that of the time at top speed.
func (d *draft) costPerMetre() float64 { return d.ratio(0.1, 5) / d.speed().Max }

func (d *draft) hasGears() bool { return d.world.State("speed") >= 0 }

func (d *draft) chargeReverse() bool {
	if d.hasGears() {
		d.Cost.Reverse = d.costPerMetre()
	}
	return d.hasGears()
}

func (d *draft) chargeGearChanges() bool {
	if d.hasGears() {
		d.Cost.GearChange = d.ratio(0.5, 30)
	}
	return d.hasGears()
}
