package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/scenario"
)

// The limits of a vehicle and of its route. Each is a little wider than what the witness uses.

func (d *draft) limitGearChanges() bool {
	if d.hasGears() {
		d.MaxGearChanges = new(d.world.GearChanges(d.Witness) + d.IntN(2))
	}
	return d.hasGears()
}

func (d *draft) limitReverse() bool {
	if d.hasGears() {
		d.MaxReverse = new(d.world.Manners(d.world.System.Evaluator(), d.Witness).Reverse * d.between(1.05, 1.5))
	}
	return d.hasGears()
}

// slowGearbox makes the witness stand at each change, which only moving obstacles could forbid.
func (d *draft) slowGearbox() bool {
	w, t, pause := d.world, d.Witness.Clone(), d.ratio(0.2, 3)
	gears, moving := w.Gears(t), slices.ContainsFunc(d.Obstacles, func(o scenario.Obstacle) bool { return len(o.Motion) > 0 })
	for k := len(t.U) - 1; k > 0; k-- {
		if gears[k] == gears[k+1] {
			continue
		}
		rates := make([]float64, len(t.X[k]))
		if w.System.Evaluator().Derivative(t.X[k], w.RestInputs(), rates); moving || max(slices.Max(rates), -slices.Min(rates)) > 1e-6 {
			return false
		}
		t.T, t.X, t.U = slices.Insert(t.T, k, t.T[k]), slices.Insert(t.X, k, t.X[k]), slices.Insert(t.U, k, w.RestInputs())
		for later := k + 1; later < len(t.T); later++ {
			t.T[later] += pause
		}
	}
	if d.hasGears() {
		d.Witness, d.Vehicle.GearChangeTime = t, pause
	}
	return d.hasGears()
}

// peakOf is the most that a function of the states and the inputs, by name, reaches along the witness.
func (d *draft) peakOf(of func(at map[string]float64) float64) (most float64) {
	const samples = 8
	w, e, at := d.world, d.world.System.Evaluator(), map[string]float64{}
	variables := slices.Concat(w.Model.States, w.Model.Inputs)
	for k, u := range d.Witness.U {
		x := slices.Clone(d.Witness.X[k])
		for range samples + 1 {
			for i, value := range slices.Concat(x, u) {
				at[variables[i].Name] = value
			}
			most = max(most, of(at))
			e.Advance(x, u, (d.Witness.T[k+1]-d.Witness.T[k])/samples, 1, x)
		}
	}
	return most
}

// limitAbove gives the vehicle one, if it may have it and the witness's peak is below the highest of interest.
func (d *draft) limitAbove(key string, highest float64, of func(at map[string]float64) float64) bool {
	if !d.world.LacksLimit(key) {
		return false
	}
	most := d.peakOf(of) * d.between(1.05, 1.3)
	if most > 0 && most < highest {
		d.Vehicle.Limits[key] = scenario.Range{Min: -most, Max: most}
	}
	return most > 0 && most < highest
}

func (d *draft) limitSteering() bool {
	return d.limitAbove("steer_per_metre", 1e3, func(at map[string]float64) float64 {
		return math.Abs(at["steer_rate"]) / (math.Abs(at["speed"]) + 1e-9)
	})
}

func (d *draft) limitWheels() bool {
	track := d.world.Bodies[0].Reach * d.between(0.6, 1.4)
	limited := d.limitAbove("wheel_speed", math.Inf(1), func(at map[string]float64) float64 { return math.Abs(at["speed"]) + math.Abs(at["yaw_rate"])*track/2 })
	if limited {
		d.Vehicle.Parameters = map[string][]float64{"track": {track}}
	}
	return limited
}

func (d *draft) limitView() bool {
	return d.limitAbove("view_angle", 3.1, func(at map[string]float64) float64 {
		if math.Hypot(at["vx"], at["vy"]) < motion.CreepingSpeed/2 {
			return 0.3
		}
		return math.Abs(motion.Wrap(math.Atan2(at["vy"], at["vx"]) - at["yaw"]))
	})
}

// limitPower bounds the product of the first speed and what drives it, or for a drone the rate of climb.
func (d *draft) limitPower() bool {
	factors := map[string][2]string{"omni": {"vx", "ax"}, "quadcopter": {"vz", "vz"}}[d.Vehicle.Model]
	if factors[0] == "" {
		factors = [2]string{"speed", "accel"}
	}
	most := d.peakOf(func(at map[string]float64) float64 { return math.Abs(at[factors[0]] * at[factors[1]]) }) * d.between(1.05, 1.3)
	if most == 0 || d.Vehicle.Equations != nil {
		return false
	}
	d.Vehicle.Constraints = []scenario.Constraint{{Name: "power", Value: factors[0] + "*" + factors[1], Limit: scenario.Range{Min: -most, Max: most}}}
	return true
}
