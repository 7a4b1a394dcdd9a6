package scenario

import (
	"fmt"
	"math"
)

// Warnings lists what is valid but probably not meant, such as a heading that
// looks like degrees. Each is one line that is safe to print. An invalid
// scenario has none.
func (s *Scenario) Warnings() []string {
	if s.Validate() != nil {
		return nil
	}
	if len(s.Fleet) > 0 {
		return firstFew(s.fleetWarnings())
	}
	var w warnings
	w.add(s.Warning)
	if s.Map != nil && s.Map.Grid != nil {
		w.add(s.Map.Grid.Warning)
	}
	for i, o := range s.Obstacles {
		if b, ok := o.Shape.(bulk); ok {
			b.warn(&w, i)
		}
	}
	v, _ := s.Vehicle.build()
	w.axles(s.Vehicle.Shape, v.Appearance.Axles)
	w.sharpSteering(&s.Vehicle)
	w.turningRates(&s.Vehicle)
	w.overruns(v, s.Start)
	for _, state := range v.Model.States {
		if state.Heading {
			w.angle(s.Start[state.Name], "start.%s", state.Name)
			w.angle(s.Goal[state.Name], "goal.%s", state.Name)
			for i, goal := range s.Goals {
				w.angle(goal.State[state.Name], "goals[%d].%s", i, state.Name)
			}
			for i, via := range s.Via {
				w.angle(via.State[state.Name], "via[%d].%s", i, state.Name)
			}
		}
	}
	if yaw := s.Tolerance.Yaw; yaw >= 4 { // past π, and so past any rounding of it
		w = append(w, fmt.Sprintf("goal.tolerance.yaw: %g allows every heading: angles are in radians%s", yaw, inRadians(yaw)))
	}
	w.angle(largestTurn(s.Vehicle.Shape), "vehicle.shape")
	for i, o := range s.Obstacles {
		w.angle(largestTurn(o.Shape), "obstacles[%d]", i)
		for j, waypoint := range o.Motion {
			w.angle(waypoint.Yaw, "obstacles[%d].motion[%d].yaw", i, j)
		}
	}
	if s.Map != nil && s.Map.Grid != nil {
		w.angle(s.Map.Grid.Origin[2], "the map's origin")
	}
	w.zones(s.Zones)
	if t := s.Cost.Time; t != nil && *t == 0 {
		w = append(w, "cost.time: with a weight of 0 a slower manoeuvre is always cheaper, so there may be no optimum")
	}
	if !v.has("speed") && !s.Vehicle.isCustom() && s.Cost.Reverse+s.Cost.GearChange > 0 {
		w = append(w, fmt.Sprintf("cost: the model %s has no gears, so reverse and gear_change have no effect", s.Vehicle.Model))
	}
	return firstFew(w)
}

func firstFew(w []string) []string {
	const most = 10
	if len(w) > most {
		w = append(w[:most], fmt.Sprintf("and %d more warnings", len(w)-most))
	}
	return w
}

type warnings []string

func (w *warnings) add(warning string) {
	if warning != "" {
		*w = append(*w, warning)
	}
}

// angle warns of more than a turn in a round number, which radians seldom are,
// and of more than a few turns in any.
func (w *warnings) angle(value float64, path string, args ...any) {
	if size := math.Abs(value); size > 2*math.Pi && math.Mod(size, 0.5) == 0 || size > 10*math.Pi {
		*w = append(*w, fmt.Sprintf("%s: the angle %g looks like degrees, but is read as radians%s", fmt.Sprintf(path, args...), value, inRadians(value)))
	}
}

func inRadians(degrees float64) string {
	return fmt.Sprintf(" (%g° is %.4f)", degrees, degrees*math.Pi/180)
}
