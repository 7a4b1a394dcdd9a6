package scenario

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/vehicle"
)

// builtVehicle is a valid Vehicle with its model.
type builtVehicle struct {
	builtin.Vehicle
	spec builtin.Spec // of a custom model, only its States
}

func (v *Vehicle) build() (*builtVehicle, *Error) {
	if v.Custom != nil {
		return buildCustom(v.Custom)
	}
	spec, known := builtin.Lookup(v.Model)
	if !known {
		return nil, fault("model", "unknown model %s: %s", text.Quote(v.Model), text.Suggest(v.Model, modelNames()))
	}
	if e := cmp.Or(
		checkKeys(v.Parameters, parameterKeys(spec)),
		checkKeys(v.Attachments, spec.Bodies[1:]),
		checkKeys(v.Limits, limitKeys(spec)).under("limits"),
		v.checkParameters(spec),
		v.checkLimits(spec).under("limits"),
	); e != nil {
		return nil, e
	}
	for _, key := range spec.Bodies[1:] {
		if v.Attachments[key] == nil {
			return nil, fault("", "a %s needs a %s", spec.Name, key)
		}
	}
	values := builtin.Values{Parameters: v.Parameters, Limits: make(map[string][2]float64, len(v.Limits))}
	for key, r := range v.Limits {
		values.Limits[key] = [2]float64{r.Min, r.Max}
	}
	built := &builtVehicle{spec.Build(values), spec}
	return built, built.checkCanRest(v.Limits).under("limits")
}

// buildCustom checks what the rest of the scenario depends on. The model's
// equations are checked when they are compiled.
func buildCustom(m *vehicle.Model) (*builtVehicle, *Error) {
	if m.Dim != 2 && m.Dim != 3 {
		return nil, fault("", "a custom model's Dim must be 2 or 3, not %d", m.Dim)
	}
	named := map[string]bool{}
	for _, v := range slices.Concat(m.States, m.Inputs) {
		switch {
		case v.Name == "" || named[v.Name]:
			return nil, fault("", "a custom model has a state or input with the empty or repeated name %q", v.Name)
		case !(v.Min <= v.Max):
			return nil, fault("", "the limits of %q run from %g down to %g", v.Name, v.Min, v.Max)
		}
		named[v.Name] = true
	}
	built := &builtVehicle{Vehicle: builtin.Vehicle{Model: *m}}
	for _, state := range m.States {
		built.spec.States = append(built.spec.States, state.Name)
	}
	return built, nil
}

// checkKeys reports the first unknown key, in sorted order.
func checkKeys[M ~map[string]V, V any](m M, known []string) *Error {
	var unknown []string
	for key := range m {
		if !slices.Contains(known, key) {
			unknown = append(unknown, key)
		}
	}
	switch {
	case unknown == nil:
		return nil
	case len(known) == 0:
		return fault("", "unknown key %s: this model has none of its kind", text.Quote(slices.Min(unknown)))
	}
	return fault("", "unknown key %s: %s", text.Quote(slices.Min(unknown)), text.Suggest(slices.Min(unknown), known))
}

func (v *Vehicle) checkParameters(spec builtin.Spec) *Error {
	for _, p := range spec.Parameters {
		var e *Error
		switch values, given := v.Parameters[p.Key]; {
		case !given && p.Optional:
		case !given:
			return fault("", "the key %q is missing", p.Key)
		case len(values) != p.Size:
			e = fault("", "found %d numbers where %d should be", len(values), p.Size)
		case p.Signed:
			e = checkNumbers(values...)
		default:
			e = checkPositive(values...)
		}
		if e != nil {
			return e.under(p.Key)
		}
	}
	return nil
}

func (v *Vehicle) checkLimits(spec builtin.Spec) *Error {
	for _, l := range spec.Limits {
		r, given := v.Limits[l.Key]
		size := max(math.Abs(r.Min), math.Abs(r.Max))
		switch {
		case !given && l.Optional:
		case !given:
			return fault("", "the key %q is missing", l.Key)
		case checkNumbers(r.Min, r.Max) != nil:
			return checkNumbers(r.Min, r.Max).under(l.Key)
		case r.Min >= r.Max:
			return fault(l.Key, "the low limit must be below the high one, but they are %g and %g", r.Min, r.Max)
		case l.Below > 0 && size >= l.Below:
			return fault(l.Key, "%g is too large: angles are in radians, and this one must be below %.4f%s", size, l.Below, inRadians(size))
		case l.Below > 0 && (r.Min > 0 || r.Max < 0):
			return fault(l.Key, excludesRest, r.Min, r.Max, 0.0)
		}
	}
	return nil
}

const excludesRest = "the range from %g to %g must include %.4g, or the vehicle can never be at rest"

func (b *builtVehicle) checkCanRest(limits map[string]Range) *Error {
	for _, variables := range [][]vehicle.Variable{b.Model.States, b.Model.Inputs} {
		for _, v := range variables {
			low, high := v.Limits()
			// A hovering vehicle also needs room on both sides, to climb and to sink.
			if low <= v.Rest && v.Rest <= high && (v.Rest == 0 || low < v.Rest && v.Rest < high) {
				continue
			}
			key := v.Name
			if _, own := limits[key]; !own {
				keys := slices.Sorted(maps.Keys(limits))
				key = keys[max(0, slices.IndexFunc(keys, func(k string) bool { return limits[k] == Range{low, high} }))]
			}
			return fault(key, excludesRest, low, high, v.Rest)
		}
	}
	return nil
}

func (b *builtVehicle) checkState(state State) *Error {
	if e := checkKeys(state, b.spec.States); e != nil {
		return e
	}
	for _, v := range b.Model.States {
		value, given := state[v.Name]
		if !given && slices.Contains(axes[:b.Model.Dim], v.Name) {
			return fault("", "the key %q is missing: a state needs its position", v.Name)
		}
		if e := checkNumbers(value); e != nil {
			return e.under(v.Name)
		}
		if low, high := v.Limits(); value < low-slack || value > high+slack {
			return fault(v.Name, "%g is outside the vehicle's limits, which run from %g to %g%s", value, low, high, b.degreesHint(v, value))
		}
	}
	return b.checkHitch(state)
}

// degreesHint is for a limited angle that would be in range if it were in degrees.
func (b *builtVehicle) degreesHint(v vehicle.Variable, value float64) string {
	isAngle := slices.ContainsFunc(b.spec.Limits, func(l builtin.Limit) bool { return l.Below > 0 && l.Key == v.Name })
	if radians := value * math.Pi / 180; isAngle && math.Abs(value) > math.Pi && radians >= v.Min && radians <= v.Max {
		return "; angles are in radians" + inRadians(value)
	}
	return ""
}

// checkHitch checks a towed heading against the heading that it defaults to.
func (b *builtVehicle) checkHitch(state State) *Error {
	if b.Drive.TrailerLength == 0 {
		return nil
	}
	for towed, towing := range b.spec.Defaults {
		heading, given := state[towed]
		bend, limit := math.Remainder(state[towing]-heading, 2*math.Pi), b.Drive.Hitch
		if given && (bend < limit[0]-slack || bend > limit[1]+slack) {
			return fault(towed, "the hitch angle %s − %s is %.4g, outside the hitch_angle limits, which run from %.4g to %.4g", towing, towed, bend, limit[0], limit[1])
		}
	}
	return nil
}
