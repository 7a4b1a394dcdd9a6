package obca_test

import (
	"fmt"
	"maps"
	"math"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/model/formula"
	"github.com/obca/obca/scenario"
)

// limitFaults holds a trajectory to the limits on its gears, its wheels and its view, and to its constraints, by dense sampling.
func limitFaults(s *scenario.Scenario, r *obca.Result) (faults []string) {
	const perInterval, tolerance, still = 40, 1e-3, 1e-3
	v := &s.Vehicle
	exceeds := func(excess float64, name string, time float64) {
		if !(excess <= tolerance) && len(faults) < 3 {
			faults = append(faults, fmt.Sprintf("%s is broken by %g at %.2f s", name, excess, time))
		}
	}
	var before, moving instant
	changes, reversed := 0, 0.0
	for i := range perInterval * (len(r.T) - 1) {
		k, share := i/perInterval, (float64(i%perInterval)+1e-6)/perInterval
		at := instantAt(r, r.T[k]+share*(r.T[k+1]-r.T[k]))
		for name, excess := range excessesOf(v, at) {
			exceeds(excess, name, at["t"])
		}
		if before != nil && at["speed"]+before["speed"] < 0 {
			reversed += math.Hypot(at["x"]-before["x"], at["y"]-before["y"])
		}
		if before = at; math.Abs(at["speed"]) > still {
			if at["speed"]*moving["speed"] < 0 {
				changes++
				exceeds(v.GearChangeTime-(at["t"]-moving["t"]), "gear_change_time", at["t"])
			}
			moving = at
		}
	}
	if s.MaxGearChanges != nil {
		exceeds(float64(changes-*s.MaxGearChanges), "max_gear_changes", r.Duration)
	}
	if s.MaxReverse != nil {
		exceeds(reversed-*s.MaxReverse-tolerance, "max_reverse", r.Duration)
	}
	return faults
}

func excessesOf(v *scenario.Vehicle, at instant) map[string]float64 {
	excesses := map[string]float64{}
	if limit, given := v.Limits["steer_per_metre"]; given {
		excesses["steer_per_metre"] = math.Abs(at["steer_rate"]) - limit.Max*math.Abs(at["speed"])
	}
	if limit, given := v.Limits["wheel_speed"]; given {
		swing := math.Abs(at["yaw_rate"]) * v.Parameters["track"][0] / 2
		excesses["wheel_speed"] = max(at["speed"]+swing-limit.Max, limit.Min-at["speed"]+swing)
	}
	if limit, given := v.Limits["view_angle"]; given && math.Hypot(at["vx"], at["vy"]) > 0.2 {
		excesses["view_angle"] = math.Abs(math.Remainder(math.Atan2(at["vy"], at["vx"])-at["yaw"], 2*math.Pi)) - limit.Max
	}
	for _, c := range v.Constraints {
		scope := formula.Scope{Constants: maps.Clone(at)}
		for name, values := range v.Parameters {
			scope.Constants[name] = values[0]
		}
		excesses[c.Name] = math.NaN()
		if f, err := formula.Parse(c.Value, scope); err == nil {
			value, _ := f.Value(nil)
			excesses[c.Name] = max(value-c.Limit.Max, c.Limit.Min-value)
		}
	}
	return excesses
}
